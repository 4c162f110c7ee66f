// A wormhole router whose arbiters are modelled wire by wire. An output's *vector* has a grant bit for each input
// and, above them, a flag that nobody asks; in a healthy arbiter it holds exactly one 1.
import { lowestBit } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import { NO_WIRE_FAULTS, sense, waitForWire, type WireFault } from '../../kernel/signals.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { Priorities } from '../allocation/allocators.ts';
import { FalseGrants } from '../control/false-grants.ts';
import { hasWireFaults } from '../control/faulty-allocator.ts';
import { CountingBank } from '../counting.ts';
import { BankInput } from '../input-queue.ts';
import { StallReporter } from '../stalls.ts';
import { checkerTree, NONE, ONE, SEVERAL } from './checker.ts';
import { alarms, CheckerEvents } from './events.ts';

/** An output's registers, and what its wires showed when it last had work. */
export const enum Register {
  /** The vector of the packet that has locked it, or 0. */
  Lock,
  /** The inputs that are next in turn. */
  Priority,
  /** What `Priority` would hold if no fault had upset it. */
  Turn,
  Requests,
  /** Those of the requests that count the most, by class and age. The turn decides among them. */
  Foremost,
  /** As the arbiter gave it. */
  Raw,
  /** As the crossbar and the checker saw it. */
  Vector,
  /** As returned to the inputs. */
  Grants,
  /** One more than an index into `alarms`, and the cycles lost, from when it holds up a flit until one leaves. */
  Alarm,
  Stalled,
  Size,
}

function arbitrate(requests: number, priority: number, ports: number): number {
  const first = requests & priority || requests;
  return first & -first || 1 << ports;
}

export class SelfCheckingBank extends CountingBank {
  readonly registers: Int32Array;
  /** By unit and output. */
  readonly blockedCycles: Float64Array;

  /** Only in the baseline, and where a wire can fail. */
  private readonly falseGrants: FalseGrants | undefined;
  /** By output of the router in hand. */
  private readonly requests: Int32Array;
  /** Its inputs whose buffer has been read in this cycle. */
  private read = 0;
  private readonly priorities: Priorities;
  private readonly stalls: StallReporter;
  private readonly events: Record<keyof typeof CheckerEvents, Emitter>;

  constructor(
    private readonly checks: boolean,
    arbiter: 'round_robin' | 'age',
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const ports = routers.length * this.maxPorts;
    this.registers = simulation.state.int32(ports * Register.Size);
    this.blockedCycles = simulation.state.float64(ports);
    this.falseGrants = !checks && hasWireFaults(simulation.model) ? new FalseGrants(simulation) : undefined;
    this.requests = new Int32Array(this.maxPorts);
    this.priorities = new Priorities(simulation, arbiter);
    this.stalls = new StallReporter(simulation);
    this.events = {
      alarm: simulation.emitter(CheckerEvents.alarm),
      retry: simulation.emitter(CheckerEvents.retry),
      outOfTurn: simulation.emitter(CheckerEvents.outOfTurn),
      lock: simulation.emitter(CheckerEvents.lock),
      unlock: simulation.emitter(CheckerEvents.unlock),
    };
  }

  faultsAt(router: number, port: number): readonly WireFault[] {
    return this.simulation.faults?.signals.active(router, port) ?? NO_WIRE_FAULTS;
  }

  upset(router: number, output: number, fault: WireFault): void {
    const at = this.slot(router, output) * Register.Size + Register.Priority;
    this.registers[at] = sense([fault], 'priority', this.registers[at]);
  }

  override receive(lane: number, flit: number): void {
    if (!this.falseGrants?.swallows(lane, flit)) super.receive(lane, flit);
  }

  override input(lane: number): Queue {
    return new CheckedQueue(this, lane);
  }

  step(): void {
    for (let unit = this.work.next(0); unit >= 0; unit = this.work.next(unit + 1)) this.stepRouter(unit);
  }

  metrics(): Record<string, number> {
    return { blocked_cycles: this.blockedCycles.reduce((sum, cycles) => sum + cycles, 0) };
  }

