import { Collection, field, listOf, Types } from '../../inspect/values.ts';
import { defineRouter, type Site } from '../router.ts';
import { MulticastBank, SEND_DELAY } from './bank.ts';
import { MulticastEvents, settings } from './settings.ts';

function tableOf({ bank: { tables, block, simulation }, router }: Site<MulticastBank>): Collection | null {
  const { ports } = simulation.model.topology.routers[router];
  const entries = tables.shownAt(router)?.slice(0, block.settings.entries);
  if (!entries) return null;
  return Collection.of(entries, (entry) => {
    return `${tables.addressOf(entry)}: ${ports.filter((_, port) => entry.outputs.has(port)).join(' ')}`;
  });
}

export const multicast = defineRouter<typeof settings, MulticastBank>({
  variant: 'multicast',
  doc: 'A virtual-channel router that gives a head its VC and the switch in one stage, and copies a multicast packet to every output that its destinations need. A hop takes 3 cycles.',
  settings,
  events: Object.values(MulticastEvents),
  fields: {
    router: {
      table: field(
        listOf(Types.text),
        'Its multicast table: each source with its outputs. Null in a network with too many trees to list.',
        tableOf,
      ),
      packets: field(
        Types.count,
        'The packets that have entered it since cycle 0.',
        ({ bank, router }) => bank.entered[bank.simulation.wiring.unit[router]],
      ),
    },
    input: {
      next_vc: field(
        Types.count,
        'The VC that it now prefers to nominate.',
        ({ bank, router, port }) =>
          bank.nominations.pointer[bank.arbiter(router, port)] % bank.simulation.wiring.profiles[router].vcs,
      ),
    },
    inputVc: {
      branches: field(
        listOf(Types.text),
        'The outputs that a multicast packet at its front has yet to leave by, each with its destinations.',
        ({ bank, router, port, vc }) => {
          const { wiring, model } = bank.simulation;
          const { routers, nodes } = model.topology;
          const branches = bank.branches(wiring.inputLane(router, port, vc));
          if (!branches) return null;
          return Collection.of(branches, (branch) => {
            const names = branch.targets.map(({ dst }) => nodes[dst].name);
            return `${routers[router].ports[branch.port]}: ${names.join(' ')}`;
          });
        },
      ),
    },
    output: {
      next_input: field(Types.port, 'The input that it now prefers.', ({ bank, router, port }) => {
        const { ports } = bank.simulation.model.topology.routers[router];
        return ports[bank.grants.pointer[bank.arbiter(router, port)] % ports.length];
      }),
      next_vc: field(Types.count, 'The VC that it now prefers to give out.', ({ bank, router, port }) => {
        const { vcs, firstOutput } = bank.simulation.wiring;
        return bank.handouts.pointer[bank.arbiter(router, port)] % vcs[firstOutput[router] + port];
      }),
    },
    outputVc: {
      returning: field(
        Types.count,
        'Its credits that are on their way back.',
        ({ bank, router, port, vc }) => {
          const { fabric, wiring } = bank.simulation;
          const lane = wiring.firstLane[wiring.firstOutput[router] + port] + vc;
          return fabric.creditsInTransit().filter((it) => it === lane).length;
        },
      ),
    },
  },
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'has_credit',
    link: 'valid_ready',
    timing: { head: 1 + SEND_DELAY, body: 1 + SEND_DELAY, exact: true },
    forks: true,
  }),
  create: (block, routers, simulation) => new MulticastBank(block, routers, simulation),
});
