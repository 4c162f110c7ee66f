// Everything that the picture shows, and what lies where in it.
import type { Frame, HeatLayer } from '../../debug-adapter/dap/messages.ts';
import type { DependencyCycle, LineSelection } from '../../server/lsp/messages.ts';
import type { Layout } from '../../layout/layout.ts';
import { distance, overlap, boxAround, type Point, type Polyline, type Pose } from '../../layout/polyline.ts';

export type Target =
  | { readonly kind: 'router'; readonly router: number }
  | { readonly kind: 'link'; readonly link: number }
  | { readonly kind: 'terminal'; readonly terminal: number }
  | { readonly kind: 'flit'; readonly link: number; readonly packet: number };

export interface Scene {
  readonly layout: Layout;
  /** Missing in a preview. */
  readonly layers?: readonly HeatLayer[];
  readonly cycle?: DependencyCycle;
  frame?: Frame;
  selection?: LineSelection;
  /** The router of the frame that is chosen in the call stack, or the one last clicked. */
  current?: number;
  /** The router whose inside is shown. */
  opened?: number;
  /** Under the pointer, or where the keyboard is. */
  pointed?: Target;
}

export interface FlitOnLink {
  readonly link: number;
  readonly packet: number;
  readonly head: boolean;
  readonly damaged: boolean;
  readonly percent: number;
}

/** How much of the end of a lane shows the fill of the buffer that it feeds. */
export function gaugeLength(lane: Polyline): number {
  return Math.min(0.19, lane.length);
}

export function flitsOf(frame: Frame | undefined): FlitOnLink[] {
  const numbers = frame?.flits ?? [];
  return Array.from({ length: numbers.length / 4 }, (_, i) => ({
    link: numbers[4 * i],
    packet: numbers[4 * i + 1],
    head: (numbers[4 * i + 2] & 1) === 1,
    damaged: (numbers[4 * i + 2] & 4) === 4,
    percent: numbers[4 * i + 3],
  }));
}

export function poseOf({ lanes }: Layout, { link, percent }: FlitOnLink): Pose {
  const lane = lanes[link];
  return lane.at((lane.length - gaugeLength(lane)) * (0.15 + 0.007 * percent));
}

export function fillAt({ layout, frame }: Scene, router: number, port: number): number {
  return frame?.fill[layout.firstPort[router] + port] ?? 0;
}

/** The heat layer that the frame carries, with its values. */
export function heatOf({ frame, layers }: Scene): (HeatLayer & NonNullable<Frame['heat']>) | undefined {
  const layer = layers?.find(({ name }) => name === frame?.heat?.layer);
  return layer && frame?.heat && { ...layer, ...frame.heat };
}

export function centreOf({ routers, lanes, terminals }: Layout, target: Target): Point {
  if (target.kind === 'router') return routers[target.router];
  if (target.kind === 'terminal') return terminals[target.terminal];
  return lanes[target.link].at(lanes[target.link].length / 2);
}

/** What is at a point, give or take `slack`. */
export function targetAt({ layout, frame }: Scene, point: Point, slack: number): Target | undefined {
  const router = layout.routers.findIndex(
    ({ x, y }) => Math.max(Math.abs(x - point.x), Math.abs(y - point.y)) <= layout.half,
  );
  if (router >= 0) return { kind: 'router', router };
  const flits = flitsOf(frame);
  const flit = flits[nearest(flits, (it) => distance(poseOf(layout, it), point), Math.max(slack, 0.07))];
  if (flit) return { kind: 'flit', link: flit.link, packet: flit.packet };
  const terminal = nearest(layout.terminals, (it) => distance(it, point) - it.radius, slack / 2);
  if (terminal >= 0) return { kind: 'terminal', terminal };
  const reach = Math.max(slack, layout.gap / 2);
  const around = boxAround([point], reach);
  const link = nearest(
    layout.lanes,
    (it) => (overlap(it.box, around) ? it.distanceTo(point) : Infinity),
    reach,
  );
  return link >= 0 ? { kind: 'link', link } : undefined;
}

/** The index of the item that measures least, if that is below `limit`; otherwise -1. */
export function nearest<T>(items: readonly T[], measure: (item: T) => number, limit: number): number {
  let best = -1;
  items.forEach((item, index) => {
    const value = measure(item);
    if (value < limit) [best, limit] = [index, value];
  });
  return best;
}
