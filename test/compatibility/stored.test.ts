// Files as a release left them. They are never edited: each later release must open them.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { nodeHost } from '../../server/files/host.ts';
import { compile, isError } from '../../server/language/index.ts';
import { cleanUp, workspace } from '../cli/noc.ts';
import { samplesIn } from '../robust/samples.ts';
import { resultOf } from '../support/simulate.ts';

/** The path and type of every value. Figures may be corrected, but no field may go or change its type. */
function fieldsOf(value, path = '') {
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, `${path}.${key}`));
}

describe('what was stored with release 0.1', () => {
  const folder = new URL('0.1/', import.meta.url);
  for (const name of readdirSync(folder).filter((it) => it.endsWith('.noc'))) {
    it(`${name} runs, and its result has every field that it had`, () => {
      const result = resultOf(readFileSync(new URL(name, folder), 'utf8'));
      assert.deepEqual(result.failures, []);
      const stored = new URL(name.replace(/noc$/, 'json'), folder);
      if (!existsSync(stored)) return;
      const today = new Set(fieldsOf(result));
      assert.deepEqual(
        fieldsOf(JSON.parse(readFileSync(stored, 'utf8'))).filter((field) => !today.has(field)),
        [],
      );
    });
  }

  it('has samples of many parts, which are all accepted', () => {
    const samples = samplesIn(fileURLToPath(new URL('samples', folder)));
    assert.ok(samples.length > 30);
    for (const { path } of samples) assert.deepEqual(compile(path, nodeHost).diagnostics.filter(isError), []);
  });

  it("has a run's folder, which a new run replaces with every file, column and field", () => {
    const here = workspace();
    cpSync(new URL('run', folder), here.path('run'), { recursive: true });
    const shapeOf = (name) => {
      const text = here.read(`run/${name}`);
      return name.endsWith('.json') ? fieldsOf(JSON.parse(text)) : text.split('\n')[0].split(',');
    };
    const stored = here.list('run').map((name) => [name, shapeOf(name)]);
    for (const [name] of stored) if (name !== 'result.json') here.write(`run/${name}`, '');
    assert.equal(here.noc('run --out run', fileURLToPath(new URL('one-packet.noc', folder))).status, 0);
    for (const [name, shape] of stored) {
      const today = new Set(shapeOf(name));
      assert.deepEqual(
        shape.filter((it) => !today.has(it)),
        [],
        name,
      );
    }
  });

  after(cleanUp);
});
