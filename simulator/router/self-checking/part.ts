import { type Field, field, oneOf, Types } from '../../inspect/values.ts';
import { lowestBit } from '../../kernel/bits.ts';
import { wireText } from '../../kernel/signals.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { boolean, choice, setting } from '../../parts/settings.ts';
import { arbiterKinds } from '../allocation/arbiters.ts';
import { crossbarMerge } from '../control/false-grants.ts';
import { defineRouter, profileOf, type Site } from '../router.ts';
import { arbiter, depth } from '../settings.ts';
import { Register, SelfCheckingBank } from './bank.ts';
import { checkerTree, checkerWires } from './checker.ts';
import { alarms, CheckerEvents } from './events.ts';

/** A vector is one 32-bit integer. */
const MOST_PORTS = 30;

const settings = {
  depth,
  arbiter: setting(
    choice({ round_robin: arbiterKinds.round_robin, age: arbiterKinds.age }),
    'round_robin',
    arbiter.doc,
  ),
  checker: setting(
    boolean,
    true,
    'Whether each output checks its grants, and sits out a cycle if they are bad.',
    CheckerEvents.alarm,
  ),
};

type Output = Site<SelfCheckingBank>;

function register({ bank, router, port }: Output, which: Register): number {
  return bank.registers[bank.slot(router, port) * Register.Size + which];
}

function ports({ bank, router }: Output): number {
  return bank.simulation.wiring.ports(router);
}

function wires(which: Register, doc: string, flags = 0): Field<Output> {
  return field(Types.text, `${doc} Input 0 is on the right.`, (it) =>
    register(it, which)
      .toString(2)
      .padStart(ports(it) + flags, '0'),
  );
}

function check(block: Block<typeof settings>, { routers, topology, routingBlock }: Model): Problem[] {
  const own = (router: number): boolean => routers[router].settings === block.settings;
  if (topology.routers.some((site, router) => own(router) && site.ports.length > MOST_PORTS)) {
    return [refuse('too-large', `This router kind has at most ${MOST_PORTS} ports. Use \`wormhole\`.`)];
  }
  if (topology.links.some(({ from, to }) => own(from) && profileOf(routers[to]).vcs > 1)) {
    return [
      refuse(
        'incompatible',
        'An output has one lock, so it cannot feed virtual channels. Give its neighbours one.',
      ),
    ];
  }
  if (routingBlock.settings.reroute !== true) return [];
  return [refuse('incompatible', 'This router kind routes a head once. Remove `reroute` from the routing.')];
}

export const selfChecking = defineRouter<typeof settings, SelfCheckingBank>({
  variant: 'self_checking',
  doc: 'A wormhole router whose control lines can fail: `grant`, `lock`, `priority` and `checker`. A checker at each output masks bad grants.',
  settings,
  check,
  events: [...Object.values(CheckerEvents), crossbarMerge],
  metrics: {
    blocked_cycles: {
      type: Types.cycles,
      doc: 'Cycles in which checkers held up a flit, summed over outputs and the whole run.',
    },
  },
  controlLines: (ports) => ({
    grant: ports + 1,
    lock: ports + 1,
    priority: ports,
    checker: checkerWires(ports + 1),
  }),
  fields: {
    output: {
      requests: wires(Register.Requests, 'The heads that asked for it.'),
      priority: wires(Register.Priority, 'The inputs that are next in turn.'),
      raw: wires(Register.Raw, 'What the arbiter gave, with the no-request flag on the left.', 1),
      no_request: field(
        Types.boolean,
        "The arbiter's flag that nobody asks.",
        (it) => register(it, Register.Raw) >> ports(it) === 1,
      ),
      lock: wires(Register.Lock, 'The lock register.'),
      owner: field(Types.port, 'The input that has locked it.', (it) => {
        const lock = register(it, Register.Lock);
        return lock === 0
          ? null
          : it.bank.simulation.model.topology.routers[it.router].ports[lowestBit(lock)];
      }),
      vector: wires(
        Register.Vector,
        'What the crossbar and the checker saw, with the no-request flag on the left.',
        1,
      ),
      grants: wires(Register.Grants, 'What the inputs were told, after masking.'),
      tree: field(
        Types.text,
        'The one, none and several bits of each checker node; the root is last.',
        (it) =>
          checkerTree(register(it, Register.Vector), ports(it) + 1, it.bank.faultsAt(it.router, it.port))
            .map((bits) => bits.toString(2).padStart(3, '0'))
            .join(' '),
      ),
      alarm: field(
        oneOf(alarms),
        'Why it was blocked, until a flit has left again.',
        (it) => alarms[register(it, Register.Alarm) - 1] ?? null,
      ),
      faults: field(
        Types.text,
        'The faults that act on its lines now.',
        ({ bank, router, port }) => bank.faultsAt(router, port).map(wireText).join(', ') || null,
      ),
      blocked_cycles: field(
        Types.cycles,
        'Cycles in which its checker has held up a flit.',
        ({ bank, router, port }) => bank.blockedCycles[bank.slot(router, port)],
      ),
    },
  },
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    vcReuse: 'has_credit',
    link: 'credit',
    timing: { head: 1, body: 1, exact: true },
  }),
  create: ({ settings }, routers, simulation) =>
    new SelfCheckingBank(settings.checker, settings.arbiter, routers, simulation),
});
