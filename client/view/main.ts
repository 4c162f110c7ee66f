// The webview's entry: it holds the scene, and passes messages between the extension and the parts of the page.
import { describe, sizeOf } from './describe.ts';
import { element } from './dom.ts';
import { keyHelp, PictureInput } from './input.ts';
import { layOut } from '../../layout/layout.ts';
import { routerOf } from './navigate.ts';
import { readPalette } from './paint/palette.ts';
import { insideOf, insideRegion } from './panels/inside.ts';
import { legendOf, legendRegion } from './panels/legend.ts';
import { SiteMenu } from './panels/menu.ts';
import { relatedOf, relatedRegion } from './panels/related.ts';
import { TimelineStrip } from './panels/timeline.ts';
import { Toolbar } from './panels/toolbar.ts';
import { waitsOf, waitsRegion } from './panels/waits.ts';
import type { FromView, Send, ToView } from './protocol.ts';
import type { Scene } from './scene.ts';
import { Stage } from './stage.ts';
import './style.css';

declare function acquireVsCodeApi(): { postMessage(message: FromView): void };

const editor = acquireVsCodeApi();
const send: Send = (message) => editor.postMessage(message);
const follow = (packet: number): void => send({ type: 'follow', packet });

let scene: Scene | undefined;
let palette = readPalette();
let scheduled = false;
let frameUndrawn = false;

const stage = new Stage(redraw);
const toolbar = new Toolbar(send, watch, () => stage.fit());
const timeline = new TimelineStrip(send, redraw);
const menu = new SiteMenu(send, stage.canvas);
const legend = legendRegion();
const waits = waitsRegion(open);
const related = relatedRegion(follow);
const inside = insideRegion(follow, () => {
  open();
  stage.canvas.focus();
});
// The open router comes first, since a long chain of waits would push it out of sight.
const aside = element('aside', {}, inside.root, waits.root, related.root);
const notice = element('p', { class: 'notice', role: 'status' });
const input = new PictureInput(stage, {
  scene: () => scene,
  redraw,
  open,
  follow,
  togglePlay: () => scene?.frame && toolbar.togglePlay(),
  offerBreakpoints(target, at) {
    if (!scene?.frame) return;
    const site = 'link' in target ? { link: target.link } : { router: routerOf(scene.layout, target) };
    const [title] = describe(
      scene,
      site.link === undefined ? { kind: 'router', ...site } : { kind: 'link', ...site },
    );
    menu.prepare(title, at);
    send({ type: 'triggers', site });
  },
});

function redraw(): void {
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    if (scene) toolbar.update(scene);
    legend.show(scene && legendOf(scene));
    waits.show(scene && waitsOf(scene));
    related.show(scene && relatedOf(scene));
    inside.show(scene && insideOf(scene));
    scheduled = false;
    stage.draw(palette);
    timeline.draw(palette);
    if (frameUndrawn) send({ type: 'drawn' });
    frameUndrawn = false;
  });
}

function watch(): void {
  send({ type: 'watch', layer: toolbar.layer, router: scene?.opened });
}

function open(router?: number): void {
  if (!scene?.frame) return;
  aside.scrollTop = 0;
  scene.opened = router;
  scene.current = router ?? scene.current;
  watch();
  if (router !== undefined) send({ type: 'select', router });
  redraw();
}

/** An open router stays open from stop to stop, and gives way when the user chooses a stack frame. */
function keepInStep(shown: Scene, router: number | undefined, byUser: boolean): void {
  if (shown.opened !== undefined && !byUser) return;
  shown.current = router ?? shown.opened;
  if (router === undefined) return;
  stage.reveal(shown.layout.routers[router]);
  if (shown.opened === undefined || shown.opened === router) return;
  shown.opened = router;
  watch();
}

function showScene(next: Scene | undefined): void {
  scene = next;
  notice.textContent = '';
  input.tooltip.replaceChildren();
  document.documentElement.dataset.mode = next ? (next.layers ? 'debugging' : 'previewing') : 'empty';
  stage.show(next);
  timeline.setTimeline(undefined);
}

function receive(message: ToView): void {
  switch (message.type) {
    case 'network': {
      const { title, drawing, layers, cycle } = message;
      const same = JSON.stringify(drawing) === JSON.stringify(scene?.layout.drawing);
      const next = { layout: scene && same ? scene.layout : layOut(drawing), layers, cycle };
      showScene(next);
      toolbar.setNetwork(title, next);
      stage.canvas.setAttribute('aria-label', `${title}: ${sizeOf(drawing)}. ${keyHelp}`);
      if (layers) watch();
      break;
    }
    case 'notice':
      if (!message.keep) showScene(undefined);
      notice.textContent = message.text;
      break;
    case 'selection':
      if (scene) scene.selection = message.selection ?? undefined;
      break;
    case 'frame':
      if (scene) scene.frame = message.frame;
      notice.textContent = '';
      timeline.setCycle(message.frame.cycle);
      frameUndrawn = true;
      break;
    case 'timeline':
      timeline.setTimeline(message.timeline);
      break;
    case 'stackFrame':
      if (scene) keepInStep(scene, message.router, message.byUser);
      break;
    case 'triggers':
      input.tooltip.replaceChildren();
      menu.open(message.triggers, message.faults);
      break;
  }
  redraw();
}

document.body.append(
  toolbar.root,
  element(
    'main',
    {},
    element(
      'div',
      { class: 'picture' },
      element('div', { class: 'stage' }, notice, stage.canvas, input.tooltip, menu.root),
      legend.root,
    ),
    aside,
  ),
  timeline.root,
);
showScene(undefined);

// The editor applies a theme by rewriting the root's style and the body's class.
const themes = new MutationObserver(() => {
  palette = readPalette();
  redraw();
});
themes.observe(document.documentElement, { attributeFilter: ['style'] });
themes.observe(document.body, { attributeFilter: ['class'] });
window.addEventListener('message', ({ data }: MessageEvent<ToView>) => receive(data));
send({ type: 'ready' });
