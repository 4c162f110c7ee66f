import { BitRows } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent, Stall } from '../../kernel/events.ts';
import { Types } from '../../inspect/values.ts';
import { Holder, Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { waitForOutput } from '../../kernel/waits.ts';
import { Priorities } from '../allocation/allocators.ts';
import type { ArbiterKind } from '../allocation/arbiters.ts';
import { Contest } from '../allocation/contest.ts';
import { QueueingBank } from '../queueing.ts';
import { crosspointsInUse } from './census.ts';

const admission = {
  output: { type: Types.port, doc: 'The output that its FIFO leads to.' },
  free: { type: Types.flits, doc: 'The room that the packet found there.' },
  choices: { type: Types.count, doc: 'How many outputs the routing allowed it.' },
  other_free: {
    type: Types.flits,
    doc: 'The most room in a FIFO that it was allowed and did not take; 0 if there is none.',
  },
};

export const CrosspointEvents = {
  admit: defineEvent(
    'crosspoint.admit',
    'flit',
    'a head finds room for its whole packet in a FIFO',
    admission,
  ),
  discard: defineEvent(
    'crosspoint.discard',
    'flit',
    'a head finds too little room, so that its packet will be dropped',
    admission,
  ),
} as const;

export interface Crosspoints {
  readonly depth: number;
  readonly arbiter: ArbiterKind;
  readonly router_delay: number;
}

const NONE = -1;

export class CrosspointBank extends QueueingBank {
  readonly arbiters: Contest;
  // By FIFO.
  /** The flits of admitted packets that are not yet sent, those still to come included. */
  readonly booked: Int32Array;
  readonly discards: Float64Array;
  // By slot.
  /** The input whose packet an output is sending. */
  readonly serving: Int32Array;
  /** The downstream lane of the packet that an input is taking in; `NONE` while it discards one. */
  private readonly target: Int32Array;
  /** By unit: the inputs that have a flit, and the FIFOs that have. */
  private readonly arrived: BitRows;
  private readonly filled: BitRows;
  private readonly priorities: Priorities;
  private readonly admit: Emitter;
  private readonly discard: Emitter;

  constructor(
    readonly settings: Crosspoints,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers, (ports) => ports);
    const { state } = simulation;
    const slots = routers.length * this.maxPorts;
    this.arbiters = new Contest(state, settings.arbiter, routers.length, this.maxPorts, this.maxPorts);
    this.booked = state.int32(slots * this.maxPorts);
    this.discards = state.float64(slots * this.maxPorts);
    this.serving = state.int32(slots, NONE);
    this.target = state.int32(slots, NONE);
    this.arrived = state.add(new BitRows(routers.length, this.maxPorts));
    this.filled = state.add(new BitRows(routers.length, this.maxPorts ** 2));
    this.priorities = new Priorities(simulation, settings.arbiter);
    this.admit = simulation.emitter(CrosspointEvents.admit);
    this.discard = simulation.emitter(CrosspointEvents.discard);
  }

  fifoOf(router: number, input: number, output: number): number {
    return this.slot(router, output) * this.maxPorts + input;
  }

  queuedFor(router: number, input: number, output: number): number {
    return this.booked[this.fifoOf(router, input, output)];
  }

  override receive(lane: number, flit: number): void {
    const { lanes } = this.simulation;
    this.arrived.set(lanes[(lane << Lane.Shift) | Lane.Unit], lanes[(lane << Lane.Shift) | Lane.Port]);
    super.receive(lane, flit);
  }

  readonly step = (): void => {
    const { arrived, work } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      this.useOutputs(unit);
      for (let input = arrived.next(unit, 0); input >= 0; input = arrived.next(unit, input + 1)) {
        arrived.clear(unit, input);
        this.takeIn(unit, input);
      }
    }
  };

  metrics(): Record<string, number | null> {
    const counts = crosspointsInUse(this.simulation.model);
    return { crosspoints: counts ? this.routers.reduce((sum, router) => sum + counts[router], 0) : null };
  }

  fifo(router: number, input: number, output: number): Queue {
    const fifo = this.fifoOf(router, input, output);
    const name = `${this.portName(router, input)} to ${this.portName(router, output)}`;
    const place = {
      role: 'inner',
      name,
      router,
      port: input,
      vc: -1,
      capacity: this.settings.depth,
    } as const;
    return this.fifos.view(fifo, place, () => this.waitAt(router, input, output));
  }

  /** There is a FIFO for every pair of ports. Listed are those that have flits, or await some. */
  override furtherQueues(router: number, all = false): Queue[] {
    const outputs = this.connected(router, 'out');
    return this.connected(router, 'in').flatMap((input) =>
      outputs
        .filter((output) => all || this.queuedFor(router, input, output) > 0)
        .map((output) => this.fifo(router, input, output)),
    );
  }

  private waitAt(router: number, input: number, output: number): Wait {
    const serving = this.serving[this.slot(router, output)];
    const to = this.fifos.frontNote(this.fifoOf(router, input, output));
    if (serving === NONE || serving === input) return this.waitToSend(to);
    const { wiring, fabric } = this.simulation;
    let held = wiring.firstLane[wiring.channel[to]];
    while (fabric.holder(held) === Holder.Free) held++;
    return waitForOutput(this.simulation, held, this.fifo(router, serving, output), 'vc');
  }

  private readonly useOutputs = (unit: number): void => {
    const { filled, fifos, arbiters, serving, priorities, maxPorts } = this;
    const first = unit * maxPorts * maxPorts;
    arbiters.open(unit);
    for (let it = filled.next(unit, 0); it >= 0; it = filled.next(unit, it + 1)) {
      const output = (it / maxPorts) | 0;
      const input = it - output * maxPorts;
      const owner = serving[unit * maxPorts + output];
      if ((owner !== NONE && owner !== input) || !this.canSend(first + it, fifos.frontNote(first + it), 0))
        continue;
      arbiters.enter(output, input, priorities.equal ? 0 : priorities.of(fifos.front(first + it)));
    }
    if (this.stall.on) this.announceLosses(unit);
    for (let i = 0; i < arbiters.count; i++) this.forward(unit, arbiters.entered[i]);
  };

  private readonly forward = (unit: number, output: number): void => {
    const { wiring, fabric, flits } = this.simulation;
    const { fifos, maxPorts } = this;
    const slot = unit * maxPorts + output;
    const input = this.serving[slot] === NONE ? this.arbiters.award(output) : this.serving[slot];
    const fifo = slot * maxPorts + input;
    const lane = wiring.firstInputLane[this.routers[unit]] + input;
    const to = fifos.frontNote(fifo);
    const flit = this.send(unit, fifo, to, 0);
    const tail = (flit & TAIL) !== 0;
    this.booked[fifo]--;
    if (fifos.occupancy(fifo) === 0) this.filled.clear(unit, output * maxPorts + input);
    this.serving[slot] = tail ? NONE : input;
    if ((flit & HEAD) !== 0) fabric.hold(to, lane, flits.packetOf(flit));
    if (tail) fabric.free(to);
    if (this.grant.on) this.announceGrant(lane, flit, to);
  };

  private readonly takeIn = (unit: number, input: number): void => {
    const { wiring, buffers, sinks } = this.simulation;
    const router = this.routers[unit];
    const lane = wiring.firstInputLane[router] + input;
    const slot = unit * this.maxPorts + input;
    if ((buffers.front(lane) & HEAD) !== 0) this.target[slot] = this.book(router, input, lane);
    const to = this.target[slot];
    const flit = this.takeInput(lane);
    if (to === NONE) {
      this.work.remove(unit);
      return sinks.discard(flit, router, input);
    }
    const place = wiring.outputPort(wiring.channel[to]) * this.maxPorts + input;
    this.fifos.push(unit * this.maxPorts * this.maxPorts + place, flit, this.settings.router_delay, to);
    this.filled.set(unit, place);
  };

  /** Routes the head in `lane`, and books room for its packet. Returns its downstream lane, or `NONE`. */
  private book(router: number, input: number, lane: number): number {
    const { wiring, buffers, routes, flits, packets } = this.simulation;
    const head = buffers.front(lane);
    const packet = flits.packetOf(head);
    const routed = routes.compute(lane, head);
    routes.forget(lane);
    if (!routed) return NONE;
    const way = routes.selected(lane);
    const output = routes.kept[way + Kept.Port];
    const fifo = this.fifoOf(router, input, output);
    const fits = this.booked[fifo] + packets.size[packet] <= this.settings.depth;
    const event = fits ? this.admit : this.discard;
    if (event.on) this.announceAdmission(event, lane, head, output);
    if (!fits) {
      this.discards[fifo]++;
      return NONE;
    }
    this.booked[fifo] += packets.size[packet];
    packets.routeState[packet] = routes.kept[way + Kept.NextState];
    // Where nothing waits for room, a routing's VC classes all share the one lane.
    const channel = wiring.firstOutput[router] + output;
    return wiring.vcs[channel] === 1 ? wiring.firstLane[channel] : routes.kept[way + Kept.FirstLane];
  }

  private announceAdmission(event: Emitter, lane: number, head: number, output: number): void {
    const { wiring, routes, flits } = this.simulation;
    const free = (port: number): number =>
      this.settings.depth - this.queuedFor(wiring.router[lane], wiring.port[lane], port);
    const others = new Set(routes.allowed(lane, flits.packetOf(head)).map(({ port }) => port));
    others.delete(output);
    event
      .with(output, free(output), others.size + 1, Math.max(0, ...[...others].map(free)))
      .atInput(lane, head);
  }

  /** Tells of the heads whose output is taken. */
  private announceLosses(unit: number): void {
    const { filled, fifos, maxPorts } = this;
    const first = unit * maxPorts * maxPorts;
    for (let it = filled.next(unit, 0); it >= 0; it = filled.next(unit, it + 1)) {
      const output = Math.floor(it / maxPorts);
      const owner = this.serving[unit * maxPorts + output];
      const winner = owner === NONE ? this.arbiters.leader[output] : owner;
      if (winner < 0 || winner === it % maxPorts || !fifos.ready(first + it)) continue;
      const rival = first + output * maxPorts + winner;
      const packet = fifos.occupancy(rival) > 0 ? this.simulation.flits.packetOf(fifos.front(rival)) : -1;
      this.announceStall(first + it, fifos.frontNote(first + it), Stall.vc, packet);
    }
  }
}
