import assert from 'node:assert/strict';
import fs from 'node:fs';
import { oldestCodeServer } from '../../scripts/code-server.ts';
import { npm, root, vsix } from '../../scripts/project.ts';
import { useEditor } from '../editor/harness.ts';

describe('the .vsix, in the oldest editor that it claims', () => {
  before(() => npm(root, 'run', 'package'));
  const editor = useEditor({ codeServer: oldestCodeServer });

  it('is under 5 MB', () => assert.ok(fs.statSync(vsix).size < 5_000_000));

  it('debugs a sample that it carries', async () => {
    await editor.command('Flitscope: Open Sample');
    await editor.see('.quick-input-title', 'Open Sample');
    await editor.pick('one-packet.noc');
    await editor.see('.codelens-decoration', 'Debug');
    await editor.toggleBreakpoint(/^send/);
    await editor.page.keyboard.press('F5');
    await editor.see('.debug-variables .monaco-list-row', /flit =\s*H0/);
  });
});
