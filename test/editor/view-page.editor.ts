// The view's page alone in Chromium, with messages written by hand.
import assert from 'node:assert/strict';
import { openView } from '../../bench/view-page.ts';

const markup = '<img src=x><b id=made>';
const attached = (router) => [{ router, port: 0 }];
const drawing = {
  subnets: 1,
  routers: [markup, 'b'].map((name, x) => ({ name, ports: ['local', markup], position: [x, 0] })),
  nodes: [0, 1].map((id) => ({ name: markup, injects: attached(id), ejects: attached(id) })),
  links: [{ from: 0, fromPort: 1, to: 1, toPort: 1 }],
};
const flit = { packet: 9, label: 'H9' };
const frame = {
  revision: 0,
  cycle: 3,
  running: false,
  fill: [0, 0, 0, 25],
  flits: [0, 8, 1, 50],
  heat: { layer: 'Load', values: [0.5], span: 'now' },
  focus: { packet: 9, src: 0, dst: 1, path: [] },
  waits: { deadlock: false, steps: [{ packet: 9, router: 0, text: markup }] },
  inside: {
    router: 0,
    queues: [
      { name: 'local vc0', port: 0, capacity: 4, occupancy: 1, flits: [flit], wants: markup, rows: [] },
    ],
    outputs: [{ port: 1, credits: [3, 0] }],
    grants: [{ what: 'switch', flit, from: 'local vc0', to: markup }],
    rows: [],
  },
};

describe("the network view's page", () => {
  let view;
  const errors = [];
  const sent = (type) =>
    view.page.evaluate((it) => window.sent.findLast((message) => message.type === it), type);
  const text = (selector) => view.page.locator(selector).first().innerText();
  const press = async (...keys) => {
    for (const key of keys) await view.page.keyboard.press(key);
  };

  before(async () => {
    view = await openView(700, 800);
    view.page.on('pageerror', (error) => errors.push(error));
    await view.page.evaluate('window.sent = []; addEventListener("sent", ({ detail }) => sent.push(detail))');
    await view.post({
      type: 'network',
      title: markup,
      drawing,
      layers: [{ name: 'Load', over: 'links', unit: 'flits' }],
    });
    await view.post({ type: 'frame', frame });
    await view.page.locator('.legend').waitFor();
  });
  after(() => view.close());
  afterEach(() => assert.deepEqual(errors, []));

  it('opens a router from the keyboard, and shows slots, credits and grants', async () => {
    await view.page.locator('.stage canvas').focus();
    await press('ArrowRight', 'Enter');
    assert.deepEqual(await sent('watch'), { type: 'watch', layer: 'Load', router: 0 });
    assert.equal(await text('.inside h2'), `Router ${markup}`);
    assert.equal(await view.page.locator('.queue .slot').count(), 4);
    assert.match(await text('.credits'), /3 0$/);
    assert.match(await text('.grants'), /H9 switch: local vc0/);
  });

  it('shows names as text', async () => {
    assert.ok((await text('.tooltip')).includes(markup));
    assert.equal(await text('.waits li'), markup);
    assert.equal(await view.page.locator('img, #made').count(), 0);
  });

  it('reads out a link, follows its flit and sets a breakpoint on it from the keyboard', async () => {
    await press('l');
    assert.match(await text('.tooltip'), /Load: 0.5 flits[^]*25% full[^]*packet 8/);
    await press('Enter', 'b');
    assert.equal((await sent('follow')).packet, 8);
    assert.deepEqual((await sent('triggers')).site, { link: 0 });
    await view.post({
      type: 'triggers',
      triggers: ['one', 'two'].map((it) => ({ label: it, trigger: it, set: false })),
      faults: [],
    });
    await view.page.locator('.menu').waitFor();
    await press('ArrowDown', 'Enter', 'Space');
    assert.equal((await sent('toggleBreakpoint')).trigger, 'two');
    assert.equal((await sent('play')).cyclesPerSecond, 5);
  });

  it('repaints for each theme', async () => {
    const pictures = new Set();
    for (const theme of ['vscode-light', 'vscode-dark', 'vscode-high-contrast']) {
      const picture = await view.page.evaluate(async (name) => {
        document.body.className = name;
        await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
        return document.querySelector('canvas').toDataURL();
      }, theme);
      pictures.add(picture);
    }
    assert.equal(pictures.size, 3);
  });

  it('lists the packets of an exchange, and follows the one that is clicked', async () => {
    const relatives = [9, 10].map((packet) => ({ packet, text: `${markup} ${packet}` }));
    const related = { packets: [9, 10], relatives, destinations: [0, 1], routers: [0], links: [0] };
    await view.post({ type: 'frame', frame: { ...frame, focus: { ...frame.focus, related } } });
    assert.equal(await text('.related [aria-current]'), `${markup} 9`);
    await view.page.locator('.related button').click();
    assert.deepEqual(await sent('follow'), { type: 'follow', packet: 10 });
  });
});
