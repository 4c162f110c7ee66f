import { Collection, field, type Field, Types } from '../../inspect/values.ts';
import { checkPortPairs } from '../queueing.ts';
import { defineRouter, type Site } from '../router.ts';
import { arbiter, depth, routerDelay } from '../settings.ts';
import { CrosspointBank, CrosspointEvents } from './bank.ts';
import { crosspointsInUse } from './census.ts';

const settings = {
  depth: {
    ...depth,
    default: 512,
    doc: 'Flits in each FIFO. A longer packet is always dropped.',
    breakOn: CrosspointEvents.discard,
  },
  arbiter,
  router_delay: routerDelay(1, 4),
};

type At = Site<CrosspointBank>;

/** An input's row of the grid of FIFOs. */
function row(type: Field<At>['type'], doc: string, values: 'booked' | 'discards'): Field<At> {
  return field({ kind: 'ports', of: type }, doc, ({ bank, router, port }) => {
    const outputs = bank.connected(router, 'out');
    const names = outputs.map((output) => bank.portName(router, output));
    const at = (index: number): number => bank[values][bank.fifoOf(router, port, outputs[index])];
    return new Collection(outputs.length, at, names, () =>
      names.map((name, index) => `${name} ${at(index)}`).join(', '),
    );
  });
}

export const crosspoint = defineRouter<typeof settings, CrosspointBank>({
  variant: 'crosspoint',
  doc: 'A FIFO for each pair of input and output, and no backpressure. A packet cuts through if all of it fits in its FIFO, and is otherwise dropped whole.',
  settings,
  check: checkPortPairs,
  events: Object.values(CrosspointEvents),
  metrics: {
    crosspoints: { type: Types.count, doc: 'FIFOs that the routing can use between two different nodes.' },
  },
  fields: {
    router: {
      crosspoints: field(
        Types.count,
        'Its FIFOs that the routing can use.',
        ({ bank, router }) => crosspointsInUse(bank.simulation.model)?.[router] ?? null,
      ),
    },
    input: {
      booked: row(
        Types.flits,
        'By output: the flits of admitted packets that its FIFO has yet to send.',
        'booked',
      ),
      discards: row(Types.count, 'By output: the packets that did not fit in its FIFO.', 'discards'),
    },
    output: {
      owner: field(Types.port, 'The input whose packet it is sending.', ({ bank, router, port }) => {
        const input = bank.serving[bank.slot(router, port)];
        return input < 0 ? null : bank.portName(router, input);
      }),
      arbiter: field(
        Types.text,
        'The inputs, in the order that it now prefers them.',
        ({ bank, router, port }) => bank.inputOrder(bank.arbiters, router, port),
      ),
    },
  },
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'none',
    timing: { head: settings.router_delay, body: settings.router_delay, send: 0, exact: true },
    holds: 'output',
    nodes: { byAge: settings.arbiter === 'age' },
    drops: true,
  }),
  create: (block, routers, simulation) => new CrosspointBank(block.settings, routers, simulation),
});
