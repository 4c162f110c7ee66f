import { field, Types } from '../../inspect/values.ts';
import { refuse } from '../../parts/part.ts';
import { defaultsOf } from '../../parts/settings.ts';
import { isProtection, refuseInstruments } from '../refusals.ts';
import { defineRouter } from '../router.ts';
import { arbiter, depth } from '../settings.ts';
import { wormhole } from '../wormhole.ts';
import { DirectoryBank, readyDrop, sockets } from './bank.ts';

const settings = { depth: { ...depth, default: 16 }, arbiter };
const plain = defaultsOf(wormhole.settings);

/** Two of the longest packets that an agent sends. */
const SOCKET_DEPTH = 16;

export const directory = defineRouter<typeof settings, DirectoryBank>({
  variant: 'directory',
  doc: 'A wormhole router that has the directory and the memory controller of `traffic memory` inside it, each on a port of its own. A hop takes 2 cycles.',
  settings,
  events: [readyDrop],
  fields: {
    ...wormhole.fields,
    input: {
      ready: field(Types.boolean, 'Whether it lets its sender go on.', ({ bank, router, port }) =>
        bank.ready(bank.simulation.wiring.inputLane(router, port)),
      ),
    },
  },
  check: (_, model) => [
    ...refuseInstruments(model, isProtection, 'Packets for the agents in these routers would not be checked'),
    ...(model.topology.subnets > 1
      ? [refuse('incompatible', 'A directory sits in one router. Use one subnet, or `router wormhole`.')]
      : []),
  ],
  profile: (block) => ({
    ...wormhole.profile({ ...block, settings: { ...plain, ...block.settings } }),
    nodes: { sockets: { names: sockets, depth: SOCKET_DEPTH } },
  }),
  create: (block, routers, simulation) =>
    new DirectoryBank({ ...plain, ...block.settings }, routers, simulation),
});
