import { WorkSet } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { SOURCE_DELAY } from '../../kernel/wiring.ts';
import { InputBufferedBank } from '../input-buffered.ts';
import { InputQueue } from '../input-queue.ts';
import { StallReporter } from '../stalls.ts';
import { Client, type Milestone } from './client.ts';
import { BundleEvents, type Settings } from './settings.ts';

/** From leaving a node to being in its router. */
const INJECTION = SOURCE_DELAY + 1;

class LaneRegister extends InputQueue {
  constructor(
    private readonly bank: BundledBank,
    lane: number,
  ) {
    super(bank.simulation, lane);
  }

  override wait(): Wait | undefined {
    const { buffers, wiring } = this.bank.simulation;
    const to = buffers.held(this.lane);
    const client = this.occupancy > 0 && to >= 0 ? this.bank.clientOn(wiring.channel[to]) : undefined;
    if (!client || client.hasRoom(wiring.vcOf(to))) return super.wait();
    const blockers = client
      .views()
      .filter(({ name }) => name.endsWith(`parallelizer ${wiring.vcOf(to)}`))
      .map((queue) => ({ queue, packet: queue.flits()[0].packet, does: `fills ${queue.name}` }));
    return { reason: 'room', wants: 'room in its parallelizer', blockers, stuck: true };
  }
}

export class BundledBank extends InputBufferedBank {
  /** `waiting` has the input lanes whose heads want a lane, first come first. */
  readonly heads: { waiting: number[]; refused: number };
  private readonly clients: Client[] = [];
  /** By channel: an index into `clients`, or -1. */
  private readonly clientIndex: Int32Array;
  private readonly busyLanes: WorkSet;
  private readonly busyClients: WorkSet;
  private readonly delays: Record<'stored' | 'read', { cycles: number; packets: number }>;
  private readonly stalls: StallReporter;
  private readonly refuse: Emitter;
  private readonly release: Emitter;

  constructor(routers: readonly number[], simulation: Simulation) {
    super(simulation, routers);
    const { state, wiring, model } = simulation;
    this.clientIndex = new Int32Array(wiring.channels).fill(-1);
    for (const router of routers) {
      for (let channel = wiring.firstOutput[router]; channel < wiring.firstOutput[router + 1]; channel++) {
        if (wiring.node[channel] < 0) continue;
        this.clientIndex[channel] = this.clients.length;
        this.clients.push(
          new Client(simulation, channel, model.routers[router].settings as Settings, this.reached),
        );
      }
    }
    this.heads = state.add({ waiting: [], refused: 0 });
    this.busyLanes = state.add(new WorkSet(wiring.firstEjectionLane));
    this.busyClients = state.add(new WorkSet(this.clients.length));
    this.delays = {
      stored: state.add({ cycles: 0, packets: 0 }),
      read: state.add({ cycles: 0, packets: 0 }),
    };
    this.stalls = new StallReporter(simulation);
    this.refuse = simulation.emitter(BundleEvents.refuse);
    this.release = simulation.emitter(BundleEvents.release);
  }

  clientOn(channel: number): Client | undefined {
    return this.clientIndex[channel] < 0 ? undefined : this.clients[this.clientIndex[channel]];
  }

  receive(lane: number, flit: number): void {
    this.busyLanes.add(lane);
    this.simulation.buffers.push(lane, flit);
  }

  idle(): boolean {
    return this.busyLanes.size + this.busyClients.size === 0;
  }

  /** Lanes are given out before anything moves, so one that a tail frees is open from the next cycle. */
  step(): void {
    const { busyLanes, busyClients, stalls, heads } = this;
    const { routes, buffers } = this.simulation;
    for (let index = busyClients.next(0); index >= 0; index = busyClients.next(index + 1)) {
      this.clients[index].step();
      if (this.clients[index].memory.flits === 0) busyClients.remove(index);
    }
    const known = heads.waiting.length;
    const contenders: number[] | undefined = stalls.stall.on ? [] : undefined;
    for (let lane = busyLanes.next(0); lane >= 0; lane = busyLanes.next(lane + 1)) {
      if (routes.outputOf(lane) < 0) {
        if (!routes.compute(lane, buffers.front(lane))) continue;
        heads.waiting.push(lane);
      }
      contenders?.push(lane);
    }
    if (contenders) stalls.before(contenders);
    if (heads.waiting.length > 0)
      heads.waiting = heads.waiting.filter((lane, i) => !this.allocate(lane, i >= known));
    for (let lane = busyLanes.next(0); lane >= 0; lane = busyLanes.next(lane + 1)) {
      for (let next = lane; next >= 0;) next = this.forward(next);
    }
    if (contenders) stalls.after(() => false);
  }

