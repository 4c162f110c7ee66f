// A wormhole router whose arbiters are modelled wire by wire. An output's *vector* has a grant bit for each input
// and, above them, a flag that nobody asks; in a healthy arbiter it holds exactly one 1.
import { oneOf } from '../../inspect/values.ts';
import { lowestBit } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import { NO_WIRE_FAULTS, sense, type WireFault } from '../../kernel/signals.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { CountingBank } from '../counting.ts';
import { InputQueue } from '../input-queue.ts';
import { StallReporter } from '../stalls.ts';
import { checkerTree, NONE, ONE, SEVERAL } from './checker.ts';

export const alarms = ['several_grants', 'no_grant', 'checker_fault'] as const;

export const CheckerEvents = {
  alarm: defineEvent('checker.alarm', 'nothing', "an output's checker blocks a cycle", {
    cause: { type: oneOf(alarms), doc: 'What its root showed.' },
  }),
  retry: defineEvent('checker.retry', 'flit', 'a flit leaves by an output that was blocked before'),
  outOfTurn: defineEvent('arbiter.misorder', 'flit', 'a head wins out of turn, which no checker can see'),
  merge: defineEvent(
    'crossbar.merge',
    'flit',
    'an unchecked false grant takes a flit out of its buffer, and it is lost',
  ),
};

/** An output's registers, and what its wires showed when it last had work. */
export const enum Register {
  /** The vector of the packet that has locked it, or 0. */
  Lock,
  /** The inputs that are next in turn. */
  Priority,
  Requests,
  /** As the crossbar and the checker saw it. */
  Vector,
  /** As returned to the inputs. */
  Grants,
  /** One more than an index into `alarms`, while it is blocked. */
  Alarm,
  Size,
}

export class SelfCheckingBank extends CountingBank {
  readonly registers: Int32Array;
  /** By unit and output. */
  readonly blockedCycles: Float64Array;

  /** By unit and input: whether the rest of its front packet is being thrown away. */
  private readonly discarding: Int32Array;
  private readonly requests: Int32Array;
  /** The inputs of the router in hand whose buffer has been read in this cycle. */
  private read = 0;
  private readonly stalls: StallReporter;
  private readonly events: Record<keyof typeof CheckerEvents, Emitter>;

