export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A point on a line, with the unit vector of its direction there. */
export interface Pose extends Point {
  readonly dx: number;
  readonly dy: number;
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

export function angleTo(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

export function towards(from: Point, angle: number, length: number): Point {
  return { x: from.x + length * Math.cos(angle), y: from.y + length * Math.sin(angle) };
}

export function boxAround(points: Iterable<Point>, margin = 0): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
  }
  return { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
}

export function overlap(a: Box, b: Box): boolean {
  return a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
}

/** Two or more points. Curves are polylines too, so drawing, picking and placing flits need one shape only. */
export class Polyline {
  readonly length: number;
  readonly box: Box;
  /** The distance along the line to each point. */
  private readonly marks = [0];

  constructor(readonly points: readonly Point[]) {
    for (let i = 1; i < points.length; i++) {
      this.marks.push(this.marks[i - 1] + distance(points[i - 1], points[i]));
    }
    this.length = this.marks[points.length - 1];
    this.box = boxAround(points);
  }

  get start(): Point {
    return this.points[0];
  }

  get end(): Point {
    return this.points[this.points.length - 1];
  }

  get straight(): boolean {
    return this.points.length === 2;
  }

  at(along: number): Pose {
    let i = 1;
    while (i < this.points.length - 1 && this.marks[i] < along) i++;
    const from = this.points[i - 1];
    const length = this.marks[i] - this.marks[i - 1] || 1;
    const dx = (this.points[i].x - from.x) / length;
    const dy = (this.points[i].y - from.y) / length;
    const rest = along - this.marks[i - 1];
    return { x: from.x + dx * rest, y: from.y + dy * rest, dx, dy };
  }

  /** Past the ends it carries straight on. */
  slice(from: number, to: number): Polyline {
    const between = this.points.filter(
      (_, i) => i > 0 && i < this.points.length - 1 && this.marks[i] > from && this.marks[i] < to,
    );
    return new Polyline([this.at(from), ...between, this.at(to)]);
  }

  reversed(): Polyline {
    return new Polyline(this.points.toReversed());
  }

  /** The parallel line on its right-hand side. */
  beside(gap: number): Polyline {
    const { points } = this;
    return new Polyline(
      points.map((point, i) => {
        const heading = angleTo(points[Math.max(i - 1, 0)], points[Math.min(i + 1, points.length - 1)]);
        return towards(point, heading + Math.PI / 2, gap);
      }),
    );
  }

  /** The same shape, pulled evenly so that it has these ends. */
  between(start: Point, end: Point): Polyline {
    return new Polyline(
      this.points.map(({ x, y }, i) => {
        const t = this.marks[i] / (this.length || 1);
        return {
          x: x + (start.x - this.start.x) * (1 - t) + (end.x - this.end.x) * t,
          y: y + (start.y - this.start.y) * (1 - t) + (end.y - this.end.y) * t,
        };
      }),
    );
  }

  shifted(dx: number, dy: number): Polyline {
    return new Polyline(this.points.map(({ x, y }) => ({ x: x + dx, y: y + dy })));
  }

  distanceTo(point: Point): number {
    let least = Infinity;
    for (let i = 1; i < this.points.length; i++) {
      const [a, b] = [this.points[i - 1], this.points[i]];
      const dot = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
      const t = Math.min(1, Math.max(0, dot / (distance(a, b) ** 2 || 1)));
      least = Math.min(least, distance(point, { x: a.x + t * (b.x - a.x), y: a.y + t * (b.y - a.y) }));
    }
    return least;
  }
}
