// A router checks each head by its parity, and by repeating the routing decision of the router before. It routes a
// spare copy in the place of a bad one, and the packet leaves as much later as that copy takes to come.
import { Collection, field, listOf, orNull, Shape, Types } from '../inspect/values.ts';
import { CoreEvents, defineEvent } from '../kernel/events.ts';
import type { Guard } from '../kernel/guards.ts';
import { HEAD } from '../kernel/packets.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { type Block, warn } from '../parts/part.ts';
import { boolean, integer, setting } from '../parts/settings.ts';
import { RouteOptions, type RouteQuery } from '../routing/routing.ts';
import { counted } from '../summary.ts';
import { parity } from './codes.ts';
import { counter, defineProtection, flitResend, Protection, refuseForks } from './protection.ts';

const settings = {
  route: setting(boolean, true, 'Whether it asks if the last router would have sent this destination here.'),
  parity: setting(integer('bits', 0, 2), 2, 'Parity bits. Of two, one covers the even bits and one the odd.'),
  resend_delay: setting(integer('cycles', 1, limits.delay), 4, 'From refusing a head to having its copy.'),
  max_resends: setting(integer('count', 0, 64), 16, 'After so many at one hop, a head goes on as it is.'),
};

export const headError = defineEvent('head.error', 'flit', 'a head fails its check', {
  route: { type: Types.boolean, doc: 'Whether the last router would not have sent it here.' },
  parity: { type: Types.boolean, doc: 'Whether its parity is wrong.' },
});
export const headMiss = defineEvent(
  'head.miss',
  'flit',
  'a head that was damaged on this hop passes its check',
);

const metrics = {
  head_resends: counter('Heads that were sent again over a hop.'),
  head_misses: counter('Damaged heads that passed their check.'),
};

/** A head as it passed its last check, kept where that was until it passes the next. */
interface Spare {
  readonly packet: number;
  readonly words: Uint32Array;
  /** What was asked of the routing. Its `router` is -1 while the copy is at the source. */
  readonly query: RouteQuery;
  readonly since: number;
  /** Cycles until the copy that it asked for is there. */
  readonly owed: number;
}

interface Check {
  readonly packet: number;
  readonly dst: number;
  readonly received: number;
  readonly upstream: number;
  /** The routers that `upstream` could have sent it to. */
  readonly nextHops: readonly number[];
  readonly storedParity: number;
  readonly parity: number;
  readonly strayed: boolean;
}

const failed = (check: Check): boolean => check.strayed || check.parity !== check.storedParity;

/** The routers that the routing allows next. */
export function nextHops({ wiring, model }: Simulation, query: RouteQuery): number[] {
  const options = new RouteOptions();
  model.routing.route(query, options);
  return options.port
    .map((port) => wiring.router[wiring.firstLane[wiring.firstOutput[query.router] + port]])
    .filter((router) => router >= 0);
}

class HeadCheck extends Protection<keyof typeof metrics> implements Guard {
  /** Spares by head, and each router's latest check and latest failed one. */
  readonly state: { spares: Map<number, Spare>; latest: Map<number, Check>; failed: Map<number, Check> };

  constructor(
    private readonly block: Block<typeof settings>,
    simulation: Simulation,
  ) {
    super(simulation, metrics);
    this.state = simulation.state.add({ spares: new Map(), latest: new Map(), failed: new Map() });
    const inject = simulation.emitter(CoreEvents.flitInject);
    inject.listen(({ flit }) => flit?.head && this.keep(inject.flitNumber, -1, -1, 0));
  }

  route(lane: number, head: number): void {
    const { simulation } = this;
    const { wiring, packets, flits, payloads } = simulation;
    const { resend_delay, max_resends } = this.block.settings;
    const spare = this.spareOf(head);
    const router = wiring.router[lane];
    if (spare?.query.router === router) return;
    let owed = 0;
    for (let resends = 0; spare && !this.passes(lane, head, spare) && resends < max_resends; resends++) {
      payloads.of(head).set(spare.words);
      packets.heading[flits.packetOf(head)] = spare.query.dst;
      this.note(head, 'resent');
      this.count('head_resends');
      simulation.emitter(flitResend).atInput(lane, head);
      owed += resend_delay + this.guards.resend(lane, head);
    }
    this.keep(head, router, wiring.port[lane], owed);
  }

  hold(lane: number, flit: number): number {
    if ((flit & HEAD) === 0) return 0;
    const owed = this.spareOf(flit)?.owed ?? 0;
    if (lane >= this.simulation.wiring.firstEjectionLane) this.state.spares.delete(flit);
    return owed;
  }

