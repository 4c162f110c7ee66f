// Switch allocation, and what follows for each winner: it leaves its buffer, spends a credit and returns one.
import { BitRows } from '../../kernel/bits.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { createAllocator, PRIORITY_SPAN } from '../allocation/allocators.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import type { VirtualChannelBank } from './bank.ts';
import { Crossbar } from './crossbar.ts';
import type { Settings } from './settings.ts';
import { SlowStage } from './stage.ts';

export class SwitchStage {
  readonly crossbar: Crossbar;
  readonly slow: SlowStage | undefined;

  private readonly simulation: Simulation;
  private readonly settings: Settings;
  private readonly allocator: Allocator;
  private readonly requests = new Requests();
  /** Picks among the VCs of one crossbar input that want the same output. */
  private readonly vcTurns: RoundRobin;
  private readonly crossbarInputs: number;
  /** By input VC. */
  private readonly crossbarInput: Int32Array;
  /** The input VCs that keep the switch from their last flit. */
  private readonly holding: BitRows | undefined;
  /** This step's held connections, as requests. */
  private readonly holds = new Requests();

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, maxPorts } = bank;
    const { state } = simulation;
    const { vcs, input_speedup, output_speedup, switch_allocator, switch_iterations, arbiter } = settings;
    const units = bank.routers.length;
    this.simulation = simulation;
    this.settings = settings;
    this.crossbarInputs = maxPorts * input_speedup;
    this.crossbarInput = Int32Array.from(
      { length: maxPorts * vcs },
      (_, input) => Math.floor(input / vcs) * input_speedup + ((input % vcs) % input_speedup),
    );
    const size = { units, inputs: this.crossbarInputs, outputs: maxPorts * output_speedup };
    this.allocator = createAllocator(state, size, switch_allocator, arbiter, switch_iterations);
    this.vcTurns = new RoundRobin(state, units * this.crossbarInputs, maxPorts * vcs);
    this.holding = settings.hold_switch ? state.add(new BitRows(units, maxPorts * vcs)) : undefined;
    this.slow = SlowStage.of(state, units, maxPorts * vcs, settings.switch_delay);
    this.crossbar = new Crossbar(simulation, settings, bank.routers);
  }

  gather(unit: number, base: number): void {
    const { needSwitch, needVc, priorities } = this.bank;
    const { buffers, fabric, cycle } = this.simulation;
    const { speculative } = this.settings;
    this.requests.count = 0;
    if (this.holding) this.gatherHolds(unit, base, this.holding);
    if (!needSwitch.any(unit) && !(speculative && (needVc.any(unit) || this.bank.slowVc?.winners.any(unit))))
      return;
    if (this.slow && !this.slow.start(unit, cycle)) return;
    for (let input = needSwitch.next(unit, 0); input >= 0; input = needSwitch.next(unit, input + 1)) {
      const lane = base + input;
      if (fabric.credits[buffers.held[lane]] > 0) this.request(unit, lane, input, priorities.atFront(lane));
    }
    if (speculative) this.gatherSpeculative(unit, base);
  }

  allocate(unit: number, base: number): void {
    const { requests, slow } = this;
    if (this.holding) this.serveHolds(unit, base, this.holding);
    if (requests.count > 0) {
      const { input_speedup, output_speedup } = this.settings;
      const ports = this.simulation.wiring.ports(this.bank.routers[unit]);
      requests.size = ports * Math.max(input_speedup, output_speedup);
      this.allocator.allocate(unit, requests);
      for (let i = 0; i < requests.grants; i++) {
        const request = requests.granted[i];
        const input = requests.label[request];
        this.vcTurns.grant(unit * this.crossbarInputs + requests.input[request], input);
        if (slow) slow.winners.set(unit, input);
        else if (this.usable(unit, base, input, requests.output[request])) this.traverse(unit, base, input);
      }
    }
    if (slow?.end(unit, this.simulation.cycle)) this.endBatch(unit, base, slow.winners);
  }

  private crossbarOutput(lane: number): number {
    const { routes, wiring } = this.simulation;
    const speedup = this.settings.output_speedup;
    const port = routes.outputOf(lane);
    return speedup === 1 ? port : port * speedup + (wiring.port[lane] % speedup);
  }

  private request(unit: number, lane: number, input: number, priority: number): void {
    const { requests, vcTurns } = this;
    const from = this.crossbarInput[input];
    const to = this.crossbarOutput(lane);
    if (this.holding && this.blockedByHold(from, to)) return;
    for (let i = requests.count - 1; i >= 0; i--) {
      if (requests.input[i] !== from || requests.output[i] !== to) continue;
      const lead = priority - requests.inputPriority[i];
      const arbiter = unit * this.crossbarInputs + from;
      if (
        lead > 0 ||
        (lead === 0 && vcTurns.turn(arbiter, input) < vcTurns.turn(arbiter, requests.label[i]))
      ) {
        requests.label[i] = input;
        requests.inputPriority[i] = requests.outputPriority[i] = priority;
      }
      return;
    }
    requests.add(from, to, input, priority, priority);
  }

  /** A head asks, below all others, if its output has a free VC with a credit. */
  private gatherSpeculative(unit: number, base: number): void {
    const { needVc, priorities } = this.bank;
    for (let input = needVc.next(unit, 0); input >= 0; input = needVc.next(unit, input + 1)) {
      const lane = base + input;
      if (this.promising(lane)) this.request(unit, lane, input, priorities.atFront(lane) - PRIORITY_SPAN);
    }
    const allocating = this.bank.slowVc?.winners;
    for (const input of allocating?.list(unit) ?? NONE) {
      this.request(unit, base + input, input, priorities.atFront(base + input) - PRIORITY_SPAN);
    }
  }

  private promising(lane: number): boolean {
    const { routes } = this.simulation;
    for (let index = lane * routes.ways; index < (lane + 1) * routes.ways; index++) {
      if (routes.port[index] !== routes.outputOf(lane)) continue;
      for (let to = routes.firstLane[index]; to <= routes.lastLane[index]; to++) {
        if (routes.available(to, Math.max(1, routes.needed[index]))) return true;
      }
    }
    return false;
  }

  /** A speculative grant is lost unless the head has meanwhile got a VC, with a credit, at that output. */
  private usable(unit: number, base: number, input: number, output: number): boolean {
    if (!this.settings.speculative) return true;
    return this.canSend(unit, base, input) && this.crossbarOutput(base + input) === output;
  }

  private canSend(unit: number, base: number, input: number): boolean {
    const { fabric, buffers } = this.simulation;
    return this.bank.needSwitch.has(unit, input) && fabric.credits[buffers.held[base + input]] > 0;
  }

  private endBatch(unit: number, base: number, winners: BitRows): void {
    for (let input = winners.next(unit, 0); input >= 0; input = winners.next(unit, input + 1)) {
      winners.clear(unit, input);
      if (this.canSend(unit, base, input)) this.traverse(unit, base, input);
    }
  }

  private gatherHolds(unit: number, base: number, holding: BitRows): void {
    this.holds.count = 0;
    for (let input = holding.next(unit, 0); input >= 0; input = holding.next(unit, input + 1)) {
      this.holds.add(this.crossbarInput[input], this.crossbarOutput(base + input), input, 0, 0);
    }
  }

  private blockedByHold(from: number, to: number): boolean {
    const { count, input, output } = this.holds;
    for (let i = 0; i < count; i++) if (input[i] === from || output[i] === to) return true;
    return false;
  }

  /** A holder with no credit loses its hold, and the cycle. */
  private serveHolds(unit: number, base: number, holding: BitRows): void {
    for (let i = 0; i < this.holds.count; i++) {
      const input = this.holds.label[i];
      holding.clear(unit, input);
      if (this.canSend(unit, base, input)) this.traverse(unit, base, input);
    }
  }

  private traverse(unit: number, base: number, input: number): void {
    const { bank } = this;
    const { buffers, routes } = this.simulation;
    const lane = base + input;
    const to = buffers.held[lane];
    const flit = buffers.front(lane);
    const left = buffers.pop(lane);
    bank.work.remove(unit);
    this.crossbar.carry(unit, lane, flit, to);
    if ((flit & TAIL) !== 0) {
      routes.release(lane);
      bank.needSwitch.clear(unit, input);
      if (left > 0) bank.needRoute.set(unit, input);
    } else if (left === 0) bank.needSwitch.clear(unit, input);
    else this.holding?.set(unit, input);
    bank.announceGrant(lane, flit, to);
  }
}

const NONE: readonly number[] = [];
