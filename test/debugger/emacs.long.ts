// A client that we did not write. It needs Debian's emacs-nox and elpa-dap-mode, and the built `noc`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folder, write } from './client.ts';
import { ONE_PACKET } from './engine.ts';

describe('Emacs dap-mode', () => {
  it('reaches a breakpoint, reads a buffer, steps, and sees it change', () => {
    const env = {
      ...process.env,
      HOME: folder,
      NOC_FILE: write('emacs.noc', ONE_PACKET),
      NOC_NODE: process.execPath,
      NOC_SCRIPT: join(import.meta.dirname, '../../dist/noc.cjs'),
    };
    const script = join(import.meta.dirname, 'dap-mode.el');
    const output = execFileSync('emacs', ['--batch', '-l', script], {
      env,
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const buffers = output
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).variables[0]);
    assert.deepEqual(
      buffers.map(({ name, value }) => `${name} ${value.replace(/ +waiting.*/, '')}`),
      ['local vc0 1/8  [H0]', 'local vc0 2/8  [H0 B0]'],
    );
  });
});