  override input(lane: number): Queue {
    return new LaneRegister(this, lane);
  }

  override furtherQueues(router: number): Queue[] {
    return this.clientsOf(router).flatMap((client) => client.views());
  }

  override occupied(): number[] {
    const withFlits = new Set(super.occupied());
    return this.routers.filter(
      (router) => withFlits.has(router) || this.clientsOf(router).some(({ memory }) => memory.flits > 0),
    );
  }

  metrics(): Record<string, number | null> {
    const mean = (stage: 'stored' | 'read'): number | null => {
      const { cycles, packets } = this.delays[stage];
      return packets > 0 ? cycles / packets : null;
    };
    return { lane_waits: this.heads.refused, first_line_delay: mean('stored'), read_delay: mean('read') };
  }

  private readonly reached: Milestone = (stage, head) => {
    const { statistics, cycle } = this.simulation;
    const { packet } = this.simulation.flitFacts(head);
    if (!statistics.measures(packet)) return;
    this.delays[stage].cycles += cycle - packet.injectedAt - INJECTION;
    this.delays[stage].packets++;
  };

  private clientsOf(router: number): Client[] {
    const { wiring } = this.simulation;
    const channels = Array.from(
      { length: wiring.ports(router) },
      (_, port) => wiring.firstOutput[router] + port,
    );
    return channels.flatMap((channel) => this.clientOn(channel) ?? []);
  }

  /** Gives a head the lowest free lane of its output, and returns whether there was one. */
  private allocate(lane: number, isNew: boolean): boolean {
    const { routes, buffers, flits } = this.simulation;
    const head = buffers.front(lane);
    if (!isNew && routes.reroutes) routes.select(lane, flits.packetOf(head));
    const { kept } = routes;
    const way = routes.selected(lane);
    for (let to = kept[way + Kept.FirstLane]; to <= kept[way + Kept.LastLane]; to++) {
      if (!routes.available(to, kept[way + Kept.Needed])) continue;
      routes.acquire(lane, head, to);
      return true;
    }
    if (isNew) this.heads.refused++;
    if (isNew && this.refuse.on) this.refuse.with(routes.outputOf(lane)).atInput(lane, head);
    return false;
  }

  /** Moves a lane's flit on if it can. Returns the lane upstream that this lets move in the same cycle, or -1. */
  private forward(lane: number): number {
    const { buffers, fabric, wiring, routes } = this.simulation;
    const to = buffers.held(lane);
    if (to < 0 || buffers.occupancy(lane) === 0 || fabric.credits(to) <= 0) return -1;
    const index = this.clientIndex[wiring.channel[to]];
    if (index < 0 ? !fabric.clearIn(to, 0) : !this.clients[index].hasRoom(wiring.vcOf(to))) return -1;
    const flit = buffers.pop(lane);
    this.busyLanes.remove(lane);
    if (index < 0) fabric.sendQueued(to, flit, 0);
    else {
      if (this.clients[index].memory.flits === 0) this.busyClients.add(index);
      this.clients[index].push(wiring.vcOf(to), flit);
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if ((flit & TAIL) !== 0) {
      if (this.release.on) this.release.with(routes.outputOf(lane), wiring.vcOf(to)).atInput(lane, flit);
      routes.release(lane);
    }
    if (wiring.feedback[lane] > 0) {
      fabric.release(lane, 0);
      return -1;
    }
    fabric.addCredits(lane, 1);
    return fabric.holder(lane);
  }
}
