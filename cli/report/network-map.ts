// The network as the editor's view lays it out, coloured by a figure of each link or input buffer.
import * as Plot from '@observablehq/plot';
import { type Layout, layOut } from '../../layout/layout.ts';
import { shortName } from '../../layout/names.ts';
import type { Polyline } from '../../layout/polyline.ts';
import { drawingOf } from '../../simulator/drawing.ts';
import { figure } from '../../simulator/summary.ts';
import type { Topology } from '../../simulator/topology/topology.ts';
import { CHARACTER, type Chart, heat, plot, stacked, WIDTH } from './chart.ts';
import { faint, paper } from './palette.ts';

/** A 64x64 torus. Past this a link is thinner than a pixel, and the page takes megabytes. */
const MOST_LINKS = 16_384;
const MOST_DETAILED = 2500;
const MOST_HEIGHT = 640;
/** Pixels between neighbouring routers. */
const WIDEST_PITCH = 110;

export interface Stroke {
  readonly line: Polyline;
  readonly value: number;
  /** Shown on hovering. */
  readonly title: string;
  readonly outlined?: boolean;
}

/** Nothing where the network is too large to draw. */
export function layoutOf(topology: Topology): Layout | undefined {
  const drawing = drawingOf(topology);
  return 'reason' in drawing || drawing.links.length > MOST_LINKS ? undefined : layOut(drawing);
}

/** Strokes of value 0 stay grey. `fills` colour the routers, on the same scale. */
export function networkMap(
  layout: Layout,
  strokes: readonly Stroke[],
  label: string,
  fills: readonly number[] = [],
): Chart {
  const { box, half, gap, routers, terminals, captions, drawing } = layout;
  const [across, down] = [box.right - box.left, box.bottom - box.top];
  const pitch = Math.min(WIDEST_PITCH, (WIDTH - 16) / across, MOST_HEIGHT / down);
  const detailed = strokes.length <= MOST_DETAILED;
  const thickness = Math.max(detailed ? 1 : 1.6, 0.8 * gap * pitch);
  const scale = heat(
    0,
    [...strokes.map(({ value }) => value), ...fills].reduce((most, value) => Math.max(most, value), 0),
    label,
  );
  const lines = <T extends { line: Polyline }>(
    items: readonly T[],
  ): (T & { x: number; y: number; z: number })[] =>
    items.flatMap((item, z) => item.line.points.map(({ x, y }) => ({ ...item, x, y, z })));
  const path = { x: 'x', y: 'y', z: 'z', strokeLinecap: 'butt' } as const;
  const outlined = strokes.filter((it) => it.outlined);
  const colourOf = ({ value }: Stroke): string => (value > 0 ? scale.colour(value) : faint);
  const drawn = (some: readonly Stroke[]): Plot.Markish => {
    const sorted = some.toSorted((a, b) => a.value - b.value);
    const style = { ...path, stroke: colourOf, strokeWidth: thickness };
    if (detailed) return Plot.line(lines(sorted), { ...style, title: 'title' });
    // One path for each colour, broken between links: an element for each link would take megabytes.
    const broken = sorted.flatMap(({ line, value }) =>
      [...line.points, { x: NaN, y: NaN }].map(({ x, y }) => ({ x, y, value })),
    );
    return Plot.line(broken, { ...style, z: colourOf });
  };
  const names = drawing.routers.map(({ name }) => shortName(name));
  const longest = names.reduce((most, name) => Math.max(most, name.length), 1);
  const fontSize = Math.min(12, (13 * 1.8 * half * pitch) / (CHARACTER * longest));
  const halo = fills.length > 0 && { fill: 'currentColor', stroke: paper, strokeWidth: 3 };
  const map = plot({
    width: Math.ceil(across * pitch) + 16,
    height: Math.ceil(down * pitch) + 16,
    marginLeft: 8,
    marginRight: 8,
    marginTop: 8,
    marginBottom: 8,
    x: { domain: [box.left, box.right], axis: null },
    y: { domain: [box.bottom, box.top], axis: null },
    r: { type: 'identity' },
    color: { type: 'identity' },
    marks: [
      detailed && [
        Plot.line(lines(terminals.map(({ stub }) => ({ line: stub }))), { ...path, stroke: faint }),
        Plot.dot(terminals, {
          x: 'x',
          y: 'y',
          r: ({ radius }: { radius: number }) => radius * pitch,
          fill: faint,
        }),
      ],
      drawn(strokes.filter((it) => !it.outlined)),
      Plot.line(lines(outlined), { ...path, strokeWidth: thickness + 5 }),
      Plot.line(lines(outlined), { ...path, strokeWidth: thickness + 2, stroke: paper }),
      drawn(outlined),
      (pitch > 16 || fills.length > 0) &&
        Plot.dot(routers, {
          x: 'x',
          y: 'y',
          symbol: 'square',
          r: (2 * half * pitch) / Math.sqrt(Math.PI),
          fill: (_, router: number) => (fills[router] > 0 ? scale.colour(fills[router]) : paper),
          stroke: 'currentColor',
          strokeOpacity: 0.55,
          strokeWidth: Math.min(1, pitch / 30),
          title: detailed
            ? drawing.routers.map(
                ({ name }, router) => `router ${name}${router in fills ? `: ${figure(fills[router])}` : ''}`,
              )
            : undefined,
        }),
      fontSize >= 6 && Plot.text(routers, { x: 'x', y: 'y', text: names, fontSize, ...halo }),
      Plot.text(captions, { x: 'x', y: 'y', text: 'text' }),
    ].map((mark) => mark || null),
  });
  return stacked(map, scale.legend);
}
