// Where in the network a run's traffic went, and where it waited.
import type { Side } from '../../simulator/inspect/port-buffers.ts';
import type { Layout } from '../../layout/layout.ts';
import type { LinkFigures } from '../../simulator/result.ts';
import { figure } from '../../simulator/summary.ts';
import { linkName } from '../../simulator/topology/topology.ts';
import type { BufferUse, RunReport } from '../report-data.ts';
import { type Content, markup, table } from './html.ts';
import { networkMap, type Stroke } from './network-map.ts';
import type { Page } from './page.ts';

const LISTED = 8;
const UTILIZATION = 'The share of measured cycles in which a link carried a flit.';
const OCCUPANCY = 'The mean number of flits at a port during measurement, all its VCs and queues together.';
const TOO_LARGE = markup`<p class="note">This network is too large to draw.</p>`;

export function linksOf(page: Page, { model, result }: RunReport, layout: Layout | undefined): Content {
  const { links, deadlock, saturation } = result;
  if (links.length === 0) return undefined;
  const name = ({ id }: LinkFigures): string => linkName(model.topology, id);
  const culprits = (deadlock?.channels ?? [saturation]).flatMap((it) => it?.link ?? []);
  const map = (layout: Layout): Content =>
    page.figure(
      'links',
      'Link utilization',
      networkMap(
        layout,
        links.map((link) => ({
          line: layout.lanes[link.id],
          value: 100 * link.utilization,
          outlined: culprits.includes(link.id),
          title: `${name(link)}: ${figure(100 * link.utilization)}%`,
        })),
        'Utilization (%)',
      ),
      [
        `${UTILIZATION} Each direction has its own line, and traffic keeps to the right. Grey links carried nothing.`,
        culprits.length > 0 && ` The ${deadlock ? 'links of the deadlock are' : 'bottleneck is'} outlined.`,
      ],
    );
  return [
    layout ? map(layout) : TOO_LARGE,
    table(
      links.toSorted((a, b) => b.flits - a.flits),
      [
        { heading: 'Busiest links', words: true, cell: name },
        { heading: 'Output port', words: true, cell: (link) => link.fromPort },
        { heading: 'Flits', cell: (link) => figure(link.flits) },
        {
          heading: 'Utilization',
          unit: '%',
          meaning: UTILIZATION,
          cell: (link) => (100 * link.utilization).toFixed(1),
        },
      ],
      { cut: { rows: LISTED, file: 'links.csv' } },
    ),
  ];
}

export function buffersOf(page: Page, { model, details }: RunReport, layout: Layout | undefined): Content {
  const { buffers } = details;
  if (buffers.length === 0) return undefined;
  const { routers, links } = model.topology;
  const fill = ({ meanOccupancy, capacity }: BufferUse): number => (100 * meanOccupancy) / capacity;
  const byPort = new Map(buffers.map((it) => [`${it.router} ${it.port} ${it.side}`, it]));
  const nameOf = ({ router, port, side }: BufferUse): string => `${routers[router].name} ${port} ${side}`;
  const at = (router: number, port: number | undefined, side: Side): BufferUse | undefined =>
    port === undefined ? undefined : byPort.get(`${router} ${routers[router].ports[port]} ${side}`);
  const stroke = (line: Stroke['line'], ...ends: (BufferUse | undefined)[]): Stroke[] => {
    const buffer = ends
      .flatMap((it) => it ?? [])
      .sort((a, b) => fill(b) - fill(a))
      .at(0);
    if (!buffer) return [];
    const title = `${nameOf(buffer)}: ${figure(buffer.meanOccupancy)} of ${buffer.capacity} flits`;
    return [{ line, value: fill(buffer), title }];
  };
  const map = (layout: Layout): Content =>
    page.figure(
      'buffers',
      'Buffer occupancy',
      networkMap(
        layout,
        [
          ...links.flatMap(({ from, fromPort, to, toPort }, link) =>
            stroke(layout.lanes[link], at(to, toPort, 'input'), at(from, fromPort, 'output')),
          ),
          ...layout.terminals.flatMap(({ stub, router, port }) =>
            stroke(stub, at(router, port, 'input'), at(router, port, 'output')),
          ),
        ],
        'Mean occupancy (% of capacity)',
      ),
      `${OCCUPANCY} Each line has the colour of the input that it feeds, or of the output queue that feeds it if that is fuller; the short ones join nodes. Buffers fill upstream of a bottleneck.`,
    );
  return [
    layout ? map(layout) : TOO_LARGE,
    table(
      buffers.toSorted((a, b) => fill(b) - fill(a)),
      [
        { heading: 'Fullest buffers', words: true, cell: nameOf },
        { heading: 'Capacity', unit: 'flits', cell: (it) => figure(it.capacity) },
        {
          heading: 'Occupancy',
          unit: 'flits',
          meaning: OCCUPANCY,
          cell: (it) => it.meanOccupancy.toFixed(2),
        },
        { heading: 'Full', unit: '%', cell: (it) => fill(it).toFixed(1) },
      ],
      { cut: { rows: LISTED, file: 'buffers.csv' } },
    ),
  ];
}
