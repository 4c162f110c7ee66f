// All inputs share one pipeline: a scheduler, a routing register and an output register. A blocked stage freezes
// those behind it. Only one packet is past routing at a time, so its route can stay with the lane that it came by.
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents, Stall } from '../../kernel/events.ts';
import { outputName } from '../../kernel/names.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { FlitQueues, passing, waitBehind } from '../flit-queues.ts';
import { CountingBank } from '../counting.ts';
import { InputQueue, waitForRoom } from '../input-queue.ts';
import { freeLane, inputsInOrder, route, waitForWay } from '../ways.ts';
import { DatapathEvents } from './events.ts';

export const enum Register {
  Routing,
  Output,
}

class ScheduledInput extends InputQueue {
  constructor(
    private readonly bank: DatapathBank,
    lane: number,
  ) {
    super(bank.simulation, lane);
  }

  override wait(): Wait | undefined {
    if (this.occupancy === 0) return undefined;
    const wants = "the router's one datapath";
    const ahead = [Register.Output, Register.Routing]
      .map((register) => this.bank.register(this.router, register))
      .find(({ occupancy }) => occupancy > 0);
    return ahead ? waitBehind(ahead, 'datapath', wants) : passing('datapath', wants);
  }
}

export class DatapathBank extends CountingBank {
  // By unit.
  /** Its input lanes, in the scheduler's order. */
  readonly inputs: readonly number[][];
  /** The place in `inputs` that was served last. */
  readonly last: Int32Array;
  /** When it halted, or -1. */
  readonly haltedAt: Float64Array;
  /** Whether the scheduler must stay with `last`, to keep a packet's flits together. */
  private readonly midPacket: Int32Array;

  /** At `2 * unit + register`. A flit's note is the lane that it came by. */
  private readonly registers: FlitQueues;
  /** By lane. A flit shows at the head of its FIFO in the cycle after it is stored. */
  private readonly storedAt: Float64Array;
  /** By pair of nodes: when the youngest packet to have left here was injected. */
  private readonly youngest: { readonly injectedAt: Map<number, number> };
  private readonly emit: Record<keyof typeof DatapathEvents | 'stall', Emitter>;

