import assert from 'node:assert/strict';
import { useEditor } from './harness.ts';

const NETWORK = `// A mesh with a slow link.
param k = 4
param load = 25.6 Gbit/s

topology mesh { size = k x k }

router {
  vcs = 2
}
router at (1..2, 1..2) { depth = 128 bytes }
link (0,0) <-> (1,0) { latency = 3 ns }

routing xy

traffic uniform {
  rate = load
  packet = 4 flits
}

probe late = flit.eject at (3,3) when packet.age > 100 cycles
expect probes.late < 10
`;
const LINE = '.editor-instance .view-line';

describe('writing a network in the real editor', () => {
  const editor = useEditor({ files: { 'writing.noc': NETWORK } });
  const press = async (...keys: string[]) => {
    for (const key of keys) await editor.page.keyboard.press(key);
  };

  it('shows derived figures and code lenses', async () => {
    await editor.open('writing.noc');
    await editor.see(LINE, /16\srouters,\s48\slinks/);
    await editor.see(LINE, /=\s0\.2\sflits\/cycle/);
    await editor.see('.codelens-decoration', /Run.*Debug.*Show\snetwork/);
    await editor.see(LINE, /deadlock-free/);
    await editor.screenshot('language-hints');
  });

  it('explains a rate', async () => {
    await editor.goToLine(/rate\s=\sload/);
    await press('Home', 'Control+K', 'Control+I');
    await editor.see('.monaco-hover', '0.05 packets/cycle');
    await editor.screenshot('language-hover');
    await press('Escape');
  });

  it('completes a setting with its unit', async () => {
    await editor.goToLine(/vcs\s=\s2/);
    await press('End', 'Enter', 'Control+Space');
    await editor.see('.suggest-widget .monaco-list-row', 'depth');
    await press('Control+Space');
    await editor.see('.suggest-details', 'Flits in each input buffer');
    await editor.screenshot('language-completion');
    await press('Enter', '6', 'Escape');
    await editor.see(LINE, /depth\s=\s6\sflits/);
  });

  it('mends a slip with a quick fix', async () => {
    await editor.goToLine(/routing\sxy/);
    await press('End');
    await editor.page.keyboard.insertText('y');
    await editor.see('.monaco-editor .squiggly-error');
    await press('Escape', 'Control+.');
    await editor.see('.action-widget .monaco-list-row', 'Change to');
    await editor.screenshot('language-fix');
    await press('Enter');
    await editor.gone('.monaco-editor .squiggly-error');
  });

  it('renames a param', async () => {
    await editor.goToLine(/param\sk/);
    await press('Control+ArrowRight', 'ArrowRight', 'F2');
    await (await editor.see('.rename-box input')).fill('side');
    await press('Enter');
    await editor.see(LINE, /size\s=\sside\sx\sside/);
    assert.equal(await editor.page.locator('.monaco-editor .squiggly-error').count(), 0);
  });
});
