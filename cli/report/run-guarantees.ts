// The bounds of network calculus, beside what was simulated.
import { INJECTION_DELAY } from '../../simulator/kernel/wiring.ts';
import type { RunReport } from '../report-data.ts';
import { type Column, type Content, markup, shown, table } from './html.ts';

const cut = { rows: 200, file: 'details.json' };

const verdict: Column<{ readonly held: boolean | null }> = {
  heading: 'Verdict',
  words: true,
  cell: ({ held }) =>
    held === null
      ? markup`<span class="warn">no finite bound</span>`
      : markup`<span class="${held ? 'good' : 'bad'}">${held ? 'held' : 'exceeded'}</span>`,
};

export function guaranteesOf({ model, details: { guarantees } }: RunReport): Content {
  if (!guarantees) return undefined;
  const { flows, routers } = guarantees;
  const nameOf = (router: number): string => model.topology.routers[router].name;
  const causes = new Set(flows.flatMap(({ cause }) => cause ?? []));
  return [
    markup`<p class="note">By network calculus, from the flows' rates and routes, beside the worst of the whole run. A router's
outgoing burst is taken to be shared equally among its flows, which is not a proven worst case.</p>`,
    table(
      flows,
      [
        { heading: 'Flow', words: true, cell: (it) => it.name },
        { heading: 'Route', words: true, cell: (it) => it.route.map(nameOf).join(' ') },
        { heading: 'Delay bound', unit: 'cycles', cell: (it) => shown(it.bound) },
        {
          heading: 'Worst delay',
          unit: 'cycles',
          meaning: `A packet's latency, less the ${INJECTION_DELAY} cycles of injection.`,
          cell: (it) => shown(it.worst),
        },
        verdict,
      ],
      { cut },
    ),
    [...causes].map(
      (cause) => markup`<p class="note">Some flows have no finite bound, because ${cause}.</p>`,
    ),
    table(
      routers,
      [
        { heading: 'Router', words: true, cell: (it) => nameOf(it.router) },
        { heading: 'Rate', unit: 'flits/cycle', cell: (it) => shown(it.rate) },
        { heading: 'Burst', unit: 'flits', cell: (it) => shown(it.burst) },
        { heading: 'Delay bound', unit: 'cycles', cell: (it) => shown(it.delay) },
        { heading: 'Backlog bound', unit: 'flits', cell: (it) => shown(it.backlog) },
        {
          heading: 'Peak backlog',
          unit: 'flits',
          meaning:
            'The most flits in all its buffers. It is held against the bound rounded up to whole flits.',
          cell: (it) => shown(it.peak),
        },
        verdict,
      ],
      { cut },
    ),
  ];
}