  constructor(order: readonly string[], routers: readonly number[], simulation: Simulation) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    this.inputs = routers.map((router) =>
      inputsInOrder(simulation, router, order).map((port) => wiring.inputLane(router, port)),
    );
    this.last = state.int32(routers.length);
    this.last.set(this.inputs.map(({ length }) => length - 1));
    this.haltedAt = state.float64(routers.length, -1);
    this.midPacket = state.int32(routers.length);
    this.registers = new FlitQueues(simulation, 2 * routers.length);
    this.storedAt = state.float64(wiring.firstEjectionLane);
    this.youngest = state.add({ injectedAt: new Map<number, number>() });
    this.emit = {
      halt: simulation.emitter(DatapathEvents.halt),
      resume: simulation.emitter(DatapathEvents.resume),
      reroute: simulation.emitter(DatapathEvents.reroute),
      reorder: simulation.emitter(DatapathEvents.reorder),
      stall: simulation.emitter(CoreEvents.flitStall),
    };
  }

  override receive(lane: number, flit: number): void {
    const { cycle } = this.simulation;
    this.storedAt[lane] = cycle;
    super.receive(lane, flit);
  }

  step(): void {
    const { work, registers } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const routing = 2 * unit + Register.Routing;
      const output = 2 * unit + Register.Output;
      const presenting = registers.occupancy(output) > 0;
      const to = presenting ? this.present(output) : -1;
      const leaving = to >= 0 ? registers.pop(output) : -1;
      let blocked = presenting && to < 0 ? output : -1;
      if (blocked < 0 && registers.occupancy(routing) > 0 && !this.direct(routing, output)) blocked = routing;
      if (blocked < 0) this.schedule(unit);
      // Last, so that routing has seen the neighbours as they were when the cycle began.
      if (to >= 0) {
        this.simulation.fabric.sendQueued(to, leaving, 0);
        work.remove(unit);
      }
      if (blocked >= 0 !== this.haltedAt[unit] >= 0) this.toggleHalt(unit, blocked);
      if (this.emit.stall.on) this.announceStalls(unit, blocked);
    }
  }

  override input(lane: number): Queue {
    return new ScheduledInput(this, lane);
  }

  override queues(router: number): Queue[] {
    return [
      ...this.simulation.wiring.inputLanes(router).map((lane) => this.input(lane)),
      this.register(router, Register.Routing),
      this.register(router, Register.Output),
    ];
  }

  register(router: number, register: Register): Queue {
    const { simulation, registers } = this;
    const queue = 2 * simulation.wiring.unit[router] + register;
    const name = register === Register.Routing ? 'routing register' : 'output register';
    return registers.view(queue, { role: 'inner', name, router, port: -1, vc: -1, capacity: 1 }, () => {
      const [flit, lane] = [registers.front(queue), registers.frontNote(queue)];
      if (register === Register.Routing) {
        const next = this.register(router, Register.Output);
        if (next.occupancy > 0) return waitBehind(next, 'datapath', 'the output register');
        if (!(flit & HEAD)) return passing('datapath', 'the output register');
      }
      if (flit & HEAD) return waitForWay(simulation, lane, flit, 1);
      const to = simulation.buffers.held(lane);
      if (simulation.fabric.credits(to) > 0) return passing('switch', `output ${outputName(simulation, to)}`);
      return waitForRoom(simulation, to, outputName(simulation, to));
    });
  }

  /** Returns the downstream lane that takes the flit of the output register now, or -1. */
  private present(output: number): number {
    const { simulation, registers } = this;
    const { routes, buffers, fabric } = simulation;
    const flit = registers.front(output);
    const lane = registers.frontNote(output);
    const to = flit & HEAD ? freeLane(simulation, lane, 1) : buffers.held(lane);
    if (to < 0 && routes.reroutes) this.reroute(lane, flit);
    if (to < 0 || fabric.credits(to) <= 0 || !fabric.clearIn(to, 0)) return -1;
    if (flit & HEAD) {
      routes.acquire(lane, flit, to);
      if (to >= simulation.wiring.firstEjectionLane) this.noteOrder(to, flit);
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (flit & TAIL) routes.release(lane);
    return to;
  }

  private reroute(lane: number, head: number): void {
    const { routes, flits } = this.simulation;
    const before = routes.outputOf(lane);
    routes.select(lane, flits.packetOf(head));
    if (this.emit.reroute.on && routes.outputOf(lane) !== before)
      this.emit.reroute.with(routes.outputOf(lane)).atInput(lane, head);
  }

  /** Moves a flit on to the output register. A head that selects afresh stays until it finds a neighbour ready. */
  private direct(routing: number, output: number): boolean {
    const { simulation, registers } = this;
    const flit = registers.front(routing);
    const lane = registers.frontNote(routing);
    if (flit & HEAD) {
      if (!route(simulation, lane, flit)) return false;
      if (simulation.routes.reroutes && freeLane(simulation, lane, 1) < 0) return false;
    }
    registers.push(output, registers.pop(routing), 0, lane);
    return true;
  }

  private schedule(unit: number): void {
    const { buffers, fabric } = this.simulation;
    const inputs = this.inputs[unit];
    const stays = this.midPacket[unit] !== 0;
    for (let turn = stays ? 0 : 1; turn <= (stays ? 0 : inputs.length); turn++) {
      const place = (this.last[unit] + turn) % inputs.length;
      const lane = inputs[place];
      if (!this.offers(lane)) continue;
      const flit = buffers.pop(lane);
      fabric.release(lane, 0);
      this.registers.push(2 * unit + Register.Routing, flit, 0, lane);
      this.last[unit] = place;
      this.midPacket[unit] = flit & TAIL ? 0 : 1;
      return;
    }
  }

  private offers(lane: number): boolean {
    const { buffers, cycle } = this.simulation;
    const occupancy = buffers.occupancy(lane);
    return occupancy > 1 || (occupancy === 1 && this.storedAt[lane] < cycle);
  }

  private noteOrder(to: number, head: number): void {
    const { simulation } = this;
    const { packets, flits, model } = simulation;
    const packet = flits.packetOf(head);
    const pair = packets.src[packet] * model.topology.nodes.length + packets.dst[packet];
    const { injectedAt } = this.youngest;
    if (packets.injectedAt[packet] >= (injectedAt.get(pair) ?? 0))
      injectedAt.set(pair, packets.injectedAt[packet]);
    else if (this.emit.reorder.on) this.emit.reorder.atOutput(to, -1, simulation.packetFacts(packet));
  }

  private toggleHalt(unit: number, blocked: number): void {
    const { registers, haltedAt } = this;
    const { halt, resume } = this.emit;
    const { cycle } = this.simulation;
    const since = haltedAt[unit];
    haltedAt[unit] = blocked < 0 ? -1 : cycle;
    if (blocked >= 0 && halt.on) halt.atInput(registers.frontNote(blocked), registers.front(blocked));
    if (blocked < 0 && resume.on) resume.with(cycle - since).atRouter(this.routers[unit], -1, -1);
  }

  private announceStalls(unit: number, blocked: number): void {
    const { simulation, registers } = this;
    const { stall } = this.emit;
    const served = blocked < 0 ? this.inputs[unit][this.last[unit]] : -1;
    const inHand = blocked < 0 ? 2 * unit + Register.Routing : blocked;
    const rival =
      registers.occupancy(inHand) > 0 ? simulation.flitFacts(registers.front(inHand)).packet.id : -1;
    if (blocked >= 0) {
      const lane = registers.frontNote(blocked);
      stall.with(Stall.credit, simulation.routes.outputOf(lane), -1).atInput(lane, registers.front(blocked));
    }
    for (const lane of new Set(this.inputs[unit])) {
      if (lane !== served && this.offers(lane))
        stall.with(Stall.switch, -1, rival).atInput(lane, simulation.buffers.front(lane));
    }
  }
}
