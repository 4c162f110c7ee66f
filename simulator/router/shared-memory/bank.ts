// A floating queue's blocks are its sender's credits, so its flits are those of the kernel's input buffer. A flit
// whose output is paused stays there, and the sender stops once the floating queue has no empty block.
import type { Emitter } from '../../kernel/bus.ts';
import { Stall } from '../../kernel/events.ts';
import { Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing, waitBehind } from '../flit-queues.ts';
import { InputQueue } from '../input-queue.ts';
import { QueueingBank } from '../queueing.ts';
import { BlockLists } from './blocks.ts';
import { PoolEvents } from './events.ts';

export interface Pooling {
  readonly blocks: number;
  readonly depth: number;
  readonly free_threshold: number;
  readonly queue_threshold: number;
  readonly accesses: number | undefined;
  readonly router_delay: number;
}

export const FREE_LIST = 0;

export class SharedMemoryBank extends QueueingBank {
  readonly lists: BlockLists;
  /** By unit: the outputs whose queues are empty. A free block is kept for each, so that none can be starved. */
  readonly reserved: Int32Array;
  /** By unit: the port that is served first. */
  private readonly firstServed: Int32Array;
  /** By slot: the pause signal as it was last announced. */
  private readonly signalled: Int32Array;
  /** Packets interleave, so an input keeps the output of each that is passing: by packet row and lane. */
  private readonly passing: { outputs: Map<number, number> };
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
    this.signalled = state.int32(routers.length * this.maxPorts);
    this.passing = state.add({ outputs: new Map<number, number>() });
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

  step(): void {
    const { wiring, buffers } = this.simulation;
    for (let unit = this.work.next(0); unit >= 0; unit = this.work.next(unit + 1)) {
      const router = this.routers[unit];
      const ports = wiring.ports(router);
      const start = this.firstServed[unit];
      let accesses = this.settings.accesses ?? 2 * ports;
      for (
        let turn = 0, port = start;
        turn < ports && accesses > 0;
        turn++, port = port + 1 === ports ? 0 : port + 1
      ) {
        if (this.transmit(unit, router, port)) accesses--;
      }
      let served = -1;
      for (
        let turn = 0, port = start;
        turn < ports && accesses > 0;
        turn++, port = port + 1 === ports ? 0 : port + 1
      ) {
        const lane = wiring.firstInputLane[router] + port;
        if (buffers.occupancy(lane) === 0 || !this.accept(unit, router, port, lane)) continue;
        accesses--;
        if (served < 0) served = port;
      }
      // Moving past a winner, and not once a cycle, keeps an input from falling into step with a pause.
      if (served >= 0) this.firstServed[unit] = served + 1 === ports ? 0 : served + 1;
    }
  }

  metrics(): Record<string, number | null> {
    const { statistics, model } = this.simulation;
    const routerCycles = statistics.cycles * model.topology.routers.length;
    return { port_throughput: routerCycles > 0 ? this.measured.flits / routerCycles : null };
  }

  override input(lane: number): Queue {
    return new FloatingQueue(this, lane);
  }

  output(router: number, port: number): Queue {
    const { wiring } = this.simulation;
    const name = `output ${this.portName(router, port)}`;
    const place = { role: 'output', name, router, port, vc: -1, capacity: this.settings.blocks } as const;
    const to = wiring.firstLane[wiring.firstOutput[router] + port];
    return this.fifos.view(this.slot(router, port), place, () => this.waitToSend(to));
  }

  protected innerQueues(router: number): Queue[] {
    return this.connected(router, 'out').map((port) => this.output(router, port));
  }

  private transmit(unit: number, router: number, port: number): boolean {
    const { wiring, statistics } = this.simulation;
    const queue = unit * this.maxPorts + port;
    const to = wiring.firstLane[wiring.firstOutput[router] + port];
    if (!this.canSend(queue, to, 0)) return false;
    const flit = this.send(unit, queue, to, 0);
    const block = this.lists.move(unit, this.outputList(port), FREE_LIST);
    if (this.fifos.occupancy(queue) === 0) this.reserved[unit]++;
    if (statistics.window.open) this.measured.flits++;
    if (this.events.free.on) this.events.free.with(block, this.free(unit)).atOutput(to, flit);
    this.signal(unit, router, port, flit, this.free(unit) === this.settings.free_threshold);
    return true;
  }