  constructor(
    private readonly checks: boolean,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state } = simulation;
    const ports = routers.length * this.maxPorts;
    this.registers = state.int32(ports * Register.Size);
    this.blockedCycles = state.float64(ports);
    this.discarding = state.int32(ports);
    this.requests = new Int32Array(this.maxPorts);
    this.stalls = new StallReporter(simulation);
    const { alarm, retry, outOfTurn, merge } = CheckerEvents;
    const emitter = simulation.emitter.bind(simulation);
    this.events = {
      alarm: emitter(alarm),
      retry: emitter(retry),
      outOfTurn: emitter(outOfTurn),
      merge: emitter(merge),
    };
    if (!checks) simulation.requireData();
  }

  slot(router: number, port: number): number {
    return this.simulation.wiring.unit[router] * this.maxPorts + port;
  }

  faultsAt(router: number, port: number): readonly WireFault[] {
    return this.simulation.faults?.signals.active(router, port) ?? NO_WIRE_FAULTS;
  }

  override input(lane: number): Queue {
    return new CheckedQueue(this, lane);
  }

  step(): void {
    for (let unit = this.work.next(0); unit >= 0; unit = this.work.next(unit + 1))
      this.stepRouter(this.routers[unit]);
  }

  metrics(): Record<string, number> {
    return { blocked_cycles: this.blockedCycles.reduce((sum, cycles) => sum + cycles, 0) };
  }

  /** Why the front flit of a lane is not where routing would have it, if a fault is the reason. */
  faultAt(lane: number): string | undefined {
    const { wiring, routes, model } = this.simulation;
    const router = wiring.router[lane];
    if (this.discarding[this.slot(router, wiring.port[lane])])
      return 'its turn to be thrown away, since its head was lost';
    const output = routes.outputOf(lane);
    const alarm = output < 0 ? 0 : this.registers[this.slot(router, output) * Register.Size + Register.Alarm];
    if (alarm === 0 || this.faultsAt(router, output).length === 0) return undefined;
    return `the end of a fault at output ${model.topology.routers[router].ports[output]}, whose checker shows ${alarms[alarm - 1]}`;
  }

  private stepRouter(router: number): void {
    const { requests, stalls } = this;
    const { wiring, buffers, routes, faults } = this.simulation;
    const base = wiring.firstInputLane[router];
    const ports = wiring.ports(router);
    const contenders: number[] | undefined = stalls.stall.on ? [] : undefined;
    let wanted = 0;
    this.read = 0;
    requests.fill(0);
    for (let input = 0; input < ports; input++) {
      const lane = base + input;
      if (buffers.occupancy(lane) === 0) continue;
      if (this.discarding[this.slot(router, input)]) this.lose(router, input);
      else if (routes.outputOf(lane) >= 0 || routes.compute(lane, buffers.front(lane))) {
        wanted |= 1 << routes.outputOf(lane);
        if (buffers.held(lane) < 0 && this.canEnter(lane)) requests[routes.outputOf(lane)] |= 1 << input;
        contenders?.push(lane);
      }
    }
    if (contenders) stalls.before(contenders);
    for (let output = 0; output < ports; output++) {
      const active = faults ? this.faultsAt(router, output) : NO_WIRE_FAULTS;
      if ((wanted >> output) & 1 || active.length > 0) this.stepOutput(router, output, ports, active);
    }
    if (contenders) stalls.after(() => false);
  }

  private canEnter(lane: number): boolean {
    const { routes } = this.simulation;
    const way = routes.selected(lane);
    return routes.available(routes.kept[way + Kept.FirstLane], Math.max(1, routes.kept[way + Kept.Needed]));
  }

  private stepOutput(router: number, output: number, ports: number, faults: readonly WireFault[]): void {
    const { registers } = this;
    const at = this.slot(router, output) * Register.Size;
    const lock = registers[at + Register.Lock];
    const requests = this.requests[output];
    const winner = (priority: number): number =>
      1 << (requests ? lowestBit(requests & priority || requests) : ports);
    const driven = lock || winner(sense(faults, 'priority', registers[at + Register.Priority]));
    const vector = sense(faults, lock ? 'lock' : 'grant', driven);
    const root = this.checks && faults.length > 0 ? checkerTree(vector, ports + 1, faults).at(-1) : ONE;
    const grants = root === ONE ? vector & ((1 << ports) - 1) : 0;
    registers[at + Register.Requests] = requests;
    registers[at + Register.Vector] = vector;
    registers[at + Register.Grants] = grants;
    if (root !== ONE) return this.block(router, output, root === SEVERAL ? 0 : root === NONE ? 1 : 2);

    const proper = grants & driven ? lowestBit(driven) : -1;
    const fair = lock !== 0 || driven === winner(registers[at + Register.Priority]);
    const sent = proper < 0 ? -1 : this.forward(router, proper, at, fair);
    for (let others = grants & ~driven; others !== 0; others &= others - 1)
      this.merge(router, lowestBit(others), sent);
  }

  private block(router: number, output: number, alarm: number): void {
    const slot = this.slot(router, output);
    this.registers[slot * Register.Size + Register.Alarm] = alarm + 1;
    this.blockedCycles[slot]++;
    if (this.events.alarm.on) this.events.alarm.with(alarm).atRouter(router, output, -1);
  }

  /** Sends the front flit of an input through the output whose registers are `at`. Returns it, or -1. */
  private forward(router: number, input: number, at: number, fair: boolean): number {
    const { registers, events } = this;
    const { buffers, routes, fabric, wiring } = this.simulation;
    const lane = wiring.firstInputLane[router] + input;
    if (buffers.occupancy(lane) === 0 || (this.read >> input) & 1) return -1;
    const flit = buffers.front(lane);
    const to = flit & HEAD ? routes.kept[routes.selected(lane) + Kept.FirstLane] : buffers.held(lane);
    if (fabric.credits(to) <= 0 || !fabric.clearIn(to, 1)) return -1;
    if (flit & HEAD) {
      routes.acquire(lane, flit, to);
      registers[at + Register.Lock] = 1 << input;
      registers[at + Register.Priority] = (-2 << input) & ((1 << wiring.ports(router)) - 1);
      if (!fair && events.outOfTurn.on) events.outOfTurn.atInput(lane, flit);
    }
    this.take(router, input);
    fabric.sendQueued(to, flit, 1);
    if (flit & TAIL) {
      routes.release(lane);
      registers[at + Register.Lock] = 0;
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (registers[at + Register.Alarm] && events.retry.on) events.retry.atInput(lane, flit);
    registers[at + Register.Alarm] = 0;
    return flit;
  }

  /** A false grant: the input's front flit is ORed into the flit that was `sent`, if any, and is gone. */
  private merge(router: number, input: number, sent: number): void {
    const { buffers, wiring, payloads, flits, faults, routes } = this.simulation;
    const lane = wiring.firstInputLane[router] + input;
    if (buffers.occupancy(lane) === 0 || (this.read >> input) & 1) return;
    const flit = buffers.front(lane);
    if (this.events.merge.on) this.events.merge.atInput(lane, flit);
    const bits = Array.from(payloads.of(flit));
    for (let bit = 0; sent >= 0 && bit < payloads.bits; bit++) {
      if (((bits[bit >> 5] & ~payloads.of(sent)[bit >> 5]) >> bit) & 1) payloads.invert(sent, bit, 1);
    }
    if (flit & HEAD) {
      routes.forget(lane);
      return this.lose(router, input);
    }
    faults?.scoreboard.note(flits.packetOf(flit), 'corrupted');
    // Without its tail, a packet would hold the outputs ahead of it for ever. That one is only damaged.
    if ((flit & TAIL) === 0) flits.destroy(this.take(router, input));
  }

  private lose(router: number, input: number): void {
    const flit = this.take(router, input);
    this.discarding[this.slot(router, input)] = flit & TAIL ? 0 : 1;
    this.simulation.sinks.discard(flit, router, input);
  }

  private take(router: number, input: number): number {
    const { buffers, fabric, wiring } = this.simulation;
    const lane = wiring.firstInputLane[router] + input;
    this.read |= 1 << input;
    this.work.remove(wiring.unit[router]);
    fabric.release(lane, 0);
    return buffers.pop(lane);
  }
}

class CheckedQueue extends InputQueue {
  constructor(
    private readonly bank: SelfCheckingBank,
    lane: number,
  ) {
    super(bank.simulation, lane);
  }

  override wait(): Wait | undefined {
    const wants = this.occupancy > 0 ? this.bank.faultAt(this.lane) : undefined;
    return wants === undefined ? super.wait() : { reason: 'fault', wants, blockers: [], stuck: false };
  }
}
