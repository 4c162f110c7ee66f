// The canvas, with its camera.
import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import { element, freshContext } from './dom.ts';
import type { Point } from '../../layout/polyline.ts';
import type { Palette } from './paint/palette.ts';
import { Pen } from './paint/pen.ts';
import { paint } from './paint/picture.ts';
import { type Scene, type Target, targetAt } from './scene.ts';

/** In pixels per router pitch. */
const LARGEST_FIT = 150;
const LARGEST = 420;
const MARGIN = 14;

export class Stage {
  readonly canvas = element('canvas', {
    tabindex: '0',
    role: 'application',
    'aria-roledescription': 'network picture',
  });
  private readonly zoom = zoom<HTMLCanvasElement, unknown>().clickDistance(4);
  private camera = zoomIdentity;
  /** Until the user zooms or pans, the picture follows the size of the view. */
  private fitted = true;
  private scene: Scene | undefined;

  constructor(redraw: () => void) {
    this.zoom.on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      this.camera = transform;
      if (sourceEvent) this.fitted = false;
      redraw();
    });
    select(this.canvas).call(this.zoom).on('dblclick.zoom', null);
    new ResizeObserver(() => (this.fitted ? this.fit() : redraw())).observe(this.canvas);
  }

  show(scene: Scene | undefined): void {
    const sameExtent = JSON.stringify(scene?.layout.box) === JSON.stringify(this.scene?.layout.box);
    this.scene = scene;
    if (!sameExtent) this.fit();
  }

  draw(palette: Palette): void {
    const context = freshContext(this.canvas);
    if (this.scene) paint(new Pen(context, palette, this.camera), this.scene);
  }

  fit(): void {
    this.fitted = true;
    if (!this.scene) return;
    const { left, top, right, bottom } = this.scene.layout.box;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const room = (pixels: number): number => Math.max(1, pixels - 2 * MARGIN);
    const scale = Math.min(LARGEST_FIT, room(width) / (right - left), room(height) / (bottom - top));
    const camera = zoomIdentity
      .translate(width / 2, height / 2)
      .scale(scale)
      .translate(-(left + right) / 2, -(top + bottom) / 2);
    this.zoom.scaleExtent([scale / 2, LARGEST]).transform(select(this.canvas), camera);
  }

  zoomBy(factor: number, around?: Point): void {
    this.fitted = false;
    this.zoom.scaleBy(select(this.canvas), factor, around && this.camera.apply([around.x, around.y]));
  }

  /** In pixels. */
  panBy(dx: number, dy: number): void {
    this.fitted = false;
    this.zoom.translateBy(select(this.canvas), dx / this.camera.k, dy / this.camera.k);
  }

  /** Pans to a point that is out of sight. */
  reveal(point: Point): void {
    const { x, y } = this.toPixels(point);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (x >= MARGIN && y >= MARGIN && x <= width - MARGIN && y <= height - MARGIN) return;
    this.panBy(width / 2 - x, height / 2 - y);
  }

  toPixels({ x, y }: Point): Point {
    return { x: this.camera.applyX(x), y: this.camera.applyY(y) };
  }

  targetOf({ offsetX, offsetY }: MouseEvent): Target | undefined {
    const [x, y] = this.camera.invert([offsetX, offsetY]);
    return this.scene && targetAt(this.scene, { x, y }, 5 / this.camera.k);
  }
}