  /** The wait of the routed flit at the front of a lane, if faults at its output keep it from there. */
  waitForOutput(lane: number): Wait | undefined {
    const { simulation, registers } = this;
    const { wiring, routes } = simulation;
    const [router, output, own] = [wiring.router[lane], routes.outputOf(lane), 1 << wiring.port[lane]];
    const faults = this.faultsAt(router, output);
    const at = this.slot(router, output) * Register.Size;
    const [lock, ports] = [registers[at + Register.Lock], wiring.ports(router)];
    if (faults.length === 0 || (lock !== 0 && lock !== own)) return undefined;
    // An arbiter whose winner cannot leave keeps its priority, and so that winner.
    const asks = registers[at + Register.Requests] & own;
    const winner =
      lock ||
      (asks ? arbitrate(registers[at + Register.Foremost], registers[at + Register.Priority], ports) : own);
    for (const driven of [own, winner]) {
      const vector = sense(faults, lock ? 'lock' : 'grant', driven);
      const alarm = this.alarmOf(vector, ports, faults);
      if (alarm < 0 && vector & driven) continue;
      const wait = waitForWire(simulation, router, output, faults);
      return alarm < 0 ? wait : { ...wait, wants: `${wait.wants}, so its checker shows ${alarms[alarm]}` };
    }
    return undefined;
  }

  private stepRouter(unit: number): void {
    const { requests, stalls, simulation } = this;
    const { wiring, lanes, routes, faults } = simulation;
    const router = this.routers[unit];
    const base = wiring.firstInputLane[router];
    const ports = wiring.firstInputLane[router + 1] - base;
    const contenders: number[] | undefined = stalls.stall.on ? [] : undefined;
    let wanted = 0;
    for (let input = 0; input < ports; input++) {
      const lane = base + input;
      const at = lane << Lane.Shift;
      if (lanes[at | Lane.Occupancy] === 0) continue;
      if (lanes[at | Lane.Output] < 0 && !routes.compute(lane, simulation.buffers.front(lane))) continue;
      const output = lanes[at | Lane.Output];
      wanted |= 1 << output;
      if (lanes[at | Lane.Held] < 0 && this.canEnter(lane)) requests[output] |= 1 << input;
      contenders?.push(lane);
    }
    if (contenders) stalls.before(contenders);
    this.read = 0;
    const struck = faults?.signals.struck(router);
    for (let outputs = struck ? (1 << ports) - 1 : wanted; outputs !== 0; outputs &= outputs - 1) {
      const output = lowestBit(outputs);
      const active = struck ? this.faultsAt(router, output) : NO_WIRE_FAULTS;
      const needed = ((wanted >> output) & 1) === 1;
      if (needed || active.length > 0) this.stepOutput(unit, output, base, ports, active, needed);
      requests[output] = 0;
    }
    if (contenders) stalls.after(() => false);
  }

  private canEnter(lane: number): boolean {
    const { routes } = this.simulation;
    const way = routes.selected(lane);
    return routes.available(routes.kept[way + Kept.FirstLane], Math.max(1, routes.kept[way + Kept.Needed]));
  }

  private stepOutput(
    unit: number,
    output: number,
    base: number,
    ports: number,
    faults: readonly WireFault[],
    wanted: boolean,
  ): void {
    const { registers } = this;
    const at = (unit * this.maxPorts + output) * Register.Size;
    const lock = registers[at + Register.Lock];
    const requests = (registers[at + Register.Requests] = this.requests[output]);
    const foremost = (registers[at + Register.Foremost] = this.priorities.equal
      ? requests
      : this.foremost(base, requests));
    const fresh = arbitrate(foremost, registers[at + Register.Priority], ports);
    const driven = lock || fresh;
    const sound = faults.length === 0;
    const raw = (registers[at + Register.Raw] = sound ? fresh : sense(faults, 'grant', fresh));
    const vector = (registers[at + Register.Vector] =
      lock === 0 ? raw : sound ? lock : sense(faults, 'lock', lock));
    const alarm = sound ? -1 : this.alarmOf(vector, ports, faults);
    const grants = (registers[at + Register.Grants] = alarm < 0 ? vector & ((1 << ports) - 1) : 0);
    if (alarm >= 0) return this.block(unit, output, alarm, wanted);

    const sent = grants & driven ? this.forward(unit, base, lowestBit(driven), at) : -1;
    if (sound) return;
    if (sent >= 0 && sent & HEAD) {
      const stuck = faults.filter(({ effect }) => effect !== 'invert');
      registers[at + Register.Priority] = sense(stuck, 'priority', registers[at + Register.Priority]);
    }
    for (let others = grants & ~driven & ~this.read; others !== 0; others &= others - 1)
      this.grantFalsely(unit, base, lowestBit(others), sent);
  }

