// A wormhole router whose inputs are polled by one state machine. A state acts in the last of its cycles.
import type { Emitter } from '../../kernel/bus.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { CountingBank } from '../counting.ts';
import { StallReporter } from '../stalls.ts';
import { freeLane, route } from '../ways.ts';
import { ControllerEvents, Step } from './controller.ts';

export class StateMachineBank extends CountingBank {
  // By unit.
  readonly state: Int32Array;
  /** The destination that was looked up last, or -1, and the output that it gave. */
  readonly lookedUp: Int32Array;
  readonly found: Int32Array;
  private readonly polled: Int32Array;
  private readonly actsAt: Float64Array;
  private readonly held: Int32Array;

  private readonly stalls: StallReporter;
  private readonly enter: Emitter;
  private readonly refuse: Emitter;
  private readonly unlock: Emitter;

  constructor(
    private readonly durations: readonly number[],
    private readonly burst: boolean,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    this.state = state.int32(routers.length, Step.Poll);
    this.lookedUp = state.int32(routers.length, -1);
    this.found = state.int32(routers.length, -1);
    this.polled = state.int32(routers.length);
    this.polled.set(routers.map((router) => wiring.ports(router) - 1));
    this.actsAt = state.float64(routers.length, durations[Step.Poll] - 1);
    this.held = state.int32(routers.length);
    this.stalls = new StallReporter(simulation);
    this.enter = simulation.emitter(ControllerEvents.enter);
    this.refuse = simulation.emitter(ControllerEvents.refuse);
    this.unlock = simulation.emitter(ControllerEvents.unlock);
  }

  override receive(lane: number, flit: number): void {
    const { wiring, buffers } = this.simulation;
    const unit = wiring.unit[wiring.router[lane]];
    if (this.held[unit] === 0) this.wake(unit);
    this.held[unit]++;
    this.work.add(unit);
    buffers.push(lane, flit);
  }

  step(): void {
    const { work, actsAt, state, stalls } = this;
    const { cycle } = this.simulation;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      if (stalls.stall.on) stalls.before(this.routedInputs(unit));
      const served = state[unit] === Step.Poll ? -1 : this.laneOf(unit);
      if (actsAt[unit] <= cycle) {
        const next = (state[unit] = this.act(unit));
        actsAt[unit] = cycle + this.durations[next];
        if (this.enter.on) this.enter.with(next).atRouter(this.routers[unit], this.polled[unit], -1);
      }
      if (stalls.stall.on) stalls.after((lane) => lane === served && state[unit] !== Step.Poll);
    }
  }

  /** The port that the controller is at when this cycle ends. */
  polledPort(unit: number): number {
    const { wiring, cycle } = this.simulation;
    const missed = this.held[unit] === 0 ? this.pollsBefore(unit, cycle + 1) : 0;
    return (this.polled[unit] + missed) % wiring.ports(this.routers[unit]);
  }

  /** An empty router is not visited. Without bursts its counter has run on meanwhile. */
  private wake(unit: number): void {
    const { wiring, cycle } = this.simulation;
    const poll = this.durations[Step.Poll];
    const missed = this.pollsBefore(unit, cycle);
    this.polled[unit] = (this.polled[unit] + missed) % wiring.ports(this.routers[unit]);
    this.actsAt[unit] = this.burst ? cycle + poll - 1 : this.actsAt[unit] + missed * poll;
  }

  private pollsBefore(unit: number, cycle: number): number {
    return this.burst ? 0 : Math.max(0, Math.ceil((cycle - this.actsAt[unit]) / this.durations[Step.Poll]));
  }

  private laneOf(unit: number): number {
    return this.simulation.wiring.firstInputLane[this.routers[unit]] + this.polled[unit];
  }

  private act(unit: number): Step {
    const step: Step = this.state[unit];
    switch (step) {
      case Step.Poll:
        return this.poll(unit);
      case Step.Read:
        return Step.Settle;
      case Step.Settle:
        return Step.Check;
      case Step.Check:
        return this.simulation.buffers.front(this.laneOf(unit)) & HEAD ? Step.Route : Step.Send;
      case Step.Route:
        return this.lock(unit, this.laneOf(unit));
      case Step.Send:
        return this.send(unit, this.laneOf(unit));
    }
  }

  private poll(unit: number): Step {
    const { wiring, buffers } = this.simulation;
    const ports = wiring.ports(this.routers[unit]);
    do {
      this.polled[unit] = (this.polled[unit] + 1) % ports;
      if (buffers.occupancy(this.laneOf(unit)) > 0) return Step.Read;
    } while (this.burst);
    return Step.Poll;
  }

  private lock(unit: number, lane: number): Step {
    const { simulation } = this;
    const { buffers, routes, packets, flits } = simulation;
    if (buffers.held(lane) >= 0) return Step.Send;
    const head = buffers.front(lane);
    if (!route(simulation, lane, head)) return Step.Poll;
    this.lookedUp[unit] = packets.heading[flits.packetOf(head)];
    this.found[unit] = routes.outputOf(lane);
    const to = freeLane(simulation, lane, 0);
    if (to < 0) return this.keep(lane);
    routes.acquire(lane, head, to);
    return Step.Send;
  }

  private send(unit: number, lane: number): Step {
    const { buffers, fabric, routes } = this.simulation;
    const to = buffers.held(lane);
    if (fabric.credits(to) <= 0) return this.keep(lane);
    if (!fabric.clearIn(to, 0)) return Step.Send;
    const flit = buffers.pop(lane);
    this.held[unit]--;
    this.work.remove(unit);
    fabric.release(lane, 0);
    fabric.sendQueued(to, flit, 0);
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (!(flit & TAIL)) return this.burst && buffers.occupancy(lane) > 0 ? Step.Send : Step.Poll;
    if (this.unlock.on) this.unlock.with(routes.outputOf(lane)).atInput(lane, flit);
    routes.release(lane);
    return Step.Poll;
  }

  private keep(lane: number): Step {
    const { buffers, routes } = this.simulation;
    if (this.refuse.on) this.refuse.with(routes.outputOf(lane)).atInput(lane, buffers.front(lane));
    return Step.Poll;
  }

  private routedInputs(unit: number): number[] {
    const { wiring, buffers, routes } = this.simulation;
    const router = this.routers[unit];
    return Array.from({ length: wiring.ports(router) }, (_, port) => wiring.inputLane(router, port)).filter(
      (lane) => buffers.occupancy(lane) > 0 && routes.outputOf(lane) >= 0,
    );
  }
}
