// Where in the network a run's traffic went, and where it waited.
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
const OCCUPANCY = 'The mean number of flits in an input port during measurement, all its VCs together.';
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
  const buffers = details.buffers.filter(({ capacity }) => capacity > 0);
  if (buffers.length === 0) return undefined;
  const { routers, links } = model.topology;
  const fill = ({ meanOccupancy, capacity }: BufferUse): number => (100 * meanOccupancy) / capacity;
  const byPort = new Map(buffers.map((buffer) => [`${buffer.router} ${buffer.port}`, buffer]));
  const stroke = (line: Stroke['line'], router: number, port: number | undefined): Stroke[] => {
    const { name, ports } = routers[router];
    const buffer = port === undefined ? undefined : byPort.get(`${router} ${ports[port]}`);
    if (!buffer) return [];
    const title = `${name} ${buffer.port}: ${figure(buffer.meanOccupancy)} of ${buffer.capacity} flits`;
    return [{ line, value: fill(buffer), title }];
  };
  const map = (layout: Layout): Content =>
    page.figure(
      'buffers',
      'Buffer occupancy',
      networkMap(
        layout,
        [
          ...links.flatMap(({ to, toPort }, link) => stroke(layout.lanes[link], to, toPort)),
          ...layout.terminals.flatMap(({ stub, router, port }) => stroke(stub, router, port)),
        ],
        'Mean occupancy (% of capacity)',
      ),
      `${OCCUPANCY} Each line has the colour of the input that it feeds; the short ones come from nodes. Buffers fill upstream of a bottleneck.`,
    );
  return [
    layout ? map(layout) : TOO_LARGE,
    table(
      buffers.toSorted((a, b) => fill(b) - fill(a)),
      [
        { heading: 'Fullest inputs', words: true, cell: (it) => `${routers[it.router].name} ${it.port}` },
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
