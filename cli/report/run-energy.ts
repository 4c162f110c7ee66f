// Where a run's energy went.
import type { Layout } from '../../layout/layout.ts';
import { figure } from '../../simulator/summary.ts';
import { linkName } from '../../simulator/topology/topology.ts';
import type { RunReport } from '../report-data.ts';
import { type Content, markup, table } from './html.ts';
import { networkMap } from './network-map.ts';
import type { Page } from './page.ts';

const LISTED = 8;
const COMPONENTS = {
  total: 'Total',
  buffer: 'Buffers',
  crossbar: 'Crossbar',
  arbiter: 'Arbiters',
  link: 'Links',
  leakage: 'Leakage',
} as const;
const RELATIVE = markup`<p class="note">These are relative units. For picojoules, give a <code>meter</code> block the energies of your technology.</p>`;

export function energyOf(page: Page, { model, result }: RunReport, layout: Layout | undefined): Content {
  const { energy } = result;
  if (energy.total === 0) return undefined;
  const unit = energy.unit === 'pJ' ? 'pJ' : 'relative units';
  const routers = energy.routers.map((split, id) => ({ ...split, name: model.topology.routers[id].name }));
  const perCycle = (spent: number): number => spent / result.window.cycles;
  const maps = (layout: Layout): Content => {
    const links = energy.links.map(perCycle).map((value, link) => ({
      line: layout.lanes[link],
      value,
      title: `${linkName(model.topology, link)}: ${figure(value)} ${unit} a cycle`,
    }));
    const label = `Energy (${unit} a cycle)`;
    const totals = routers.map(({ total }) => perCycle(total));
    return [
      page.figure(
        'router-energy',
        'Energy by router',
        networkMap(
          layout,
          links.map((link) => ({ ...link, value: 0 })),
          label,
          totals,
        ),
        'The mean during measurement. A router counts the links that leave it or its nodes.',
      ),
      links.some(({ value }) => value > 0) &&
        page.figure(
          'link-energy',
          'Energy by link',
          networkMap(layout, links, label),
          'The mean on its wires during measurement.',
        ),
    ];
  };
  const columns = (Object.keys(COMPONENTS) as (keyof typeof COMPONENTS)[]).filter((key) => energy[key] > 0);
  return [
    energy.unit === 'relative' && RELATIVE,
    layout && maps(layout),
    table(
      [{ ...energy, name: 'all' }, ...routers.toSorted((a, b) => b.total - a.total)],
      [
        { heading: 'Costliest routers', words: true, cell: (it) => it.name },
        ...columns.map((key) => ({
          heading: COMPONENTS[key],
          unit,
          cell: (it: (typeof routers)[number]) => figure(it[key]),
        })),
      ],
      { cut: { rows: LISTED + 1, file: 'energy.csv' } },
    ),
  ];
}
