import { type Box, overlap, type Point, type Polyline, type Pose } from '../../../layout/polyline.ts';
import type { Palette } from './palette.ts';

/** Layout units to pixels: multiply by `k`, then add `x` and `y`. */
export interface Camera extends Point {
  readonly k: number;
}

export interface Style {
  readonly fill?: string;
  readonly stroke?: string;
  /** Of the stroke, in pixels. */
  readonly width?: number;
}

/** Takes places in layout units and sizes in pixels, and skips what is out of sight. */
export class Pen {
  /** Pixels per layout unit. */
  readonly scale: number;
  private readonly sight: Box;

  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly palette: Palette,
    private readonly camera: Camera,
  ) {
    const { x, y, k } = camera;
    const { clientWidth, clientHeight } = context.canvas;
    this.scale = k;
    this.sight = {
      left: -x / k - 1,
      top: -y / k - 1,
      right: (clientWidth - x) / k + 1,
      bottom: (clientHeight - y) / k + 1,
    };
    context.textAlign = 'center';
    context.textBaseline = 'middle';
    context.lineJoin = 'round';
  }

  line(path: Polyline, colour: string, width: number): void {
    if (!path.straight) this.trace(path, colour, width);
    else if (overlap(path.box, this.sight)) this.bar(path.points[0], path.points[1], colour, width);
  }

  /** Slower than `line`, but it can be dashed. */
  trace({ points, box }: Polyline, colour: string, width: number): void {
    if (!overlap(box, this.sight)) return;
    this.context.beginPath();
    for (const point of points) this.context.lineTo(this.x(point), this.y(point));
    this.finish({ stroke: colour, width });
  }

  cross(centre: Point, arm: number, colour: string, width: number): void {
    if (!this.sees(centre)) return;
    const [x, y] = [this.x(centre), this.y(centre)];
    this.context.beginPath();
    for (const rise of [arm, -arm]) {
      this.context.moveTo(x - arm, y - rise);
      this.context.lineTo(x + arm, y + rise);
    }
    this.finish({ stroke: colour, width });
  }

  bar(from: Point, to: Point, colour: string, width: number): void {
    const { context } = this;
    const [x, y] = [this.x(from), this.y(from)];
    const [dx, dy] = [this.x(to) - x, this.y(to) - y];
    // Most lanes are level or plumb, and a rectangle is several times cheaper than a stroke.
    if (Math.abs(dy) < 0.01) return this.block(x, y - width / 2, dx, width, colour);
    if (Math.abs(dx) < 0.01) return this.block(x - width / 2, y, width, dy, colour);
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + dx, y + dy);
    this.finish({ stroke: colour, width });
  }

  square(centre: Point, half: number, style: Style): void {
    if (!this.sees(centre)) return;
    const [x, y, side] = [this.x(centre) - half, this.y(centre) - half, 2 * half];
    if (half < 5 && style.fill) {
      const rim = style.stroke ? Math.min(1, half / 3) : 0;
      if (style.stroke) this.block(x, y, side, side, style.stroke);
      return this.block(x + rim, y + rim, side - 2 * rim, side - 2 * rim, style.fill);
    }
    this.context.beginPath();
    this.context.roundRect(x, y, side, side, half * 0.36);
    this.finish(style);
  }

  disc(centre: Point, radius: number, style: Style): void {
    if (!this.sees(centre)) return;
    this.context.beginPath();
    this.context.arc(this.x(centre), this.y(centre), radius, 0, 2 * Math.PI);
    this.finish(style);
  }

  /** A triangle with its tip `ahead` pixels beyond the pose. */
  arrow(pose: Pose, length: number, ahead: number, style: Style): void {
    if (!this.sees(pose)) return;
    const { dx, dy } = pose;
    const [x, y] = [this.x(pose) + dx * ahead, this.y(pose) + dy * ahead];
    const wing = length * 0.42;
    this.context.beginPath();
    this.context.moveTo(x, y);
    this.context.lineTo(x - dx * length - dy * wing, y - dy * length + dx * wing);
    this.context.lineTo(x - dx * length + dy * wing, y - dy * length - dx * wing);
    this.context.closePath();
    this.finish(style);
  }

  setFont(size: number, weight = 400): void {
    this.context.font = `${weight} ${size}px ${this.palette.font}`;
  }

  /** With `halo`, it stays readable over lines. */
  text(text: string, centre: Point, colour: string, halo = false): void {
    if (!this.sees(centre)) return;
    const { context } = this;
    if (halo) {
      context.strokeStyle = this.palette.paper;
      context.lineWidth = 4;
      context.strokeText(text, this.x(centre), this.y(centre) + 0.5);
    }
    context.fillStyle = colour;
    context.fillText(text, this.x(centre), this.y(centre) + 0.5);
  }

  faded(opacity: number, draw: () => void): void {
    this.context.globalAlpha = opacity;
    draw();
    this.context.globalAlpha = 1;
  }

  dashed(pattern: number[], draw: () => void): void {
    this.context.setLineDash(pattern);
    draw();
    this.context.setLineDash([]);
  }

  sees({ x, y }: Point): boolean {
    return x >= this.sight.left && x <= this.sight.right && y >= this.sight.top && y <= this.sight.bottom;
  }

  private x({ x }: Point): number {
    return x * this.camera.k + this.camera.x;
  }

  private y({ y }: Point): number {
    return y * this.camera.k + this.camera.y;
  }

  private block(x: number, y: number, width: number, height: number, colour: string): void {
    this.context.fillStyle = colour;
    this.context.fillRect(x, y, width, height);
  }

  private finish({ fill, stroke, width = 1 }: Style): void {
    const { context } = this;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      context.strokeStyle = stroke;
      context.lineWidth = width;
      context.stroke();
    }
  }
}
