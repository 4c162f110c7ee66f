import assert from 'node:assert/strict';
import { useEditor } from './harness.ts';

const variables = '.debug-variables .monaco-list-row';
const consoleLine = '.repl .monaco-list-row';

// Two long packets want the one VC east of (1,0); the one from (0,0) comes second.
const contention = `topology mesh { size = 3x2 }
router virtual_channel { vcs = 1; depth = 4 flits }
send (0,0) -> (2,0) { cycle = 0; packet = 8 flits }
send (1,0) -> (2,0) { cycle = 0; packet = 24 flits }
probe full = buffer.full at (1,0) when port == west
`;

describe('debugging in the editor', () => {
  const editor = useEditor({
    files: {
      'contention.noc': contention,
      'broken.noc': 'topology mesh { size = 4x4 }\n\nrouting nonsense\n',
    },
  });
  const press = (key) => editor.page.keyboard.press(key);
  const type = (text) => editor.page.keyboard.insertText(text);
  const atCycle = (cycle) =>
    editor.see('.debug-call-stack .monaco-list-row', new RegExp(`network, cycle ${cycle}\\D`));

  async function stop() {
    await editor.click('.debug-toolbar .codicon-debug-stop');
    await editor.gone('.debug-toolbar');
  }

  async function chooseForFlit(action) {
    await (await editor.see(variables, /^flit =/)).click({ button: 'right' });
    await editor.menu(action);
  }

  describe('from a sample to a flit in a buffer', () => {
    it('marks a mistake, and clears it when a completion is accepted', async () => {
      await editor.open('one-packet.noc');
      await editor.goToLine('topology');
      await press('Control+End');
      await type('\nprobe arrival = flit.arr');
      await editor.see('.squiggly-error');
      await press('Control+Space');
      await editor.see('.suggest-widget .monaco-list-row.focused', 'flit.arrive');
      await press('Enter');
      await editor.see('.view-line', /probe.arrival.=.flit\.arrive$/);
      await editor.gone('.squiggly-error');
    });

    // The head is injected in cycle 0 and reaches its first router in cycle 2; one flit follows each cycle.
    it('stops on a gutter breakpoint after F5, with no launch.json, and shows the buffer', async () => {
      await editor.toggleBreakpoint('arrival');
      await press('F5');
      await atCycle(2);
      await editor.see(variables, /router =.*local vc0\s+1\/4\s+\[H0\]/);
    });

    it('steps one cycle, and the buffer has changed', async () => {
      await press('F10');
      await atCycle(3);
      await editor.see(variables, /router =.*local vc0\s+2\/4\s+\[H0 B0\]/);
    });

    it('steps back, and the buffer is as it was', async () => {
      await editor.click('.debug-toolbar .codicon-debug-step-back');
      await atCycle(2);
      await editor.see(variables, /router =.*local vc0\s+1\/4\s+\[H0\]/);
    });

    after(stop);
  });

  describe('a packet that waits', () => {
    it('says on the stopped line where it is and what it waits for', async () => {
      await editor.open('contention.noc');
      await editor.toggleBreakpoint('probe');
      await press('F5');
      await editor.see('.debug-call-stack .monaco-list-row', /0 at \(1,0\)/);
      await editor.see('.view-line', /probe.*B0:.*\(1,0\).*waiting.for/);
    });

    it('says why, from the menu of the Variables view', async () => {
      await chooseForFlit('Why');
      await editor.see(consoleLine, /Packet 0.*east.*packet 1 holds/);
      await editor.screenshot('debug-light');
      await editor.theme('Dark Modern');
      await editor.see('.monaco-workbench.vs-dark');
      await editor.screenshot('debug-dark');
    });

    it('follows it from the same menu', async () => {
      await chooseForFlit('Follow');
      await editor.see(consoleLine, 'Following packet 0');
    });

    it('offers to run to the same cycle after an edit and a restart', async () => {
      await editor.evaluate('goto 20');
      await atCycle(20);
      await editor.goToLine('topology');
      await type('// edited\n');
      await editor.click('.debug-toolbar .codicon-debug-restart');
      await editor.click('.notification-toast .monaco-button', 'Run to Cycle 20');
      await editor.see(consoleLine, '> goto 20');
      await atCycle(20);
    });

    after(stop);
  });

  it('shows the variables of a packet in a deadlock, and leaves the file in sight', async () => {
    await editor.open('deadlock.noc');
    await press('F5');
    await editor.see('.exception-widget', /5 packets froze in cycle \d+, each waiting for the next.$/);
    await editor.see(variables, /^waiting =.*holds it/);
    await stop();
  });

  it('does not launch a file with errors, and shows the first', async () => {
    await editor.open('broken.noc');
    await press('F5');
    await editor.see('.notification-toast', /broken\.noc:3:9: error.*nonsense/);
    await editor.see('.statusbar-item', 'Ln 3, Col 9');
    await editor.gone('.debug-toolbar');
    await editor.gone('.monaco-dialog-box');
    await editor.screenshot('debug-refused');
  });

  it('runs without debugging past the breakpoints', async () => {
    await editor.open('contention.noc');
    await editor.command('Debug: Start Without Debugging');
    await editor.see(consoleLine, /2 created, 2 delivered/);
    await editor.gone('.debug-toolbar');
  });

  it('debugs a new, untitled network, and restarts it with its edits', async () => {
    await editor.command('Flitscope: New Network');
    await editor.toggleBreakpoint(/^traffic/);
    await press('F5');
    await editor.see('.debug-call-stack .monaco-list-row', /H\d+ at.*Untitled-1/);
    assert.equal(await editor.page.locator('.squiggly-error, .squiggly-warning').count(), 0);

    await editor.goToLine(/^routing/);
    await type('param added = 4321\n');
    await editor.click('.debug-toolbar .codicon-debug-restart');
    await editor.evaluate('added');
    await editor.see('.repl .evaluation-result', '4321');
    await stop();
  });
});
