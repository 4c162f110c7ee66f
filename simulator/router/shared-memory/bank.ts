// A floating queue's blocks are its sender's credits, so its flits are those of the kernel's input buffer. A flit
// whose output is paused stays there, and the sender stops once the floating queue has no empty block.
import { BitRows } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { Stall } from '../../kernel/events.ts';
import { Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { QueueingBank } from '../queueing.ts';
import { BlockLists } from './blocks.ts';
import { PoolEvents } from './events.ts';
import { FloatingQueue } from './floating-queue.ts';
import { PassingPackets } from './passing.ts';

export interface Pooling {
  readonly blocks: number;
  readonly depth: number;
  readonly free_threshold: number;
  readonly queue_threshold: number;
  readonly accesses: number | undefined;
  readonly router_delay: number;
  readonly interleave: boolean;
}

export const FREE_LIST = 0;

export class SharedMemoryBank extends QueueingBank {
  readonly lists: BlockLists;
  /** By unit: the outputs whose queues are empty. A free block is kept for each, so that none can be starved. */
  readonly reserved: Int32Array;
  /** By unit: the port that is served first. */
  private readonly firstServed: Int32Array;
  /** By slot, where packets do not interleave: the input lane whose packet is joining that output's queue, or -1. */
  readonly owner: Int32Array;
  private readonly passing: PassingPackets;
  /** By unit: the inputs, and the outputs, that hold flits. */
  private readonly arrived: BitRows;
  private readonly leaving: BitRows;
  private readonly events: Record<keyof typeof PoolEvents, Emitter>;
  /** Flits sent on any port in the measuring window. */
  private readonly measured: { flits: number };

  constructor(
    readonly settings: Pooling,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers, () => 1);
    const { state } = simulation;
    this.lists = new BlockLists(state, routers.length, settings.blocks, 1 + 2 * this.maxPorts);
    this.reserved = state.int32(routers.length);
    this.firstServed = state.int32(routers.length);
    this.owner = state.int32(routers.length * this.maxPorts, -1);
    this.passing = new PassingPackets(state, routers.length * this.maxPorts);
    this.arrived = state.add(new BitRows(routers.length, this.maxPorts));
    this.leaving = state.add(new BitRows(routers.length, this.maxPorts));
    this.measured = state.add({ flits: 0 });
    this.events = {
      claim: simulation.emitter(PoolEvents.claim),
      enqueue: simulation.emitter(PoolEvents.enqueue),
      free: simulation.emitter(PoolEvents.free),
      pause: simulation.emitter(PoolEvents.pause),
      resume: simulation.emitter(PoolEvents.resume),
    };
    routers.forEach((router, unit) => {
      this.reserved[unit] = this.connected(router, 'out').length;
      for (const port of this.connected(router, 'in')) {
        for (let i = 0; i < settings.depth; i++) this.lists.move(unit, FREE_LIST, this.floatingList(port));
      }
    });
  }

  floatingList(port: number): number {
    return 1 + port;
  }

  outputList(port: number): number {
    return 1 + this.maxPorts + port;
  }

  free(unit: number): number {
    return this.lists.length(unit, FREE_LIST);
  }

  queued(unit: number, port: number): number {
    return this.fifos.occupancy(unit * this.maxPorts + port);
  }

  paused(unit: number, port: number, free = this.free(unit)): boolean {
    return free < this.settings.free_threshold && this.queued(unit, port) > this.settings.queue_threshold;
  }

  /** Whether an output's queue takes a flit. */
  admits(unit: number, port: number): boolean {
    return (
      this.queued(unit, port) === 0 || (!this.paused(unit, port) && this.free(unit) > this.reserved[unit])
    );
  }

  override receive(lane: number, flit: number): void {
    const { lanes } = this.simulation;
    this.arrived.set(lanes[(lane << Lane.Shift) | Lane.Unit], lanes[(lane << Lane.Shift) | Lane.Port]);
    super.receive(lane, flit);
  }

  readonly step = (): void => {
    const { work, arrived, leaving, firstServed } = this;
    const limit = this.settings.accesses ?? 2 * this.maxPorts;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const start = firstServed[unit];
      let accesses = limit;
      for (
        let port = leaving.firstFrom(unit, start);
        port >= 0 && accesses > 0;
        port = leaving.nextRound(unit, start, port)
      ) {
        if (this.transmit(unit, port)) accesses--;
      }
      const left = accesses;
      for (
        let port = arrived.firstFrom(unit, start);
        port >= 0 && accesses > 0;
        port = arrived.nextRound(unit, start, port)
      ) {
        // Moving past a winner, and not once a cycle, keeps an input from falling into step with a pause.
        if (this.accept(unit, port) && accesses-- === left) firstServed[unit] = port + 1;
      }
    }
  };

  metrics(): Record<string, number | null> {
    const { statistics, model } = this.simulation;
    const routerCycles = statistics.cycles * model.topology.routers.length;
    return { port_throughput: routerCycles > 0 ? this.measured.flits / routerCycles : null };
  }

  override input(lane: number): Queue {
    return new FloatingQueue(this, lane);
  }

  output(router: number, port: number): Queue {
    const name = `output ${this.portName(router, port)}`;
    const place = { role: 'output', name, router, port, vc: -1, capacity: this.settings.blocks } as const;
    const queue = this.slot(router, port);
    return this.fifos.view(queue, place, () => this.waitToSend(this.fifos.frontNote(queue)));
  }

  override furtherQueues(router: number): Queue[] {
    return this.connected(router, 'out').map((port) => this.output(router, port));
  }

  private readonly transmit = (unit: number, port: number): boolean => {
    const { fifos, events } = this;
    const queue = unit * this.maxPorts + port;
    const to = fifos.frontNote(queue);
    if (!this.canSend(queue, to, 0)) return false;
    const flit = this.send(unit, queue, to, 0);
    const block = this.lists.move(unit, this.outputList(port), FREE_LIST);
    if (fifos.occupancy(queue) === 0) {
      this.reserved[unit]++;
      this.leaving.clear(unit, port);
    }
    if (this.simulation.statistics.window.open) this.measured.flits++;
    if (events.free.on) events.free.with(block, this.free(unit)).atOutput(to, flit);
    if (events.resume.on) this.announceSignals(events.resume, unit, port, flit, -1);
    return true;
  };

  private readonly accept = (unit: number, port: number): boolean => {
    const { buffers, routes } = this.simulation;
    const { events, fifos, lists } = this;
    const lane = this.firstLane[unit] + port;
    const flit = buffers.front(lane);
    if (routes.outputOf(lane) < 0) this.route(unit * this.maxPorts + port, lane, flit);
    const output = routes.outputOf(lane);
    if (output < 0) return false;
    const queue = unit * this.maxPorts + output;
    if ((this.owner[queue] >= 0 && this.owner[queue] !== lane) || !this.admits(unit, output)) {
      if (this.stall.on) this.announceRefusal(queue, lane, output);
      return false;
    }
    const to = this.settings.interleave ? this.join(unit, lane, output) : this.joinWhole(queue, lane, flit);
    this.takeInput(lane);
    if (buffers.occupancy(lane) === 0) this.arrived.clear(unit, port);
    if (fifos.occupancy(queue) === 0) this.reserved[unit]--;
    fifos.push(queue, flit, this.settings.router_delay, to);
    this.leaving.set(unit, output);
    const block = lists.move(unit, this.floatingList(port), this.outputList(output));
    const claimed = lists.move(unit, FREE_LIST, this.floatingList(port));
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (events.enqueue.on) events.enqueue.with(block, fifos.occupancy(queue)).atOutput(to, flit);
    if (events.claim.on) events.claim.with(claimed, this.free(unit)).atInput(lane, -1);
    if (events.pause.on) this.announceSignals(events.pause, unit, output, flit, 1);
    return true;
  };

  /** Returns the downstream lane of a flit that goes by itself. */
  private join(unit: number, lane: number, output: number): number {
    const { routes, wiring } = this.simulation;
    routes.forget(lane);
    return wiring.firstLane[wiring.firstOutput[this.routers[unit]] + output];
  }

  /** Likewise for a flit whose packet has the queue to itself, from head to tail. */
  private joinWhole(queue: number, lane: number, flit: number): number {
    const { routes, buffers } = this.simulation;
    if ((flit & HEAD) !== 0) routes.acquire(lane, flit, routes.kept[routes.selected(lane) + Kept.FirstLane]);
    const to = buffers.held(lane);
    const tail = (flit & TAIL) !== 0;
    this.owner[queue] = tail ? -1 : lane;
    if (tail) routes.release(lane);
    return to;
  }

  /** Finds the output of the front flit of `lane`, if it has one. */
  private readonly route = (input: number, lane: number, flit: number): void => {
    const { routes, flits, packets, lanes } = this.simulation;
    const { passing } = this;
    const packet = flits.packetOf(flit);
    const tail = (flit & TAIL) !== 0;
    if ((flit & HEAD) === 0)
      lanes[(lane << Lane.Shift) | Lane.Output] = passing.outputOf(input, packet, tail);
    else if (passing.outputOf(input, packet, false) >= 0) this.refuseLoop(lane, packet);
    else if (routes.compute(lane, flit) && this.settings.interleave) {
      packets.routeState[packet] = routes.kept[routes.selected(lane) + Kept.NextState];
      if (!tail) passing.add(input, packet, routes.outputOf(lane));
    }
  };

  private refuseLoop(lane: number, packet: number): void {
    const { wiring, packets, monitors, model } = this.simulation;
    const { name } = model.topology.routers[wiring.router[lane]];
    const message = `The routing brings packet ${packets.id[packet]} to one input of router ${name} a second time, before its tail has passed`;
    monitors.fail('route', message, model.routingBlock.place);
  }

  private announceRefusal(queue: number, lane: number, output: number): void {
    const { buffers, flits, fabric } = this.simulation;
    const owner = this.owner[queue];
    const locked = owner >= 0 && owner !== lane;
    const rival = locked
      ? fabric.holdingPacket(buffers.held(owner))
      : flits.packetOf(this.fifos.front(queue));
    this.stall
      .with(locked ? Stall.vc : Stall.credit, output, this.idOf(rival))
      .atInput(lane, buffers.front(lane));
  }

  /** `flit` has changed the queue of `port` by `change`, and the free list the other way. */
  private announceSignals(event: Emitter, unit: number, port: number, flit: number, change: number): void {
    const { free_threshold, queue_threshold } = this.settings;
    const router = this.routers[unit];
    const free = this.free(unit);
    for (let it = 0; it < this.simulation.wiring.ports(router); it++) {
      const queued = this.queued(unit, it);
      const before = free + change < free_threshold && queued - (it === port ? change : 0) > queue_threshold;
      if (before !== this.paused(unit, it)) event.with(queued, free).atRouter(router, it, flit);
    }
  }
}
