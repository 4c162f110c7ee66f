// All inputs share one pipeline: a scheduler, a routing register and an output register. A blocked stage freezes
// those behind it. Only one packet is past routing at a time, so its route can stay with the lane that it came by.
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents, Stall } from '../../kernel/events.ts';
import { Lane } from '../../kernel/lanes.ts';
import { outputName } from '../../kernel/names.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing, waitForRoom } from '../../kernel/waits.ts';
import { CountingBank } from '../counting.ts';
import { BankInput } from '../input-queue.ts';
import { freeLane, inputsInOrder, route, waitForWay } from '../ways.ts';
import { DeliveryOrder } from './delivery-order.ts';
import { DatapathEvents } from './events.ts';

export const enum Register {
  Routing,
  Output,
}

function waitForRegister(queue: Queue, wants: string): Wait {
  const blocker = { queue, packet: queue.flits()[0].packet, does: `is in the ${queue.name}` };
  return { reason: 'datapath', wants, blockers: [blocker], stuck: true };
}

class ScheduledInput extends BankInput<DatapathBank> {
  override wait(): Wait | undefined {
    if (this.occupancy === 0) return undefined;
    const wants = "the router's one datapath";
    const ahead = [Register.Output, Register.Routing]
      .map((register) => this.bank.register(this.router, register))
      .find(({ occupancy }) => occupancy > 0);
    return ahead ? waitForRegister(ahead, wants) : passing('datapath', wants);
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
  /** The flits in its FIFOs. */
  private readonly buffered: Int32Array;

  // At `2 * unit + register`.
  /** -1 in an empty register. */
  private readonly flit: Int32Array;
  /** The lane that the flit came by. */
  private readonly from: Int32Array;
  private readonly loadedAt: Float64Array;
  /** By lane. A flit shows at the head of its FIFO in the cycle after it is stored. */
  private readonly storedAt: Float64Array;
  private readonly deliveries: DeliveryOrder;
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
    this.buffered = state.int32(routers.length);
    this.flit = state.int32(2 * routers.length, -1);
    this.from = state.int32(2 * routers.length);
    this.loadedAt = state.float64(2 * routers.length);
    this.storedAt = state.float64(wiring.firstEjectionLane);
    this.deliveries = new DeliveryOrder(simulation);
    this.emit = {
      halt: simulation.emitter(DatapathEvents.halt),
      resume: simulation.emitter(DatapathEvents.resume),
      reroute: simulation.emitter(DatapathEvents.reroute),
      reorder: simulation.emitter(DatapathEvents.reorder),
      stall: simulation.emitter(CoreEvents.flitStall),
    };
  }

  override receive(lane: number, flit: number): void {
    const { lanes, cycle } = this.simulation;
    this.storedAt[lane] = cycle;
    this.buffered[lanes[(lane << Lane.Shift) | Lane.Unit]]++;
    super.receive(lane, flit);
  }

