// The receiving side of a node: a parallelizer on each lane, a poller, a central memory and a clock crossing.
import type { Emitter } from '../../kernel/bus.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing } from '../../kernel/waits.ts';
import { FlitQueues } from '../flit-queues.ts';
import { ClockCrossing } from './clock-crossing.ts';
import { BundleEvents, type Settings } from './settings.ts';

/** Told of a head whose first line has been stored, or whose packet the client has begun to read. */
export type Milestone = (stage: 'stored' | 'read', head: number) => void;

class Memory {
  /** Slots, in the order in which they became so. */
  free: number[];
  complete: number[] = [];
  /** The parallelizer that the poller looks at first. */
  poller = 0;
  /** In the whole interface. */
  flits = 0;

  constructor(slots: number) {
    this.free = Array.from({ length: slots }, (_, slot) => slot);
  }
}

export class Client {
  readonly lanes: number;
  readonly memory: Memory;
  readonly crossing: ClockCrossing | undefined;
  // By parallelizer. Its queue has the flits of its second stage, then of its first, then the one on its lane.
  readonly lined: Int32Array;
  readonly gathered: Int32Array;
  /** The writing table: the slot that it is filling, or -1, and the lines there so far. */
  readonly slot: Int32Array;
  readonly lines: Int32Array;
  /** Whether the first stage has its packet's tail, and whether the flit on the lane is one. */
  private readonly closed: Int32Array;
  private readonly tailNext: Int32Array;
  /** The parallelizers, then the slots, then the clock crossing. */
  private readonly queues: FlitQueues;
  private readonly firstLane: number;
  private readonly events: Record<'open' | 'complete' | 'full' | 'crossingFull', Emitter>;

  /** `channel` is the node's ejection channel. */
  constructor(
    private readonly simulation: Simulation,
    readonly channel: number,
    readonly settings: Settings,
    private readonly reached: Milestone,
  ) {
    const { state, wiring, model } = simulation;
    const { slots, cells, client_clock } = settings;
    const lanes = (this.lanes = wiring.vcs[channel]);
    this.firstLane = wiring.firstLane[channel];
    this.memory = state.add(new Memory(slots));
    this.lined = state.int32(lanes);
    this.gathered = state.int32(lanes);
    this.slot = state.int32(lanes, -1);
    this.lines = state.int32(lanes);
    this.closed = state.int32(lanes);
    this.tailNext = state.int32(lanes);
    this.queues = new FlitQueues(simulation, lanes + slots + 1);
    if (client_clock)
      this.crossing = new ClockCrossing(state, cells, client_clock / model.network.settings.clock);
    this.events = {
      open: simulation.emitter(BundleEvents.open),
      complete: simulation.emitter(BundleEvents.complete),
      full: simulation.emitter(BundleEvents.full),
      crossingFull: simulation.emitter(BundleEvents.crossingFull),
    };
  }

  /** Whether the lane of a parallelizer is clear for another flit. */
  hasRoom(lane: number): boolean {
    return this.queues.occupancy(lane) === this.lined[lane] + this.gathered[lane];
  }

  push(lane: number, flit: number): void {
    this.queues.push(lane, flit);
    this.tailNext[lane] = flit & TAIL;
    this.memory.flits++;
  }

  /** Last stage first, so that a flit passes one in a cycle. */
  step(): void {
    const { queues, crossed } = this;
    while (queues.ready(crossed)) this.deliver(queues.pop(crossed));
    if (this.memory.complete.length > 0) this.read();
    this.poll();
    for (let lane = 0; lane < this.lanes; lane++) if (queues.occupancy(lane) > 0) this.gather(lane);
  }

  /** Its buffers that hold flits. */
  views(): Queue[] {
    const { queues, lanes, settings, simulation } = this;
    const router = simulation.wiring.sender[this.channel];
    const port = simulation.wiring.outputPort(this.channel);
    const portName = simulation.model.topology.routers[router].ports[port];
    const views: Queue[] = [];
    const add = (queue: number, name: string, capacity: (size: number) => number, wait: () => Wait): void => {
      if (queues.occupancy(queue) === 0) return;
      const { size } = simulation.flitFacts(queues.front(queue)).packet;
      const place = { router, port, vc: -1, name: `${portName} ${name}`, capacity: capacity(size) };
      views.push(queues.view(queue, { role: 'output', ...place }, wait));
    };
    for (let lane = 0; lane < lanes; lane++)
      add(
        lane,
        `parallelizer ${lane}`,
        () => 2 * settings.line + 1,
        () => this.waitOfParallelizer(lane),
      );
    for (let slot = 0; slot < settings.slots; slot++)
      add(
        lanes + slot,
        `slot ${slot}`,
        (size) => size,
        () => this.waitOfSlot(slot),
      );
    add(
      this.crossed,
      'clock crossing',
      () => settings.cells * settings.drain,
      () => passing('clock', 'the client'),
    );
    return views;
  }

