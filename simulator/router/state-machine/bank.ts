// A wormhole router whose inputs are polled by one state machine. A state acts in the last of its cycles.
import type { Emitter } from '../../kernel/bus.ts';
import { Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing } from '../../kernel/waits.ts';
import { CountingBank } from '../counting.ts';
import { BankInput } from '../input-queue.ts';
import { StallReporter } from '../stalls.ts';
import { freeLane, route } from '../ways.ts';
import { ControllerEvents, durations, stateNames, Step } from './controller.ts';
import { RouteRoms } from './route-rom.ts';

export class StateMachineBank extends CountingBank {
  /** Only under ROM control. */
  readonly roms: RouteRoms | undefined;
  // By unit.
  readonly state: Int32Array;
  /** The destination that was routed last, or -1, and the output that it got. */
  readonly lookedUp: Int32Array;
  readonly found: Int32Array;
  private readonly polled: Int32Array;
  private readonly actsAt: Float64Array;

  private readonly durations: Int32Array;
  private readonly stalls: StallReporter;
  private readonly enter: Emitter;
  private readonly refuse: Emitter;
  private readonly unlock: Emitter;

  constructor(
    control: keyof typeof durations,
    private readonly burst: boolean,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    this.durations = Int32Array.from(durations[control]);
    this.roms = control === 'rom' ? new RouteRoms(simulation, routers) : undefined;
    this.state = state.int32(routers.length, Step.Poll);
    this.lookedUp = state.int32(routers.length, -1);
    this.found = state.int32(routers.length, -1);
    this.polled = state.int32(routers.length);
    this.polled.set(routers.map((router) => wiring.ports(router) - 1));
    this.actsAt = state.float64(routers.length, this.durations[Step.Poll] - 1);
    this.stalls = new StallReporter(simulation);
    this.enter = simulation.emitter(ControllerEvents.enter);
    this.refuse = simulation.emitter(ControllerEvents.refuse);
    this.unlock = simulation.emitter(ControllerEvents.unlock);
  }

  override receive(lane: number, flit: number): void {
    const unit = this.simulation.lanes[(lane << Lane.Shift) | Lane.Unit];
    if (!this.work.has(unit)) this.wake(unit);
    super.receive(lane, flit);
  }

  readonly step = (): void => {
    const { work, actsAt, state, stalls, durations, enter } = this;
    const { cycle } = this.simulation;
    const watched = stalls.stall.on;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const served = watched ? this.noteContenders(unit) : -1;
      if (actsAt[unit] <= cycle) {
        const next = (state[unit] = this.act(unit));
        actsAt[unit] = cycle + durations[next];
        if (enter.on) enter.with(next).atRouter(this.routers[unit], this.polled[unit], -1);
      }
      if (watched) this.reportStalls(unit, served);
    }
  };

  override input(lane: number): Queue {
    return new PolledInput(this, lane);
  }

  /** The port that the controller is at when this cycle ends. */
  polledPort(unit: number): number {
    const { wiring, cycle } = this.simulation;
    const missed = this.work.has(unit) ? 0 : this.pollsBefore(unit, cycle + 1);
    return (this.polled[unit] + missed) % wiring.ports(this.routers[unit]);
  }

  /** An empty router is not visited. Without bursts its counter has run on meanwhile. */
  private wake(unit: number): void {
    const { wiring, cycle } = this.simulation;
    const poll = this.durations[Step.Poll];
    if (this.burst) {
      this.actsAt[unit] = cycle + poll - 1;
      return;
    }
    const missed = this.pollsBefore(unit, cycle);
    this.polled[unit] = (this.polled[unit] + missed) % wiring.ports(this.routers[unit]);
    this.actsAt[unit] += missed * poll;
  }

  private pollsBefore(unit: number, cycle: number): number {
    return this.burst ? 0 : Math.max(0, Math.ceil((cycle - this.actsAt[unit]) / this.durations[Step.Poll]));
  }

  private laneOf(unit: number): number {
    return this.firstLane[unit] + this.polled[unit];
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

  private readonly poll = (unit: number): Step => {
    const { wiring, buffers } = this.simulation;
    const { polled } = this;
    const ports = wiring.ports(this.routers[unit]);
    do {
      polled[unit] = polled[unit] + 1 === ports ? 0 : polled[unit] + 1;
      if (buffers.occupancy(this.laneOf(unit)) > 0) return Step.Read;
    } while (this.burst);
    return Step.Poll;
  };

  private readonly lock = (unit: number, lane: number): Step => {
    const { simulation } = this;
    const { buffers, routes, packets, flits } = simulation;
    if (buffers.held(lane) >= 0) return Step.Send;
    const head = buffers.front(lane);
    if (!route(simulation, lane, head, this.roms?.lookUp)) return Step.Poll;
    this.lookedUp[unit] = packets.heading[flits.packetOf(head)];
    this.found[unit] = routes.outputOf(lane);
    const to = freeLane(simulation, lane, 0);
    if (to < 0) return this.keep(lane);
    routes.acquire(lane, head, to);
    return Step.Send;
  };

  private readonly send = (unit: number, lane: number): Step => {
    const { buffers, fabric, routes } = this.simulation;
    const to = buffers.held(lane);
    if (fabric.credits(to) <= 0) return this.keep(lane);
    if (!this.isClear(to, 0)) return Step.Send;
    const flit = this.takeInput(lane);
    this.dispatch(unit, to, flit, 0);
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (!(flit & TAIL)) return this.burst && buffers.occupancy(lane) > 0 ? Step.Send : Step.Poll;
    if (this.unlock.on) this.unlock.with(routes.outputOf(lane)).atInput(lane, flit);
    routes.release(lane);
    return Step.Poll;
  };

  private keep(lane: number): Step {
    const { buffers, routes } = this.simulation;
    if (this.refuse.on) this.refuse.with(routes.outputOf(lane)).atInput(lane, buffers.front(lane));
    return Step.Poll;
  }

  /** Returns the lane that the controller is serving, or -1. */
  private noteContenders(unit: number): number {
    const { wiring, buffers, routes } = this.simulation;
    const lanes = wiring.inputLanes(this.routers[unit]);
    this.stalls.before(lanes.filter((lane) => buffers.occupancy(lane) > 0 && routes.outputOf(lane) >= 0));
    return this.state[unit] === Step.Poll ? -1 : this.laneOf(unit);
  }

  private reportStalls(unit: number, served: number): void {
    this.stalls.after((lane) => lane === served && this.state[unit] !== Step.Poll);
  }
}

class PolledInput extends BankInput<StateMachineBank> {
  override wait(): Wait | undefined {
    const wait = super.wait();
    if (!wait || wait.stuck || wait.reason === 'credit' || wait.reason === 'fault') return wait;
    const unit = this.bank.simulation.wiring.unit[this.router];
    const input = this.bank.portName(this.router, this.bank.polledPort(unit));
    const state = stateNames[this.bank.state[unit]];
    return passing('controller', `the controller, which is in state ${state} at ${input}`);
  }
}
