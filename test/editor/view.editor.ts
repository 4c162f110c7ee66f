import assert from 'node:assert/strict';
import { useEditor } from './harness.ts';

const files = {
  'preview.noc': 'topology mesh { size = 3x3 }\nrouter at (1,1) { depth = 8 flits }\n',
  'lone.noc': `topology mesh { size = 3x3 }
send (0,0) -> (2,0) { cycle = 0; packet = 4 flits }
send (0,2) -> (2,2) { cycle = 100; packet = 4 flits }
probe middle = flit.arrive at (1,0) when flit.head
`,
  // Each packet takes the only VC of its first link, and then needs that of the next.
  'knot.noc': `topology ring { size = 5 }
routing shortest
router { vcs = 1; depth = 2 flits }
${[0, 1, 2, 3, 4].map((node) => `send ${node} -> ${(node + 2) % 5} { cycle = 0; packet = 16 flits }`).join('\n')}
`,
};

describe('the network view in the editor', () => {
  const editor = useEditor({ files });
  const inView = (selector, hasText?) => editor.webview().locator(selector, { hasText }).first();
  const see = (selector, hasText?) => inView(selector, hasText).waitFor();
  const atCycle = (cycle) => see('.heading strong', new RegExp(`^Cycle ${cycle}$`));
  /** After a stop the editor moves the keyboard and the stack frame about. */
  const settle = () => editor.page.waitForTimeout(2000);
  const press = async (...keys) => {
    for (const key of keys) await editor.page.keyboard.press(key);
  };

  /** Where a router is on the canvas. With its nodes, a 3x3 mesh is 2.8 pitches wide, and centred. */
  async function placeOf(x, y) {
    const { width, height } = await inView('.stage canvas').boundingBox();
    const pitch = Math.min(150, (Math.min(width, height) - 28) / 2.8);
    return { position: { x: width / 2 + (x - 1.17) * pitch, y: height / 2 + (y - 1.17) * pitch } };
  }

  it('previews the file as it is typed', async () => {
    await editor.open('preview.noc');
    await editor.command('Show Network');
    await see('.heading', '9 routers, 9 nodes, 24 links');
    await editor.goToLine('topology');
    await press('End', 'ArrowLeft', 'ArrowLeft', 'Backspace');
    await see('.notice', /\w/);
    await press('4');
    await see('.heading', '12 routers, 12 nodes, 34 links');
    await editor.command('File: Revert File');
    await see('.heading', '9 routers');
  });

  it("marks what the cursor's line selects", async () => {
    const middle = () =>
      inView('.stage canvas').evaluate((canvas: HTMLCanvasElement) =>
        String(
          canvas.getContext('2d').getImageData(canvas.width / 2 - 36, canvas.height / 2 - 30, 1, 1).data,
        ),
      );
    await editor.goToLine('topology');
    await press('Control+End');
    await editor.page.waitForTimeout(1000);
    const plain = await middle();
    await editor.goToLine('router at');
    for (let tries = 0; tries < 50 && (await middle()) === plain; tries++)
      await editor.page.waitForTimeout(200);
    assert.notEqual(await middle(), plain);
  });

  it('shows the cycle of a stop, and the packet in focus', async () => {
    await editor.open('lone.noc');
    await editor.toggleBreakpoint('probe');
    await press('F5');
    // A head reaches its second router in cycle 7.
    await atCycle(7);
    await see('.legend', '(0,0) to (2,0)');
  });

  it('opens a router that is clicked', async () => {
    await inView('.stage canvas').click(await placeOf(1, 0));
    await see('.inside h2', 'Router (1,0)');
    await see('.queue[aria-label="west vc0, 1 of 4"] button', /^H\d+$/);
    await editor.screenshot('view-router');
  });

  it('steps back', async () => {
    await editor.click('.debug-toolbar .codicon-debug-step-back');
    await atCycle(6);
    await inView('.queue button', 'H0').waitFor({ state: 'detached' });
    await editor.click('.debug-toolbar .codicon-debug-step-over');
    await atCycle(7);
    await see('.queue button', 'H0');
  });

  it('stays in step with the call stack', async () => {
    await settle();
    await editor.click('.debug-call-stack .monaco-list-row', 'at (0,0)');
    await see('.inside h2', 'Router (0,0)');
    await inView('.stage canvas').click(await placeOf(1, 0));
    await editor.see('.debug-variables .monaco-list-row', 'flit.arrive H0 at (1,0)');
  });

  it('sets a breakpoint from a right click', async () => {
    await inView('.stage canvas').click({ ...(await placeOf(1, 2)), button: 'right' });
    await inView('.menu button[title^="flit.arrive"]').click();
    await editor.see('.debug-breakpoints .monaco-list-row', 'flit.arrive at (1,2)');
    await editor.click('.debug-toolbar .codicon-debug-continue');
    await atCycle(107);
  });

  it('scrubs with the pointer and the keyboard', async () => {
    await see('.timeline input[max="107"]');
    const { x, y, width } = await inView('.timeline input').boundingBox();
    const { mouse } = editor.page;
    await mouse.move(x + width * 0.9, y + 30);
    await mouse.down();
    await mouse.move(x + width / 2, y + 30, { steps: 8 });
    await mouse.up();
    await atCycle('5[34]');
    for (const [key, cycle] of [
      ['Home', 0],
      ['ArrowRight', 1],
      ['ArrowRight', 2],
      [']', 7],
    ]) {
      await settle();
      await inView('.timeline input').press(key);
      await atCycle(cycle);
    }
  });

  it('plays at a pace, and pauses', async () => {
    await inView('button[aria-label="Play"]').click();
    await atCycle('1\\d');
    await inView('button[aria-label="Pause"]').click();
    await see('button[aria-label="Play"]');
    await atCycle('\\d\\d');
  });

  it('follows a flit that is clicked', async () => {
    await editor.evaluate('goto 103');
    await atCycle(103);
    await inView('.stage canvas').click(await placeOf(0, 2));
    await inView('.queue button', /^H/).click();
    await see('.legend', '(0,2) to (2,2)');
  });

  it('returns to the preview, which draws a dependency cycle', async () => {
    await editor.click('.debug-toolbar .codicon-debug-stop');
    await see('.heading', 'lone.noc');
    await editor.command('Remove All Breakpoints');
    await editor.goToLine('topology');
    await editor.open('knot.noc');
    await see('.waits h2', 'may deadlock');
    assert.equal(await editor.webview().locator('.waits li').count(), 5);
  });

  it('draws a deadlock', async () => {
    await press('F5');
    await see('.waits h2', /^Deadlock/);
    const steps = await editor.webview().locator('.waits li').allTextContents();
    assert.equal(new Set(steps.map((text) => /packet (\d+)/i.exec(text)[1])).size, 5);
    await editor.see('.debug-variables .monaco-list-row', 'Packet');
    await editor.screenshot('view-deadlock');
  });

  it('fails a link from a right click, and draws it only from then on', async () => {
    await editor.click('.debug-toolbar .codicon-debug-stop');
    await editor.open('lone.noc');
    await editor.toggleBreakpoint('probe');
    await press('F5');
    await atCycle(7);
    await settle();
    await inView('.stage canvas').click({ ...(await placeOf(1.5, 0.04)), button: 'right' });
    await inView('.menu button', 'fail the link for good').click();
    await editor.see('.repl .monaco-list-row', /fault link .* \{ cycle = 8 \}/);
    await editor.click('.debug-toolbar .codicon-debug-step-over');
    await see('.legend', 'down');
    await editor.screenshot('view-fault');
    await editor.click('.debug-toolbar .codicon-debug-step-back');
    await inView('.legend', 'down').waitFor({ state: 'detached' });
  });
});