  private accept(unit: number, router: number, port: number, lane: number): boolean {
    const { wiring, buffers, routes, flits, lanes } = this.simulation;
    const { events, fifos, lists } = this;
    const flit = buffers.front(lane);
    const output = routes.outputOf(lane) >= 0 ? routes.outputOf(lane) : this.route(lane, flit);
    if (output < 0) return false;
    const queue = unit * this.maxPorts + output;
    if (!this.admits(unit, output)) {
      if (this.stall.on)
        this.stall
          .with(Stall.credit, output, this.idOf(flits.packetOf(fifos.front(queue))))
          .atInput(lane, flit);
      return false;
    }
    this.takeInput(lane);
    lanes[(lane << Lane.Shift) | Lane.Output] = -1;
    if (fifos.occupancy(queue) === 0) this.reserved[unit]--;
    fifos.push(queue, flit, this.settings.router_delay);
    const block = lists.move(unit, this.floatingList(port), this.outputList(output));
    const claimed = lists.move(unit, FREE_LIST, this.floatingList(port));
    const to = wiring.firstLane[wiring.firstOutput[router] + output];
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (events.enqueue.on) events.enqueue.with(block, fifos.occupancy(queue)).atOutput(to, flit);
    if (events.claim.on) events.claim.with(claimed, this.free(unit)).atInput(lane, -1);
    this.signal(unit, router, output, flit, this.free(unit) === this.settings.free_threshold - 1);
    return true;
  }

  /** Finds the output of the front flit of `lane`, once. It is negative where there is none. */
  private route(lane: number, flit: number): number {
    const { wiring, routes, flits, packets, lanes, monitors, model } = this.simulation;
    const { outputs } = this.passing;
    const packet = flits.packetOf(flit);
    const key = packet * wiring.lanes + lane;
    if ((flit & HEAD) === 0) {
      lanes[(lane << Lane.Shift) | Lane.Output] = outputs.get(key) ?? -1;
      if ((flit & TAIL) !== 0) outputs.delete(key);
    } else if (outputs.has(key)) {
      const message = `The routing brings packet ${packets.id[packet]} to one input of router ${model.topology.routers[wiring.router[lane]].name} a second time, before its tail has passed`;
      monitors.fail('route', message, model.routingBlock.place);
    } else if (routes.compute(lane, flit)) {
      packets.routeState[packet] = routes.kept[routes.selected(lane) + Kept.NextState];
      if ((flit & TAIL) === 0) outputs.set(key, routes.outputOf(lane));
    }
    return routes.outputOf(lane);
  }

  /** `flit` has changed the queue of `port`. With `all`, the free list has crossed its threshold too. */
  private signal(unit: number, router: number, port: number, flit: number, all: boolean): void {
    const last = all ? this.simulation.wiring.ports(router) - 1 : port;
    for (let it = all ? 0 : port; it <= last; it++) {
      const paused = this.paused(unit, it) ? 1 : 0;
      if (paused === this.signalled[unit * this.maxPorts + it]) continue;
      this.signalled[unit * this.maxPorts + it] = paused;
      const event = paused ? this.events.pause : this.events.resume;
      if (event.on) event.with(this.queued(unit, it), this.free(unit)).atRouter(router, it, flit);
    }
  }
}

class FloatingQueue extends InputQueue {
  constructor(
    private readonly bank: SharedMemoryBank,
    lane: number,
  ) {
    super(bank.simulation, lane);
  }

  override wait(): Wait | undefined {
    const { bank, router } = this;
    const { routes, wiring } = bank.simulation;
    const port = routes.outputOf(this.lane);
    if (port < 0 || this.occupancy === 0) return super.wait();
    const unit = wiring.unit[router];
    const own = bank.output(router, port);
    if (bank.admits(unit, port)) return passing('switch', `its turn to join ${own.name}`);
    const wait = bank.paused(unit, port)
      ? waitBehind(own, 'pause', `the end of the pause of ${own.name}`)
      : waitBehind(own, 'block', `a free block for ${own.name}`);
    // Other outputs can help too, if the blocks that they would free are enough.
    const others = bank
      .connected(router, 'out')
      .filter((it) => it !== port && bank.queued(unit, it) > 0)
      .map((it) => bank.output(router, it));
    const free = others.reduce((sum, it) => sum + it.occupancy, bank.free(unit));
    if (bank.paused(unit, port, free) || free <= bank.reserved[unit] + others.length) return wait;
    return { ...wait, blockers: [own, ...others].flatMap((it) => waitBehind(it, '', '').blockers) };
  }
}