  readonly step = (): void => {
    const { work, flit } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const routing = 2 * unit + Register.Routing;
      const output = 2 * unit + Register.Output;
      const leaving = flit[output];
      const to = leaving >= 0 ? this.present(leaving, this.from[output]) : -1;
      if (to >= 0) flit[output] = -1;
      let blocked = flit[output] >= 0 ? output : -1;
      if (blocked < 0 && flit[routing] >= 0 && !this.direct(routing, output)) blocked = routing;
      if (blocked < 0 && this.buffered[unit] > 0) this.schedule(unit);
      // Last, so that routing has seen the neighbours as they were when the cycle began.
      if (to >= 0) this.dispatch(unit, to, leaving, 0);
      if (blocked >= 0 !== this.haltedAt[unit] >= 0) this.toggleHalt(unit, blocked);
      if (this.emit.stall.on) this.announceStalls(unit, blocked);
    }
  };

  override input(lane: number): Queue {
    return new ScheduledInput(this, lane);
  }

  override furtherQueues(router: number): Queue[] {
    return [Register.Routing, Register.Output].map((it) => this.register(router, it));
  }

  register(router: number, register: Register): Queue {
    const { simulation } = this;
    const at = 2 * simulation.wiring.unit[router] + register;
    const name = register === Register.Routing ? 'routing register' : 'output register';
    const flit = this.flit[at];
    return {
      key: `inner ${router} ${name}`,
      role: 'inner',
      name,
      router,
      port: -1,
      vc: -1,
      capacity: 1,
      occupancy: Number(flit >= 0),
      changedAt: this.loadedAt[at],
      flits: () => (flit < 0 ? [] : [simulation.flitFacts(flit)]),
      wait: () => (flit < 0 ? undefined : this.waitIn(router, register, flit, this.from[at])),
    };
  }

  private waitIn(router: number, register: Register, flit: number, lane: number): Wait {
    const { simulation } = this;
    if (register === Register.Routing) {
      const next = this.register(router, Register.Output);
      if (next.occupancy > 0) return waitForRegister(next, 'the output register');
      if (!(flit & HEAD)) return passing('datapath', 'the output register');
    }
    if (flit & HEAD) return waitForWay(simulation, lane, flit, 1);
    const to = simulation.buffers.held(lane);
    if (simulation.fabric.credits(to) > 0) return passing('switch', `output ${outputName(simulation, to)}`);
    return waitForRoom(simulation, to, outputName(simulation, to));
  }

  /** Returns the downstream lane that takes the flit of the output register now, or -1. */
  private readonly present = (flit: number, lane: number): number => {
    const { simulation } = this;
    const { routes, buffers, fabric } = simulation;
    const to = flit & HEAD ? freeLane(simulation, lane, 1) : buffers.held(lane);
    if (to < 0 && routes.reroutes) this.reroute(lane, flit);
    if (to < 0 || fabric.credits(to) <= 0 || !this.isClear(to, 0)) return -1;
    if (flit & HEAD) {
      routes.acquire(lane, flit, to);
      if (to >= simulation.wiring.firstEjectionLane) this.noteOrder(to, flit);
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (flit & TAIL) routes.release(lane);
    return to;
  };

  private reroute(lane: number, head: number): void {
    const { routes, flits } = this.simulation;
    const before = routes.outputOf(lane);
    routes.select(lane, flits.packetOf(head));
    if (this.emit.reroute.on && routes.outputOf(lane) !== before)
      this.emit.reroute.with(routes.outputOf(lane)).atInput(lane, head);
  }

  /** Moves a flit on to the output register. A head that selects afresh stays until it finds a neighbour ready. */
  private direct(routing: number, output: number): boolean {
    const { simulation } = this;
    const flit = this.flit[routing];
    const lane = this.from[routing];
    if (flit & HEAD) {
      if (!route(simulation, lane, flit)) return false;
      if (simulation.routes.reroutes && freeLane(simulation, lane, 1) < 0) return false;
    }
    this.flit[routing] = -1;
    this.load(output, flit, lane);
    return true;
  }

  private load(register: number, flit: number, lane: number): void {
    this.flit[register] = flit;
    this.from[register] = lane;
    this.loadedAt[register] = this.simulation.cycle;
  }

  private readonly schedule = (unit: number): void => {
    const inputs = this.inputs[unit];
    const stays = this.midPacket[unit] !== 0;
    let place = this.last[unit];
    for (let turns = stays ? 1 : inputs.length; turns > 0; turns--) {
      if (!stays) place = place + 1 === inputs.length ? 0 : place + 1;
      if (!this.offers(inputs[place])) continue;
      const flit = this.takeInput(inputs[place]);
      this.buffered[unit]--;
      this.load(2 * unit + Register.Routing, flit, inputs[place]);
      this.last[unit] = place;
      this.midPacket[unit] = flit & TAIL ? 0 : 1;
      return;
    }
  };

  private offers(lane: number): boolean {
    const { buffers, cycle } = this.simulation;
    const occupancy = buffers.occupancy(lane);
    return occupancy > 1 || (occupancy === 1 && this.storedAt[lane] < cycle);
  }

  private noteOrder(to: number, head: number): void {
    const { simulation } = this;
    const packet = simulation.flits.packetOf(head);
    if (this.deliveries.isOvertaken(packet) && this.emit.reorder.on)
      this.emit.reorder.atOutput(to, -1, simulation.packetFacts(packet));
  }

  private toggleHalt(unit: number, blocked: number): void {
    const { haltedAt } = this;
    const { halt, resume } = this.emit;
    const { cycle } = this.simulation;
    const since = haltedAt[unit];
    haltedAt[unit] = blocked < 0 ? -1 : cycle;
    if (blocked >= 0 && halt.on) halt.atInput(this.from[blocked], this.flit[blocked]);
    if (blocked < 0 && resume.on) resume.with(cycle - since).atRouter(this.routers[unit], -1, -1);
  }

  private announceStalls(unit: number, blocked: number): void {
    const { simulation } = this;
    const { stall } = this.emit;
    const served = blocked < 0 ? this.inputs[unit][this.last[unit]] : -1;
    const inHand = blocked < 0 ? 2 * unit + Register.Routing : blocked;
    const rival = this.flit[inHand] >= 0 ? simulation.flitFacts(this.flit[inHand]).packet.id : -1;
    if (blocked >= 0) {
      const lane = this.from[blocked];
      stall.with(Stall.credit, simulation.routes.outputOf(lane), -1).atInput(lane, this.flit[blocked]);
    }
    for (const lane of new Set(this.inputs[unit])) {
      if (lane !== served && this.offers(lane))
        stall.with(Stall.switch, -1, rival).atInput(lane, simulation.buffers.front(lane));
    }
  }
}
