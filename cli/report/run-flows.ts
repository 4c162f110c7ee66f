// A run's traffic by block, and by pair of nodes.
import * as Plot from '@observablehq/plot';
import { figure } from '../../simulator/summary.ts';
import { type Flow, FLOW_LIMIT, type RunReport } from '../report-data.ts';
import { type Chart, heat, plot, stacked } from './chart.ts';
import { type Content, markup, shown, table } from './html.ts';
import { metrics } from './metrics.ts';
import type { Page } from './page.ts';

const LISTED = 16;
const MOST_BLOCKS = 200;
/** A matrix of more nodes has cells too small to read, and one of fewer flows says no more than the table. */
const MOST_NODES = 128;

export function trafficOf({ result: { traffic } }: RunReport): Content {
  if (traffic.length < 2) return undefined;
  return table(
    traffic,
    [
      { heading: 'Traffic', words: true, cell: (it) => it.name },
      { heading: 'Delivered', unit: 'packets', cell: (it) => figure(it.packets.delivered) },
      { ...metrics.latency, cell: (it) => shown(it.latency.packet.mean) },
      { ...metrics.tail, cell: (it) => shown(it.latency.packet.p99) },
      { ...metrics.offered, cell: (it) => shown(it.throughput.offered) },
      { ...metrics.accepted, cell: (it) => shown(it.throughput.accepted) },
    ],
    { cut: { rows: MOST_BLOCKS, file: 'traffic.csv' } },
  );
}

export function flowsOf(page: Page, { model, result, details: { flows } }: RunReport): Content {
  const { nodes } = model.topology;
  if (flows.length === 0) {
    const tooMany = result.hops !== null;
    return (
      tooMany && markup`<p class="note">Flows are counted for up to ${figure(FLOW_LIMIT)} pairs of nodes.</p>`
    );
  }
  const timed = flows.some(({ meanLatency }) => meanLatency !== null);
  const value = (flow: Flow): number => (timed ? (flow.meanLatency ?? 0) : flow.flits);
  const [title, label] = timed
    ? ['Latency of each flow', 'Mean latency (cycles)']
    : ['Flits delivered for each flow', 'Flits delivered'];
  return [
    flows.length > LISTED &&
      nodes.length <= MOST_NODES &&
      page.figure(
        'flows',
        title,
        matrix(flows, nodes.length, value, label),
        'A flow is all measured packets from one node to another. A blank cell had none delivered.',
      ),
    table(
      flows.toSorted((a, b) => (timed ? value(b) - value(a) : value(a) - value(b))),
      [
        {
          heading: timed ? 'Slowest flows' : 'Least served flows',
          words: true,
          cell: ({ src, dst }) => `${nodes[src].name} -> ${nodes[dst].name}`,
        },
        {
          heading: 'Packets',
          meaning: 'Measured packets that were delivered.',
          cell: (it) => figure(it.packets),
        },
        { heading: 'Flits', cell: (it) => figure(it.flits) },
        { ...metrics.latency, cell: (it) => it.meanLatency?.toFixed(1) ?? '–' },
        { heading: 'Largest latency', unit: 'cycles', cell: (it) => shown(it.maxLatency) },
      ],
      { cut: { rows: LISTED, file: 'flows.csv' } },
    ),
  ];
}

function matrix(flows: readonly Flow[], nodes: number, value: (flow: Flow) => number, label: string): Chart {
  const values = flows.map(value);
  const scale = heat(Math.min(...values), Math.max(...values), label);
  const side = nodes * Math.min(24, Math.floor(448 / nodes));
  const every = 2 ** Math.max(0, Math.ceil(Math.log2(nodes / 16)));
  const domain = Array.from({ length: nodes }, (_, node) => node);
  const ticks = domain.filter((node) => node % every === 0);
  const axis = { domain, ticks, padding: 0, labelAnchor: 'center' } as const;
  const chart = plot({
    width: side + 104,
    height: side + 54,
    marginLeft: 52,
    marginRight: 52,
    marginTop: 8,
    x: { ...axis, label: 'Destination (node id)' },
    y: { ...axis, label: 'Source (node id)' },
    color: { type: 'identity' },
    marks: [
      Plot.cell(flows, { x: 'dst', y: 'src', fill: values.map(scale.colour), shapeRendering: 'crispEdges' }),
      Plot.frame({ strokeOpacity: 0.6 }),
    ],
  });
  return stacked(chart, scale.legend);
}
