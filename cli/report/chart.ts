// Observable Plot, as self-contained SVG: the legend is inside the picture, and no style sheet is needed.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { figure } from '../../simulator/summary.ts';
import { escaped, Markup, markup } from './html.ts';
import { heatColours } from './palette.ts';

export const WIDTH = 720;
const FONT = 13;
/** No font is at hand to measure, so this is a generous mean. */
export const CHARACTER = 0.56 * FONT;
const LEGEND_ROW = 20;
const RAMP_STEP = 40;

export interface Chart {
  readonly width: number;
  readonly height: number;
  /** The children of its `svg` element. */
  readonly body: string;
}

export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly symbol: Plot.SymbolName;
}

export function plot(options: Plot.PlotOptions & { height: number }): Chart {
  const { document } = parseHTML('<html></html>');
  const width = options.width ?? WIDTH;
  const svg = Plot.plot({ marginLeft: 64, marginBottom: 46, marginTop: 16, ...options, width, document });
  const drawn = [...svg.children].filter((child) => child.localName !== 'style');
  return { width, height: options.height, body: drawn.map(serialized).join('') };
}

/** linkedom's own output is HTML, in whose attributes `<` and `&` stay bare; a standalone SVG must be XML. */
function serialized(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escaped(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  const written = [...attributes].map(({ name, value }) => {
    const short = /^(data|aria)-/.test(name) ? value : String(value).replace(/(\.\d\d)\d+/g, '$1');
    return ` ${name}="${escaped(short)}"`;
  });
  return `<${localName}${written.join('')}>${[...childNodes].map(serialized).join('')}</${localName}>`;
}

/** Axes as journals set them: a frame, a faint grid, and centred labels. */
export function axes(
  x: string,
  y: string,
  ticks: { x?: Plot.AxisXOptions; y?: Plot.AxisYOptions } = {},
): Plot.Markish[] {
  const label = { labelAnchor: 'center', labelArrow: 'none' } as const;
  return [
    Plot.gridY({ strokeOpacity: 0.12, tickSpacing: 50, ...ticks.y }),
    Plot.axisX({ ...label, label: x, tickFormat: figure, ...ticks.x }),
    Plot.axisY({ ...label, label: y, tickFormat: figure, tickSpacing: 50, ...ticks.y }),
    Plot.frame({ strokeOpacity: 0.6 }),
  ];
}

/** The end of a whisker that runs along `axis`. Plot's own markers have ids that differ from call to call. */
export function cap(axis: 'x' | 'y'): { draw(path: CanvasPath): void } {
  const [dx, dy] = axis === 'y' ? [3.5, 0] : [0, 3.5];
  return {
    draw(path) {
      path.moveTo(-dx, -dy);
      path.lineTo(dx, dy);
    },
  };
}

export function shortened(label: string, most: number): string {
  const characters = [...label];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : label;
}

/** One above the other, each centred. */
export function stacked(...charts: Chart[]): Chart {
  const width = Math.max(...charts.map((chart) => chart.width));
  let height = 0;
  const parts = charts.map((chart) => {
    const top = (height += chart.height) - chart.height;
    return `<g transform="translate(${(width - chart.width) / 2},${top})">${chart.body}</g>`;
  });
  return { width, height, body: parts.join('') };
}

export function legend(keys: readonly Key[]): Chart {
  const left = 70;
  let [x, y] = [left, LEGEND_ROW / 2];
  const marks = keys.flatMap(({ label, colour, symbol }) => {
    const text = shortened(label, 80);
    const width = 30 + CHARACTER * text.length;
    if (x > left && x + width > WIDTH) [x, y] = [left, y + LEGEND_ROW];
    const at = { frameAnchor: 'top-left', dx: (x += width) - width, dy: y } as const;
    return [
      Plot.dot([0], { ...at, symbol, fill: colour, r: 5 }),
      Plot.text([text], { ...at, dx: at.dx + 11, lineAnchor: 'middle' }),
    ];
  });
  return plot({ height: y + LEGEND_ROW / 2, marginLeft: 0, marginTop: 0, marginBottom: 0, marks });
}

export interface Heat {
  readonly colour: (value: number) => string;
  readonly legend: Chart;
}

/** Equal steps of a round size that cover `least` to `most`. */
export function heat(least: number, most: number, label: string): Heat {
  const steps = heatColours.length;
  const magnitude = 10 ** Math.floor(Math.log10((most - least || most || 1) / steps));
  const start = (size: number): number => Math.floor(least / size) * size;
  const sizes = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12.5, 15].map((size) => size * magnitude);
  const step = sizes.find((size) => start(size) + steps * size >= most) ?? magnitude;
  const first = start(step);
  const edges = Array.from({ length: steps + 1 }, (_, i) => first + i * step);
  const side = (WIDTH - steps * RAMP_STEP * 1.3) / 2;
  return {
    colour: (value) => heatColours[Math.max(0, Math.min(steps - 1, Math.floor((value - first) / step)))],
    legend: plot({
      height: 62,
      marginTop: 8,
      marginBottom: 42,
      marginLeft: side,
      marginRight: side,
      x: { ticks: edges, tickFormat: figure, label, labelAnchor: 'center', labelArrow: 'none' },
      color: { type: 'identity' },
      marks: [Plot.rect(heatColours, { x1: edges, x2: edges.slice(1), fill: heatColours })],
    }),
  };
}

/** `ink` is the colour of text and axes. */
export function svgOf({ width, height, body }: Chart, title: string, ink: string): Markup {
  const font = markup`font-family="Helvetica, Arial, sans-serif" font-size="${FONT}" text-anchor="middle"`;
  const size = markup`width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const open = markup`<svg xmlns="http://www.w3.org/2000/svg" role="figure" aria-label="${title}" ${size} ${font} color="${ink}" fill="currentColor">`;
  return new Markup(`${open.text}${body}</svg>`);
}
