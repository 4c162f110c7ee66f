// What the pointer and the keyboard do on the picture.
import { describe } from './describe.ts';
import { element } from './dom.ts';
import type { Point } from '../../layout/polyline.ts';
import { arrows, nextLink, routerOf, routerTowards } from './navigate.ts';
import { placeNear } from './panels/menu.ts';
import { centreOf, flitsOf, type Scene, type Target } from './scene.ts';
import type { Stage } from './stage.ts';

export interface Actions {
  scene(): Scene | undefined;
  redraw(): void;
  /** Without a router, closes the one that is open. */
  open(router?: number): void;
  follow(packet: number): void;
  /** `at` is in pixels of the canvas. */
  offerBreakpoints(target: Target, at: Point): void;
  togglePlay(): void;
}

export const keyHelp =
  'Arrow keys move between routers, L goes through their links, Enter opens a router or follows a flit, ' +
  'B sets a breakpoint, Space plays, plus and minus zoom, and 0 shows everything.';

const ZOOM_STEP = 1.4;
const PAN_STEP = 80;

export class PictureInput {
  /** A live region too, so that it is read out as the keyboard moves. */
  readonly tooltip = element('div', { class: 'tooltip', role: 'status' });

  constructor(
    private readonly stage: Stage,
    private readonly actions: Actions,
  ) {
    const { canvas } = stage;
    const placeOf = ({ offsetX, offsetY }: MouseEvent): Point => ({ x: offsetX, y: offsetY });
    canvas.addEventListener('pointermove', (event) => {
      this.point(event.buttons === 0 ? stage.targetOf(event) : undefined, placeOf(event));
    });
    for (const type of ['pointerleave', 'blur', 'wheel']) {
      canvas.addEventListener(type, () => this.point(undefined), { passive: true, capture: true });
    }
    canvas.addEventListener('click', (event) => {
      canvas.focus();
      this.activate(stage.targetOf(event));
      this.tooltip.replaceChildren();
    });
    canvas.addEventListener('contextmenu', (event) => {
      event.preventDefault();
      // The keyboard's menu key raises this event too, with no button.
      const target = event.button === 2 ? stage.targetOf(event) : undefined;
      if (target) actions.offerBreakpoints(target, placeOf(event));
      else if (event.button !== 2) this.press('b', false);
    });
    canvas.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (this.press(event.key, event.shiftKey)) event.preventDefault();
    });
  }

  /** Returns whether the key meant anything. */
  private press(key: string, shift: boolean): boolean {
    const { stage, actions } = this;
    const scene = actions.scene();
    if (!scene) return false;
    const { layout, pointed } = scene;
    const start = scene.current ?? 0;
    const here = pointed ?? { kind: 'router', router: start };
    const way = arrows[key];
    if (way && shift) stage.panBy(-way.x * PAN_STEP, -way.y * PAN_STEP);
    else if (way && !pointed) this.moveTo(scene, here);
    else if (way)
      this.moveTo(scene, { kind: 'router', router: routerTowards(layout, routerOf(layout, here), way) });
    else if (key === 'l' || key === 'L') this.moveTo(scene, nextLink(layout, here));
    else if (key === 'b' || key === 'B')
      actions.offerBreakpoints(here, stage.toPixels(centreOf(layout, here)));
    else if (key === 'Enter') this.activate(here);
    else if (key === 'Escape') actions.open();
    else if (key === ' ') actions.togglePlay();
    else if (key === '+' || key === '=') stage.zoomBy(ZOOM_STEP, pointed && centreOf(layout, pointed));
    else if (key === '-') stage.zoomBy(1 / ZOOM_STEP, pointed && centreOf(layout, pointed));
    else if (key === '0') stage.fit();
    else return false;
    return true;
  }

  private moveTo({ layout }: Scene, target: Target): void {
    const centre = centreOf(layout, target);
    this.stage.reveal(centre);
    this.point(target, this.stage.toPixels(centre));
  }

  private activate(target: Target | undefined): void {
    if (target?.kind === 'router') this.actions.open(target.router);
    if (target?.kind === 'flit') this.actions.follow(target.packet);
    if (target?.kind === 'link') {
      const flit = flitsOf(this.actions.scene()?.frame).find(({ link }) => link === target.link);
      if (flit) this.actions.follow(flit.packet);
    }
  }

  private point(target: Target | undefined, at?: Point): void {
    const scene = this.actions.scene();
    if (!scene) return;
    if (JSON.stringify(target) !== JSON.stringify(scene.pointed)) {
      scene.pointed = target;
      const lines = target ? describe(scene, target) : [];
      this.tooltip.replaceChildren(...lines.map((line) => element('div', {}, line)));
      this.stage.canvas.classList.toggle(
        'clickable',
        !!scene.frame && /router|flit/.test(target?.kind ?? ''),
      );
      this.actions.redraw();
    }
    if (target && at) placeNear(this.tooltip, at, 16);
  }
}
