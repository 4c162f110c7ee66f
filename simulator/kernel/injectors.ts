// The sending side of each node. A node has a queue for each class of traffic. A queue sends one packet at a
// time, oldest first, and an injection channel takes one flit a cycle from the queues of highest priority in turn.
import { ANY_VC, vcsOfClass } from '../routing/routing.ts';
import { WorkSet } from './bits.ts';
import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { Holder } from './lanes.ts';
import { HEAD, TAIL } from './packets.ts';
import type { Simulation } from './simulation.ts';
import { SOURCE_DELAY } from './wiring.ts';

export class Injectors {
  /** By node, with one more entry to end the last range. */
  readonly firstQueue: Int32Array;
  /** By source. */
  readonly queueOf: Int32Array;
  // By queue.
  /** The row of the packet being sent, or -1. */
  readonly current: Int32Array;
  readonly flitsSent: Int32Array;
  /** The lane that the current packet holds, or -1. */
  readonly lane: Int32Array;
  /** The lane that its head waits to take, or -1. */
  readonly chosen: Int32Array;
  readonly changedAt: Float64Array;
  /** Cycles from a packet's creation until it may leave. A part sets it while it is being created. */
  startDelay = 0;

  // Each queue links its sources that have a backlog, ordered by their oldest packet.
  private readonly firstWaiting: Int32Array;
  private readonly lastWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private readonly oldestAt: Float64Array;
  /** By source: whether it goes before the others of its queue. */
  private readonly urgent: Int32Array;
  /** By queue and subnet. */
  private readonly nextVc: Int32Array;
  /** By node and subnet. */
  private readonly nextQueue: Int32Array;
  /** By queue: the rows of packets to be sent again, oldest first. */
  private readonly again: { rows: Map<number, number[]> };
  private readonly work: WorkSet;
  private readonly subnets: number;
  /** Whether any workload leaves gaps between the flits of a packet. */
  private readonly gaps: boolean;
  /** Whether `Fabric.send` will do for every injection channel. */
  private readonly plain: boolean;
  private readonly inject: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { model, state, sources, wiring } = simulation;
    const nodes = model.topology.nodes.length;
    const classes = model.traffic.map(({ settings: s }) =>
      JSON.stringify([s.class, s.priority, s.vcs, s.subnet]),
    );
    const classesAt = Array.from({ length: nodes }, () => new Map<string, number>());
    this.queueOf = sources.node.map((node, source) => {
      const key = classes[sources.traffic[source]];
      const index = classesAt[node].get(key) ?? classesAt[node].size;
      classesAt[node].set(key, index);
      return index;
    });
    this.firstQueue = new Int32Array(nodes + 1);
    classesAt.forEach(({ size }, node) => (this.firstQueue[node + 1] = this.firstQueue[node] + size));
    sources.node.forEach((node, source) => (this.queueOf[source] += this.firstQueue[node]));

