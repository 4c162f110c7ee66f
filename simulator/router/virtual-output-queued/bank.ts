// A credit cannot name a queue, since its sender does not know the next route. So a flit lands in the buffer that
// credits count, and moves on in the same cycle unless its queue is full.
import { BitRows } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents, Stall } from '../../kernel/events.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import { Pool } from '../../kernel/pool.ts';
import type { Queue } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { CountingBank } from '../counting.ts';
import { FlitQueues } from '../flit-queues.ts';
import { roomiestLane, straightOutputs } from '../ways.ts';
import { BYPASS_DELAY, events, ROUTE_DELAY, type Settings, SWITCH_DELAY } from './settings.ts';
import { LandingQueue, queuesOf } from './views.ts';

/** The routes of queued heads. Several packets of one lane can be routed at once, and the kernel keeps one. */
class Ways extends Pool {
  firstLane = new Int32Array(0);
  lastLane = new Int32Array(0);
  nextState = new Int32Array(0);
}

/** An output is `unit * maxPorts + port`, and a queue is `output * inputs + input`, where an input is one VC. */
export class VirtualOutputQueuedBank extends CountingBank {
  readonly inputs: number;
  /** A head's note is its row in `ways`. */
  readonly queued: FlitQueues;
  readonly ways: Ways;
  /** By queue: the downstream lane of the packet that is leaving it, or -1. */
  readonly held: Int32Array;
  /** By output: the input whose packet has it, or -1; and whether that packet has the bypass. */
  readonly owner: Int32Array;
  readonly bypassing: Int32Array;

  /** By output: the inputs whose queue holds flits. */
  private readonly wanted: BitRows;
  /** By output: where the round robins of its VCs and of the switch go on. */
  private readonly nextForVc: Int32Array;
  private readonly nextForSwitch: Int32Array;
  /** By unit and input port: the opposite output, or -1. Only with a bypass. */
  private readonly straight: Int32Array | undefined;
  /** By input port, within one step: the packet that has crossed from it, or -1. */
  private readonly crossed: Int32Array;
  /** By queue: when its head got its lane. */
  private readonly allocatedAt: Float64Array;
  private readonly counts = { bypasses: 0 };
  private readonly emitters: Record<keyof typeof events | 'allocate' | 'stall', Emitter>;