  private foremost(base: number, requests: number): number {
    let [inputs, highest] = [0, -Infinity];
    for (let rest = requests; rest !== 0; rest &= rest - 1) {
      const priority = this.priorities.atFront(base + lowestBit(rest));
      if (priority > highest) [inputs, highest] = [0, priority];
      if (priority === highest) inputs |= rest & -rest;
    }
    return inputs;
  }

  /** An index into `alarms`, or -1 if the vector passes. */
  private alarmOf(vector: number, ports: number, faults: readonly WireFault[]): number {
    const root = this.checks ? checkerTree(vector, ports + 1, faults).at(-1) : ONE;
    return root === ONE ? -1 : root === SEVERAL ? 0 : root === NONE ? 1 : 2;
  }

  private block(unit: number, output: number, alarm: number, wanted: boolean): void {
    const { registers, events } = this;
    const slot = unit * this.maxPorts + output;
    const at = slot * Register.Size;
    if (wanted) {
      registers[at + Register.Alarm] = alarm + 1;
      registers[at + Register.Stalled]++;
      this.blockedCycles[slot]++;
    }
    if (events.alarm.on)
      events.alarm.with(alarm, registers[at + Register.Stalled]).atRouter(this.routers[unit], output, -1);
  }

  /** Sends the front flit of an input through the output whose registers are `at`. Returns it, or -1. */
  private forward(unit: number, base: number, input: number, at: number): number {
    const { registers, events } = this;
    const { buffers, routes, fabric } = this.simulation;
    const lane = base + input;
    if (buffers.occupancy(lane) === 0 || (this.read >> input) & 1) return -1;
    const flit = buffers.front(lane);
    const to = flit & HEAD ? routes.kept[routes.selected(lane) + Kept.FirstLane] : buffers.held(lane);
    if (fabric.credits(to) <= 0 || !fabric.clearIn(to, 1)) return -1;
    if (flit & HEAD) this.lock(lane, input, flit, to, at);
    this.read |= 1 << input;
    this.work.remove(unit);
    this.takeInput(lane);
    fabric.sendQueued(to, flit, 1);
    if (flit & TAIL) {
      routes.release(lane);
      registers[at + Register.Lock] = 0;
      if (events.unlock.on) events.unlock.atOutput(to, flit);
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (registers[at + Register.Alarm] === 0) return flit;
    if (events.retry.on) events.retry.atInput(lane, flit);
    registers[at + Register.Alarm] = registers[at + Register.Stalled] = 0;
    return flit;
  }

  private lock(lane: number, input: number, head: number, to: number, at: number): void {
    const { registers, events } = this;
    const { routes, wiring } = this.simulation;
    const ports = wiring.ports(wiring.router[lane]);
    const fair = arbitrate(registers[at + Register.Foremost], registers[at + Register.Turn], ports);
    routes.acquire(lane, head, to);
    registers[at + Register.Lock] = 1 << input;
    registers[at + Register.Priority] = registers[at + Register.Turn] = (-2 << input) & ((1 << ports) - 1);
    if (events.lock.on) events.lock.atOutput(to, head);
    if (events.outOfTurn.on && fair !== 1 << input) events.outOfTurn.atInput(lane, head);
  }

  private grantFalsely(unit: number, base: number, input: number, sent: number): void {
    if (!this.falseGrants || this.simulation.buffers.occupancy(base + input) === 0) return;
    this.read |= 1 << input;
    for (let flits = this.falseGrants.merge(base + input, sent); flits > 0; flits--) this.work.remove(unit);
  }
}

class CheckedQueue extends BankInput<SelfCheckingBank> {
  override wait(): Wait | undefined {
    const routed = this.occupancy > 0 && this.bank.simulation.routes.outputOf(this.lane) >= 0;
    return (routed ? this.bank.waitForOutput(this.lane) : undefined) ?? super.wait();
  }
}