    const queues = this.firstQueue[nodes];
    this.subnets = model.topology.subnets;
    this.gaps = sources.workloads.some((workload) => workload.flitDue !== undefined);
    this.plain = wiring.arePlain(wiring.firstInjection, wiring.channels);
    this.current = state.int32(queues, -1);
    this.flitsSent = state.int32(queues);
    this.lane = state.int32(queues, -1);
    this.chosen = state.int32(queues, -1);
    this.changedAt = state.float64(queues);
    this.firstWaiting = state.int32(queues, -1);
    this.lastWaiting = state.int32(queues, -1);
    this.nextWaiting = state.int32(sources.count, -1);
    this.oldestAt = state.float64(sources.count);
    this.urgent = sources.traffic.map((block, source) =>
      sources.workloads[block].urgent?.(sources.local(source)) ? 1 : 0,
    );
    this.nextVc = state.int32(queues * this.subnets);
    this.nextQueue = state.int32(nodes * this.subnets);
    this.again = state.add({ rows: new Map() });
    this.work = state.add(new WorkSet(nodes));
    this.inject = simulation.emitter(CoreEvents.flitInject);
  }

  idle(): boolean {
    return this.work.size === 0;
  }

  /** The sources of a queue that have a backlog. */
  waiting(queue: number): number[] {
    const sources = [];
    for (let it = this.firstWaiting[queue]; it >= 0; it = this.nextWaiting[it]) sources.push(it);
    return sources;
  }

  /** `source` has just created a packet. */
  readonly enqueue = (source: number): void => {
    const { sources, cycle } = this.simulation;
    this.work.add(sources.node[source]);
    if (sources.backlog(source) > 1) return;
    const urgent = this.urgent[source] !== 0;
    this.oldestAt[source] = urgent ? -Infinity : cycle;
    this.link(source, urgent ? -1 : this.lastWaiting[this.queueOf[source]]);
  };

  /** A packet that has left the network keeps its row, and goes ahead of the new ones at its source. */
  resend(packet: number): void {
    const { packets, sources } = this.simulation;
    const queue = this.queueOf[packets.id[packet] % sources.count];
    this.again.rows.set(queue, [...(this.again.rows.get(queue) ?? []), packet]);
    this.work.add(packets.src[packet]);
  }

  readonly step = (): void => {
    if (this.again.rows.size > 0) this.loadResends();
    const { work, firstQueue, current } = this;
    for (let node = work.next(0); node >= 0; node = work.next(node + 1)) {
      for (let queue = firstQueue[node]; queue < firstQueue[node + 1]; queue++) {
        if (current[queue] < 0 && this.firstWaiting[queue] >= 0) this.load(queue);
      }
      for (let subnet = 0; subnet < this.subnets; subnet++) this.arbitrate(node, subnet);
    }
  };

  /** The lanes of its injection channel that a packet may take, as the first and how many. */
  allowedLanes(packet: number): [first: number, count: number] {
    const { packets, wiring } = this.simulation;
    const channel = wiring.injectionChannel(packets.src[packet], packets.subnet[packet]);
    const { classes, inputClasses } = this.simulation.model.routing;
    const vcClass = inputClasses?.entry(packets.src[packet], packets.dst[packet]) ?? ANY_VC;
    const allowed = { firstVc: packets.firstVc[packet], lastVc: packets.lastVc[packet] };
    const { firstVc, lastVc } = vcsOfClass(classes, vcClass, allowed, wiring.vcs[channel]);
    return [wiring.firstLane[channel] + firstVc, lastVc - firstVc + 1];
  }

  /** Whether a new packet could start on a lane now. */
  usable(lane: number): boolean {
    return this.simulation.routes.available(lane, this.creditsNeeded(lane));
  }

  creditsNeeded(lane: number): number {
    const { wiring } = this.simulation;
    return Math.max(1, wiring.creditsNeeded(wiring.profiles[wiring.router[lane]].vcReuse, lane));
  }

  /** Inserts `source` into its queue's list after `previous`, or first if that is -1. */
  private link(source: number, previous: number): void {
    const queue = this.queueOf[source];
    const next = previous < 0 ? this.firstWaiting[queue] : this.nextWaiting[previous];
    this.nextWaiting[source] = next;
    if (previous < 0) this.firstWaiting[queue] = source;
    else this.nextWaiting[previous] = source;
    if (next < 0) this.lastWaiting[queue] = source;
  }

  private loadResends(): void {
    for (const [queue, rows] of this.again.rows) {
      if (this.current[queue] >= 0) continue;
      [this.current[queue]] = rows.splice(0, 1);
      this.flitsSent[queue] = 0;
      this.changedAt[queue] = this.simulation.cycle;
      if (rows.length === 0) this.again.rows.delete(queue);
    }
  }

  private readonly load = (queue: number): void => {
    const { sources, cycle } = this.simulation;
    const source = this.firstWaiting[queue];
    this.firstWaiting[queue] = this.nextWaiting[source];
    if (this.firstWaiting[queue] < 0) this.lastWaiting[queue] = -1;
    this.current[queue] = sources.take(source);
    this.flitsSent[queue] = 0;
    this.changedAt[queue] = cycle;
    if (sources.backlog(source) === 0) return;
    if (this.urgent[source] !== 0) return this.link(source, -1);

    const oldest = (this.oldestAt[source] = sources.peek(source, 0).createdAt);
    let previous = -1;
    for (
      let it = this.firstWaiting[queue];
      it >= 0 && this.oldestAt[it] <= oldest;
      it = this.nextWaiting[it]
    ) {
      previous = it;
    }
    this.link(source, previous);
  };

  private readonly arbitrate = (node: number, subnet: number): void => {
    const { packets, fabric, wiring } = this.simulation;
    if (!this.plain && !fabric.clearIn(wiring.firstLane[wiring.injectionChannel(node, subnet)], SOURCE_DELAY))
      return;
    const first = this.firstQueue[node];
    const count = this.firstQueue[node + 1] - first;
    const pointer = node * this.subnets + subnet;
    let winner = -1;
    let winningLane = -1;
    for (let turn = 0; turn < count; turn++) {
      const queue = count === 1 ? first : first + ((this.nextQueue[pointer] + turn) % count);
      const packet = this.current[queue];
      if (packet < 0 || packets.subnet[packet] !== subnet) continue;
      if ((this.gaps || this.startDelay > 0) && !this.isDue(queue, packet)) continue;
      if (winner >= 0 && !this.outranks(packet, this.current[winner])) continue;
      const lane = this.lane[queue] >= 0 ? this.lane[queue] : this.laneForHead(queue, packet);
      if (lane < 0 || fabric.credits(lane) <= 0) continue;
      winner = queue;
      winningLane = lane;
    }
    if (winner < 0) return;
    this.nextQueue[pointer] = winner - first + 1;
    this.send(node, winner, winningLane);
  };

  private isDue(queue: number, packet: number): boolean {
    const { packets, sources, cycle } = this.simulation;
    const workload = sources.workloads[packets.traffic[packet]];
    if (cycle < packets.createdAt[packet] + this.startDelay) return false;
    return cycle >= (workload.flitDue?.(packets.tag[packet], this.flitsSent[queue]) ?? 0);
  }

  private outranks(packet: number, rival: number): boolean {
    const { packets, wiring } = this.simulation;
    const lead = packets.priority[packet] - packets.priority[rival];
    if (lead !== 0) return lead > 0;
    const lane = wiring.firstLane[wiring.injectionChannel(packets.src[packet], packets.subnet[packet])];
    return (
      wiring.profiles[wiring.router[lane]].nodes?.byAge === true &&
      packets.createdAt[packet] < packets.createdAt[rival]
    );
  }

  /** A head that is outranked keeps the lane that it chose, and waits for that one, as in BookSim. */
  private laneForHead(queue: number, packet: number): number {
    const lane = this.chosen[queue];
    if (lane < 0) return (this.chosen[queue] = this.chooseLane(queue, packet));
    return this.usable(lane) ? lane : -1;
  }

  private readonly chooseLane = (queue: number, packet: number): number => {
    const { packets, wiring } = this.simulation;
    const [first, count] = this.allowedLanes(packet);
    const wanted = this.nextVc[queue * this.subnets + packets.subnet[packet]] - wiring.vcOf(first);
    const start = wanted >= 0 && wanted < count ? wanted : 0;
    for (let turn = 0; turn < count; turn++) {
      const lane = first + (start + turn < count ? start + turn : start + turn - count);
      if (this.usable(lane)) return lane;
    }
    return -1;
  };

  private readonly send = (node: number, queue: number, lane: number): void => {
    const { packets, flits, fabric, wiring, cycle } = this.simulation;
    const packet = this.current[queue];
    const flit = flits.create(packet, this.flitsSent[queue]++, packets.size[packet]);
    if ((flit & HEAD) !== 0) {
      packets.injectedAt[packet] = cycle;
      fabric.hold(lane, Holder.Source, packet);
      this.lane[queue] = lane;
      this.chosen[queue] = -1;
      this.nextVc[queue * this.subnets + packets.subnet[packet]] = wiring.vcOf(lane) + 1;
    }
    if (this.plain) fabric.send(lane, flit, SOURCE_DELAY);
    else fabric.sendQueued(lane, flit, SOURCE_DELAY);
    if ((flit & TAIL) !== 0) {
      fabric.free(lane);
      this.lane[queue] = this.current[queue] = -1;
      this.work.remove(node);
    }
    if (this.inject.on) this.inject.atInput(lane, flit);
  };
}