  private get crossed(): number {
    return this.lanes + this.settings.slots;
  }

  private deliver(flit: number): void {
    this.simulation.fabric.send(this.firstLane, flit, 0);
    this.memory.flits--;
  }

  private read(): void {
    const { queues, memory, crossing } = this;
    const { cycle } = this.simulation;
    const queue = this.lanes + memory.complete[0];
    const front = queues.front(queue);
    if (crossing && !crossing.canPut(cycle)) {
      if (this.events.crossingFull.on) this.events.crossingFull.atOutput(this.firstLane, front);
      return;
    }
    if ((front & HEAD) !== 0) this.reached('read', front);
    const delay = crossing ? crossing.put(cycle) - cycle : 0;
    for (let left = Math.min(this.settings.drain, queues.occupancy(queue)); left > 0; left--) {
      if (crossing) queues.push(this.crossed, queues.pop(queue), delay);
      else this.deliver(queues.pop(queue));
    }
    if (queues.occupancy(queue) === 0) memory.free.push(...memory.complete.splice(0, 1));
  }

  private poll(): void {
    const { memory, lanes } = this;
    const { full } = this.events;
    let chosen = -1;
    for (let turn = 0, lane = memory.poller; turn < lanes; turn++, lane = lane + 1 === lanes ? 0 : lane + 1) {
      if (this.lined[lane] === 0) continue;
      if (!this.lacksSlot(lane)) chosen = chosen < 0 ? lane : chosen;
      else if (full.on) full.atOutput(this.firstLane + lane, this.queues.front(lane));
    }
    if (chosen < 0) return;
    memory.poller = (chosen + 1) % lanes;
    this.store(chosen);
  }

  private lacksSlot(lane: number): boolean {
    return this.slot[lane] < 0 && this.memory.free.length === 0;
  }

  private store(lane: number): void {
    const { queues, memory } = this;
    const { open, complete } = this.events;
    const first = queues.front(lane);
    if (this.slot[lane] < 0) [this.slot[lane]] = memory.free.splice(0, 1);
    const slot = this.slot[lane];
    let last = first;
    for (; this.lined[lane] > 0; this.lined[lane]--)
      queues.push(this.lanes + slot, (last = queues.pop(lane)));
    if (this.lines[lane]++ === 0) {
      this.reached('stored', first);
      if (open.on) open.with(slot).atOutput(this.firstLane + lane, first);
    }
    if ((last & TAIL) === 0) return;
    memory.complete.push(slot);
    this.slot[lane] = -1;
    this.lines[lane] = 0;
    if (complete.on) complete.with(slot).atOutput(this.firstLane + lane, last);
  }

  private gather(lane: number): void {
    const { lined, gathered, closed } = this;
    if (gathered[lane] === this.settings.line || closed[lane] !== 0) {
      if (lined[lane] > 0) return;
      lined[lane] = gathered[lane];
      gathered[lane] = closed[lane] = 0;
    }
    if (this.hasRoom(lane)) return;
    gathered[lane]++;
    closed[lane] = this.tailNext[lane];
  }

  // A packet that has a slot holds its whole path, so none of these waits can be part of a deadlock.
  private waitOfParallelizer(lane: number): Wait {
    if (this.lined[lane] === 0) return passing('line', 'its line to be gathered');
    if (this.lacksSlot(lane)) return passing('slot', 'a free slot of the central memory');
    return passing('poller', 'the poller');
  }

  private waitOfSlot(slot: number): Wait {
    const place = this.memory.complete.indexOf(slot);
    if (place < 0) return passing('packet', 'the rest of its packet');
    if (place > 0) return passing('client', `the client, which has ${place} to read before it`);
    const blocked = this.crossing && !this.crossing.canPut(this.simulation.cycle + 1);
    return blocked ? passing('clock', 'a free cell of the clock crossing') : passing('client', 'the client');
  }
}
