import assert from 'node:assert/strict';
import fs from 'node:fs';
import { oldestCodeServer } from '../../scripts/code-server.ts';
import { npm, root, vsix } from '../../scripts/project.ts';
import { LONE } from '../cli/noc.ts';
import { useEditor } from '../editor/harness.ts';

describe('the .vsix, in the oldest editor that it claims', () => {
  before(() => npm(root, 'run', 'package'));
  const editor = useEditor({
    codeServer: oldestCodeServer,
    untrusted: true,
    files: { 'typo.noc': 'topology mesh { size = 2x2 }\nrouter { vcz = 2 }', 'lone.noc': LONE },
  });

  it('is under 5 MB', () => assert.ok(fs.statSync(vsix).size < 5_000_000));

  it('checks files in an untrusted workspace, but runs none', async () => {
    await editor.see('.statusbar-item', 'Restricted Mode');
    await editor.open('typo.noc');
    await editor.see('.monaco-editor .squiggly-error');
    await editor.open('lone.noc');
    await editor.click('.codelens-decoration a', 'Run');
    await editor.see('.notification-list-item', 'needs a trusted workspace');
  });

  it('debugs a sample that it carries, once the workspace is trusted', async () => {
    await editor.command('Flitscope: Open Sample');
    await editor.see('.quick-input-title', 'Open Sample');
    await editor.pick('one-packet.noc');
    await editor.see('.codelens-decoration', 'Debug');
    await editor.toggleBreakpoint(/^send/);
    await editor.page.keyboard.press('F5');
    await editor.click('.monaco-dialog-box .monaco-button', /^Trust/);
    await editor.see('.debug-variables .monaco-list-row', /flit =\s*H0/);
  });
});
