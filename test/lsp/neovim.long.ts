import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { serverCommand } from './client.ts';
import { MESH } from './fixture.ts';

describe('Neovim', () => {
  it('gets a diagnostic and a completion from `noc lsp`', () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mes réseaux '));
    try {
      fs.writeFileSync(path.join(folder, 'a.noc'), `${MESH}router { dept = 2 }\n`);
      fs.copyFileSync(path.join(import.meta.dirname, 'neovim.lua'), path.join(folder, 'client.lua'));
      const SERVER = JSON.stringify(serverCommand);
      const args = ['--headless', '--clean', '-n', 'a.noc', '-c', 'luafile client.lua', '-c', 'qall!'];
      const env = { ...process.env, SERVER, XDG_CACHE_HOME: folder, XDG_STATE_HOME: folder };
      const { diagnostics, items } = JSON.parse(
        execFileSync('nvim', args, { cwd: folder, env, encoding: 'utf8' }),
      );
      assert.deepEqual(
        diagnostics.map(({ lnum, col, end_col }) => [lnum, col, end_col]),
        [[1, 9, 13]],
      );
      assert.match(diagnostics[0].message, /Did you mean `depth`/);
      assert.equal(items.find(({ label }) => label === 'depth').textEdit.newText, 'depth');
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
});