  remark(packet: number): string | undefined {
    const spare = [...this.state.spares.values()].find((it) => it.packet === packet && it.owed > 0);
    if (!spare) return undefined;
    const { name } = this.simulation.model.topology.routers[spare.query.router];
    return `Its head failed the check in router ${name}, and leaves ${counted(spare.owed, 'cycle')} late as a copy.`;
  }

  private spareOf(head: number): Spare | undefined {
    const { packets, flits } = this.simulation;
    const spare = this.state.spares.get(head);
    return spare?.packet === packets.id[flits.packetOf(head)] ? spare : undefined;
  }

  private keep(head: number, router: number, inPort: number, owed: number): void {
    const { packets, flits, payloads, cycle } = this.simulation;
    const row = flits.packetOf(head);
    const query = { router, inPort, dst: packets.heading[row], state: packets.routeState[row] };
    const words = payloads.of(head).slice();
    this.state.spares.set(head, { packet: packets.id[row], words, query, since: cycle, owed });
  }

  private passes(lane: number, head: number, spare: Spare): boolean {
    const { simulation } = this;
    const router = simulation.wiring.router[lane];
    const check = this.check(router, head, spare);
    this.state.latest.set(router, check);
    if (failed(check)) {
      this.state.failed.set(router, check);
      const details = [check.strayed, check.parity !== check.storedParity].map(Number);
      simulation
        .emitter(headError)
        .with(...details)
        .atInput(lane, head);
    } else if (simulation.payloads.of(head).some((word, index) => word !== spare.words[index])) {
      this.count('head_misses');
      simulation.emitter(headMiss).atInput(lane, head);
    }
    return !failed(check);
  }

  private check(router: number, head: number, { packet, words, query }: Spare): Check {
    const { packets, flits, payloads } = this.simulation;
    const { settings } = this.block;
    const row = flits.packetOf(head);
    const repeats = settings.route && query.router >= 0;
    const hops = repeats ? nextHops(this.simulation, { ...query, dst: packets.heading[row] }) : [];
    return {
      packet,
      dst: packets.dst[row],
      received: packets.heading[row],
      upstream: query.router,
      nextHops: hops,
      storedParity: parity(words, settings.parity),
      parity: parity(payloads.of(head), settings.parity),
      strayed: repeats && !hops.includes(router),
    };
  }
}

const checkShape = new Shape<Check>(
  'head check',
  {
    packet: field(Types.count, 'The id of its packet.', (it) => it.packet),
    dst: field(Types.node, 'Its true destination.', (it) => it.dst),
    received: field(Types.node, 'The destination that it named on arrival.', (it) => it.received),
    upstream: field(Types.router, 'The router that it came from.', (it) => orNull(it.upstream)),
    next_hops: field(listOf(Types.router), 'Where that router would send the destination received.', (it) =>
      Collection.of(it.nextHops, (router) => router),
    ),
    stored_parity: field(Types.count, 'The parity bits that came with it.', (it) => it.storedParity),
    parity: field(Types.count, 'Those of its bits as received.', (it) => it.parity),
  },
  (it) => `packet ${it.packet}  ${it.strayed ? 'off its route' : failed(it) ? 'wrong parity' : 'passed'}`,
);

const spareShape = new Shape<Spare & { readonly age: number }>(
  'spare head',
  {
    packet: field(Types.count, 'The id of its packet.', (it) => it.packet),
    dst: field(Types.node, 'The destination that it names.', (it) => it.query.dst),
    age: field(Types.cycles, 'Since it was written.', (it) => it.age),
  },
  (it) => `packet ${it.packet}  age ${it.age}`,
);

export const headCheck = defineProtection<typeof settings, HeadCheck>({
  variant: 'head_check',
  doc: 'Every router checks each head as it routes it, and has a bad one sent again from a spare copy one hop back.',
  settings,
  events: [headError, headMiss, flitResend],
  breakOn: headError,
  metrics,
  routerFields: {
    head_check: field(checkShape.type, 'Its latest check of a head.', ({ instrument, router }) =>
      checkShape.of(instrument.state.latest.get(router)),
    ),
    head_error: field(checkShape.type, 'The latest check that failed.', ({ instrument, router }) =>
      checkShape.of(instrument.state.failed.get(router)),
    ),
    spares: field(
      listOf(spareShape.type),
      'Heads that it keeps until the next router has checked them.',
      (it) => {
        const { state, simulation } = it.instrument;
        const own = [...state.spares.values()].filter(({ query }) => query.router === it.router);
        return Collection.of(own, (spare) =>
          spareShape.of({ ...spare, age: simulation.cycle - spare.since }),
        );
      },
    ),
  },
  check: ({ settings: s }, model) =>
    s.route || s.parity > 0
      ? refuseForks(model)
      : [warn('no-effect', 'Nothing is checked. Turn on `route`, or raise `parity`.')],
  create: (block, simulation) => new HeadCheck(block, simulation),
});