  constructor(
    readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state } = simulation;
    const outputs = routers.length * this.maxPorts;
    this.inputs = this.maxPorts * settings.vcs;
    this.queued = new FlitQueues(simulation, outputs * this.inputs);
    this.ways = state.add(new Ways());
    this.held = state.int32(outputs * this.inputs, -1);
    this.allocatedAt = state.float64(outputs * this.inputs, -1);
    this.owner = state.int32(outputs, -1);
    this.bypassing = state.int32(outputs);
    this.wanted = state.add(new BitRows(outputs, this.inputs));
    this.nextForVc = state.int32(outputs);
    this.nextForSwitch = state.int32(outputs);
    this.straight = settings.bypass ? straightOutputs(this) : undefined;
    this.crossed = new Int32Array(this.maxPorts);
    state.add(this.counts);
    this.emitters = {
      grant: simulation.emitter(events.grant),
      refuse: simulation.emitter(events.refuse),
      release: simulation.emitter(events.release),
      allocate: simulation.emitter(CoreEvents.vcAllocate),
      stall: simulation.emitter(CoreEvents.flitStall),
    };
  }

  readonly step = (): void => {
    const { work, wanted, crossed } = this;
    const { wiring, buffers, cycle } = this.simulation;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const router = this.routers[unit];
      const first = wiring.firstInputLane[router];
      const ports = wiring.ports(router);
      // Bypasses go first, and so outrank the queues.
      for (let lane = first; lane < wiring.firstInputLane[router + 1]; lane++) {
        if (buffers.occupancy(lane) > 0) this.sort(unit, lane, lane - first);
      }
      for (let port = 0; port < ports; port++) crossed[port] = -1;
      for (let turn = 0, port = cycle % ports; turn < ports; turn++, port = port + 1 < ports ? port + 1 : 0) {
        const output = unit * this.maxPorts + port;
        if (wanted.next(output, 0) < 0) continue;
        this.allocateVcs(output, first);
        const winner = this.allocateSwitch(output);
        if (this.emitters.stall.on) this.reportStalls(output, first, winner);
        if (winner >= 0) this.cross(unit, output, winner, first + winner);
      }
    }
  };

  metrics(): Record<string, number> {
    return this.settings.bypass ? { ...this.counts } : {};
  }

  override input(lane: number): Queue {
    return new LandingQueue(this, lane);
  }

  override furtherQueues(router: number, all = false): Queue[] {
    return queuesOf(this, router, all);
  }

  /** Moves the front flit of an input buffer to the bypass, or else to its queue. */
  private readonly sort = (unit: number, lane: number, input: number): void => {
    const { queued } = this;
    const { buffers, routes, wiring } = this.simulation;
    const flit = buffers.front(lane);
    const head = (flit & HEAD) !== 0;
    const fresh = routes.outputOf(lane) < 0;
    if (fresh && !routes.compute(lane, flit)) return;
    const port = routes.outputOf(lane);
    const output = unit * this.maxPorts + port;
    const queue = output * this.inputs + input;
    if (fresh && port === this.straight?.[unit * this.maxPorts + wiring.port[lane]])
      this.claimBypass(output, input, lane, flit);
    if (this.bypassing[output] && this.owner[output] === input && queued.occupancy(queue) === 0) {
      if (this.canSend(this.held[queue], BYPASS_DELAY))
        return this.send(unit, output, input, lane, this.take(lane), BYPASS_DELAY);
    }
    if (queued.occupancy(queue) >= this.settings.queue_depth) return;
    queued.push(queue, flit, head ? ROUTE_DELAY : 0, head ? this.keepWay(lane) : 0);
    this.wanted.set(output, input);
    this.take(lane);
  };

  private take(lane: number): number {
    const flit = this.takeInput(lane);
    if ((flit & TAIL) !== 0) this.simulation.routes.forget(lane);
    return flit;
  }

  private keepWay(lane: number): number {
    const { ways } = this;
    const { routes } = this.simulation;
    const [row, way] = [ways.take(), routes.selected(lane)];
    ways.firstLane[row] = routes.kept[way + Kept.FirstLane];
    ways.lastLane[row] = routes.kept[way + Kept.LastLane];
    ways.nextState[row] = routes.kept[way + Kept.NextState];
    return row;
  }

  private canSend(to: number, delay: number): boolean {
    const { fabric } = this.simulation;
    return fabric.credits(to) > 0 && fabric.clearIn(to, delay);
  }

  /** The free lane with the most credits, or -1. */
  private freeLane(way: number): number {
    return roomiestLane(this.simulation, this.ways.firstLane[way], this.ways.lastLane[way], 0);
  }

  private acquire(queue: number, lane: number, head: number, way: number, to: number): void {
    const { fabric, packets, flits, wiring, cycle } = this.simulation;
    const packet = flits.packetOf(head);
    fabric.hold(to, lane, packet);
    packets.routeState[packet] = this.ways.nextState[way];
    this.held[queue] = to;
    this.allocatedAt[queue] = cycle;
    const { allocate } = this.emitters;
    if (allocate.on) allocate.with(this.portTo(to), wiring.vcOf(to)).atInput(lane, head);
  }

  private claimBypass(output: number, input: number, lane: number, head: number): void {
    const { grant, refuse } = this.emitters;
    const [queue, port] = [output * this.inputs + input, output % this.maxPorts];
    const way = this.keepWay(lane);
    const to = this.owner[output] < 0 && this.queued.occupancy(queue) === 0 ? this.freeLane(way) : -1;
    if (to >= 0 && this.canSend(to, BYPASS_DELAY)) {
      this.acquire(queue, lane, head, way, to);
      this.owner[output] = input;
      this.bypassing[output] = 1;
      if (this.simulation.statistics.window.open) this.counts.bypasses++;
      if (grant.on) grant.with(port, Number(this.wanted.next(output, 0) >= 0)).atInput(lane, head);
    } else if (refuse.on) refuse.with(port).atInput(lane, head);
    this.ways.release(way);
  }

  private readonly allocateVcs = (output: number, first: number): void => {
    const { queued } = this;
    const start = this.wanted.firstFrom(output, this.nextForVc[output]);
    let input = start;
    do {
      const queue = output * this.inputs + input;
      const to = this.held[queue] < 0 && queued.ready(queue) ? this.freeLane(queued.frontNote(queue)) : -1;
      if (to >= 0) {
        this.acquire(queue, first + input, queued.front(queue), queued.frontNote(queue), to);
        this.ways.release(queued.frontNote(queue));
        this.nextForVc[output] = input + 1;
      }
      input = this.wanted.firstFrom(output, input + 1);
    } while (input !== start);
  };

  /** The input that may send to the output now, or -1. */
  private allocateSwitch(output: number): number {
    const owner = this.owner[output];
    if (owner >= 0 && this.canCross(output, owner)) return owner;
    // An owner that sent over the bypass in this cycle has moved, though its queue is empty.
    if (owner >= 0 && (!this.settings.interleave || this.isFlowing(output, owner))) return -1;
    const start = this.wanted.firstFrom(output, this.nextForSwitch[output]);
    let input = start;
    do {
      if (this.canCross(output, input)) return input;
      input = this.wanted.firstFrom(output, input + 1);
    } while (input !== start);
    return -1;
  }

  private isFlowing(output: number, owner: number): boolean {
    return (
      this.bypassing[output] !== 0 &&
      !this.simulation.fabric.clearIn(this.held[output * this.inputs + owner], BYPASS_DELAY)
    );
  }

  private canCross(output: number, input: number): boolean {
    const queue = output * this.inputs + input;
    const to = this.held[queue];
    if (to < 0 || this.queued.occupancy(queue) === 0 || this.allocatedAt[queue] === this.simulation.cycle)
      return false;
    return this.crossed[Math.floor(input / this.settings.vcs)] < 0 && this.canSend(to, SWITCH_DELAY);
  }

  private readonly cross = (unit: number, output: number, input: number, lane: number): void => {
    const queue = output * this.inputs + input;
    const flit = this.queued.pop(queue);
    if (this.queued.occupancy(queue) === 0) this.wanted.clear(output, input);
    if (this.owner[output] !== input) this.bypassing[output] = 0;
    this.owner[output] = input;
    this.nextForSwitch[output] = input + 1;
    this.crossed[Math.floor(input / this.settings.vcs)] = this.simulation.flits.packetOf(flit);
    if (this.grant.on) this.announceGrant(lane, flit, this.held[queue]);
    this.send(unit, output, input, lane, flit, SWITCH_DELAY);
  };

  private send(unit: number, output: number, input: number, lane: number, flit: number, delay: number): void {
    const { fabric } = this.simulation;
    const queue = output * this.inputs + input;
    const to = this.held[queue];
    this.work.remove(unit);
    fabric.sendQueued(to, flit, delay);
    if ((flit & TAIL) === 0) return;
    const { release } = this.emitters;
    if (release.on && this.bypassing[output]) release.with(output % this.maxPorts).atInput(lane, flit);
    fabric.free(to);
    this.held[queue] = this.owner[output] = -1;
    this.bypassing[output] = 0;
  }

  private reportStalls(output: number, first: number, winner: number): void {
    const { queued, wanted, held } = this;
    const { fabric, packets, cycle } = this.simulation;
    const holding = (to: number): number => (to < 0 ? -1 : fabric.holdingPacket(to));
    const user = winner >= 0 ? winner : this.owner[output];
    for (let input = wanted.next(output, 0); input >= 0; input = wanted.next(output, input + 1)) {
      const queue = output * this.inputs + input;
      if (input === winner || !queued.ready(queue) || this.allocatedAt[queue] === cycle) continue;
      let [reason, rival]: number[] = [Stall.switch, this.crossed[Math.floor(input / this.settings.vcs)]];
      if (held[queue] < 0)
        [reason, rival] = [Stall.vc, holding(this.ways.firstLane[queued.frontNote(queue)])];
      else if (fabric.credits(held[queue]) <= 0) [reason, rival] = [Stall.credit, -1];
      else if (user >= 0 && user !== input) rival = holding(held[output * this.inputs + user]);
      this.emitters.stall
        .with(reason, output % this.maxPorts, rival < 0 ? -1 : packets.id[rival])
        .atInput(first + input, queued.front(queue));
    }
  }
}
