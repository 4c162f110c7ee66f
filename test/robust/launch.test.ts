// Whatever has become of the bytecode that `noc` keeps, it gives the same answer.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { cleanUp, LONE, script, workspace } from '../cli/noc.ts';

describe('the bytecode beside noc', () => {
  let here;
  const noc = async (...args) =>
    (await promisify(execFile)(process.execPath, ['dist/noc.cjs', ...args], { cwd: here.folder })).stdout;
  const runs = async () =>
    assert.equal(JSON.parse(await noc('run', 'a.noc', '--json')).latency.packet.mean, 20);
  const kept = () => {
    const folder = join('dist/bytecode', here.list('dist/bytecode')[0]);
    return here.list(folder).map((name) => here.path(join(folder, name)));
  };

  beforeEach(() => {
    here = workspace({ 'a.noc': LONE });
    const filter = (path) => !/bytecode$|\.wasm$/.test(path);
    fs.cpSync(dirname(script), here.path('dist'), { recursive: true, filter });
  });
  afterEach(cleanUp);

  it('is written whole by starts at the same time, and then left alone', async () => {
    await Promise.all([runs(), runs(), runs()]);
    const files = () => kept().map((path) => [path, fs.statSync(path).mtimeMs]);
    const before = files();
    assert.ok(before.length > 0 && before.every(([path]) => path.endsWith('.bin')));
    await runs();
    assert.deepEqual(files(), before);
  });

  it('is replaced where it is damaged', async () => {
    await runs();
    const damages = [(bytes) => bytes.fill(0, 4096, 8192), (bytes) => bytes.subarray(0, 999), () => ''];
    const damaged = kept().map((path, index) => {
      fs.writeFileSync(path, damages[index % damages.length](fs.readFileSync(path)));
      return fs.readFileSync(path);
    });
    await runs();
    kept().forEach((path, index) => assert.ok(!fs.readFileSync(path).equals(damaged[index])));
  });

  it('does not stand in for other code of the same length', async () => {
    await noc('--help');
    here.write(
      'dist/noc/main.cjs',
      here.read('dist/noc/main.cjs').replace('Check, simulate', 'CHECK, SIMULATE'),
    );
    assert.match(await noc('--help'), /CHECK, SIMULATE/);
  });

  it('is done without where it cannot be written', async () => {
    here.write('dist/bytecode', 'A file in the way stops even root.');
    await runs();
  });
});
