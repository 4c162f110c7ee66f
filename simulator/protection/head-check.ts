// A router checks each head by its parity, and by repeating the routing decision of the router before. It routes a
// spare copy in the place of a bad one, and the packet leaves as much later as that copy takes to come.
import { Collection, field, listOf, Types } from '../inspect/values.ts';
import { CoreEvents, defineIncident } from '../kernel/events.ts';
import type { Guard } from '../kernel/guards.ts';
import { HEAD } from '../kernel/packets.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { type Block, warn } from '../parts/part.ts';
import { boolean, integer, optional, setting } from '../parts/settings.ts';
import { RouteOptions, type RouteQuery } from '../routing/routing.ts';
import { counted } from '../summary.ts';
import { parity } from './codes.ts';
import { type Check, checkShape, failed, hasCopy, type Spare, spareShape } from './head-records.ts';
import { counter, defineProtection, flitResend, Protection, refuseForks } from './protection.ts';

const settings = {
  route: setting(
    boolean,
    true,
    'Whether a router checks that the one before would have sent this destination to it.',
  ),
  parity: setting(integer('bits', 0, 2), 2, 'Parity bits. Of two, one covers the even bits and one the odd.'),
  spares: optional(
    integer('count', 1),
    'as many as it needs',
    'Entries in the register of spare heads at each input. A head that finds it full cannot be sent again.',
  ),
  resend_delay: setting(integer('cycles', 1, limits.delay), 4, 'From refusing a head to having its copy.'),
  max_resends: setting(integer('count', 0, 64), 16, 'After so many at one hop, a head goes on as it is.'),
};

export const headError = defineIncident('head.error', 'flit', 'a head fails its check', {
  route: { type: Types.boolean, doc: 'Whether the last router would not have sent it here.' },
  parity: { type: Types.boolean, doc: 'Whether its parity is wrong.' },
});
const headMiss = defineIncident('head.miss', 'flit', 'a head that was damaged on this hop passes its check');

const spareOverflow = defineIncident(
  'spare.overflow',
  'flit',
  'a head finds the register of spare heads full',
);

const metrics = {
  head_resends: counter('Heads that were sent again over a hop.'),
  spare_overflows: counter('Heads that got no spare copy at a router.'),
  head_misses: counter('Damaged heads that passed their check.'),
};

/** The routers that the routing allows next. */
export function nextHops({ wiring, model }: Simulation, query: RouteQuery): number[] {
  const options = new RouteOptions();
  model.routing.route(query, options);
  return options.port
    .map((port) => wiring.router[wiring.firstLane[wiring.firstOutput[query.router] + port]])
    .filter((router) => router >= 0);
}

class HeadCheck extends Protection<keyof typeof metrics> implements Guard {
  readonly state = {
    /** By head. */
    spares: new Map<number, Spare>(),
    // By router.
    latest: new Map<number, Check>(),
    failed: new Map<number, Check>(),
    /** The registers of the spares that were acknowledged in this cycle. They have room from the next. */
    freed: [] as number[],
  };
  /** By register. */
  private readonly entries: Int32Array;

  constructor(
    private readonly block: Block<typeof settings>,
    simulation: Simulation,
  ) {
    super(simulation, metrics);
    simulation.state.add(this.state);
    this.entries = simulation.state.int32(simulation.wiring.channels);
    const inject = simulation.emitter(CoreEvents.flitInject);
    inject.listen(({ flit }) => flit?.head && this.keep(inject.flitNumber, -1, 0));
    simulation.emitter(CoreEvents.packetDrop).listen(({ packet }) => {
      for (const [head, spare] of this.state.spares) if (spare.packet === packet?.id) this.forget(head);
    });
  }

  step(): void {
    for (const register of this.state.freed.splice(0)) this.entries[register]--;
  }

  route(lane: number, head: number): void {
    const { simulation } = this;
    const { wiring, packets, flits, payloads } = simulation;
    const { resend_delay, max_resends } = this.block.settings;
    const spare = this.spareOf(head);
    const router = wiring.router[lane];
    if (spare?.query.router === router) return;
    const most = spare && hasCopy(spare) ? max_resends : 0;
    let owed = 0;
    for (let resends = 0; spare && !this.passes(lane, head, spare) && resends < most; resends++) {
      payloads.of(head).set(spare.words);
      packets.heading[flits.packetOf(head)] = spare.query.dst;
      this.note(head, 'resent');
      this.count('head_resends');
      simulation.emitter(flitResend).atInput(lane, head);
      owed += resend_delay + this.guards.resend(lane, head);
    }
    this.keep(head, lane, owed);
  }

  hold(lane: number, flit: number): number {
    if ((flit & HEAD) === 0) return 0;
    const owed = this.spareOf(flit)?.owed ?? 0;
    if (lane >= this.simulation.wiring.firstEjectionLane) this.forget(flit);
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

  /** `lane` is -1 at the source. */
  private keep(head: number, lane: number, owed: number): void {
    const { packets, flits, payloads, wiring, cycle } = this.simulation;
    const row = flits.packetOf(head);
    const [router, inPort] = lane < 0 ? [-1, -1] : [wiring.router[lane], wiring.port[lane]];
    const query = { router, inPort, dst: packets.heading[row], state: packets.routeState[row] };
    const words = payloads.of(head).slice();
    const register = lane < 0 ? -1 : this.enter(lane, head);
    this.forget(head);
    this.state.spares.set(head, { packet: packets.id[row], words, query, register, since: cycle, owed });
  }

  /** Takes an entry of the input's register. Returns that register, or -1 if it is full. */
  private enter(lane: number, head: number): number {
    const register = this.simulation.wiring.channel[lane];
    if (this.entries[register] < (this.block.settings.spares ?? Infinity)) {
      this.entries[register]++;
      return register;
    }
    this.count('spare_overflows');
    this.simulation.emitter(spareOverflow).atInput(lane, head);
    return -1;
  }

  private forget(head: number): void {
    const { spares, freed } = this.state;
    const register = spares.get(head)?.register ?? -1;
    if (register >= 0) freed.push(register);
    spares.delete(head);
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

export const headCheck = defineProtection<typeof settings, HeadCheck>({
  variant: 'head_check',
  doc: 'Every router checks each head as it routes it, and has a bad one sent again from a spare copy one hop back.',
  settings,
  events: [headError, headMiss, flitResend, spareOverflow],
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
        const { ports } = simulation.model.topology.routers[it.router];
        const own = [...state.spares.values()].filter(
          (spare) => spare.query.router === it.router && hasCopy(spare),
        );
        return Collection.of(own, (spare) =>
          spareShape.of({ ...spare, input: ports[spare.query.inPort], age: simulation.cycle - spare.since }),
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
