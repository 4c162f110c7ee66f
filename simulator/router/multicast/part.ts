import { Collection, field, listOf, Types } from '../../inspect/values.ts';
import { CoreEvents } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { integer, setting } from '../../parts/settings.ts';
import { defineRouter } from '../router.ts';
import { depth } from '../settings.ts';
import { flitFork, MulticastBank, SEND_DELAY } from './bank.ts';

const settings = {
  vcs: setting(integer('count', 1, limits.vcs), 4, 'Virtual channels at each input.', CoreEvents.vcAllocate),
  depth,
};

export const multicast = defineRouter<typeof settings, MulticastBank>({
  variant: 'multicast',
  doc: 'A virtual-channel router that gives a head its VC and the switch in one stage, and copies a multicast packet to every output that its destinations need. A hop takes 3 cycles.',
  settings,
  events: [flitFork],
  fields: {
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
        'The outputs that a multicast flit at its front has yet to get, each with its destinations.',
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
  create: ({ settings }, routers, simulation) => new MulticastBank(settings.vcs, routers, simulation),
});
