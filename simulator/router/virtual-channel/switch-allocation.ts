// Matches a router's inputs to its outputs, anew for each flit, with any allocator.
import { type BitRows, lowestBit } from '../../kernel/bits.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { createAllocator, PRIORITY_SPAN } from '../allocation/allocators.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { Crossbar } from './crossbar.ts';
import type { SlowStage, Stage } from './stage.ts';

export class SwitchAllocation implements Stage {
  readonly waiting: BitRows;
  readonly slow: SlowStage | undefined;
  /** The input VCs that keep the switch from their last flit. */
  readonly holding: BitRows | undefined;

  private readonly simulation: Simulation;
  private readonly crossbar: Crossbar;
  private readonly allocator: Allocator;
  private readonly requests = new Requests();
  /** Picks among the VCs of one crossbar input that want the same output. */
  private readonly vcTurns: RoundRobin;
  private readonly crossbarInputs: number;
  /** The input VCs of the router in hand that have a flit and a credit. */
  private readonly ready: Int32Array;
  /** The held connections of the router in hand. */
  private readonly holds = new Requests();
  /** In a speculative router, the heads that have got their VC in this step, and not the switch. */
  private readonly fresh: BitRows;

  /** `speculating` has the heads that ask for the switch while they ask for a VC. */
  constructor(
    private readonly bank: VirtualChannelBank,
    private readonly speculating: BitRows | undefined,
  ) {
    const { simulation, settings, maxPorts } = bank;
    const { vcs, input_speedup, output_speedup, switch_allocator, switch_iterations, arbiter } = settings;
    const units = bank.routers.length;
    this.simulation = simulation;
    this.crossbar = bank.crossbar;
    this.waiting = bank.createMask();
    this.holding = settings.hold_switch ? bank.createMask() : undefined;
    this.slow = bank.createStage(settings.switch_delay);
    this.fresh = bank.createMask();
    this.crossbarInputs = maxPorts * input_speedup;
    const size = { units, inputs: this.crossbarInputs, outputs: maxPorts * output_speedup };
    const allocator = createAllocator(simulation.state, size, switch_allocator, arbiter, switch_iterations);
    this.allocator = bank.wrapSwitch?.(allocator, this) ?? allocator;
    this.vcTurns = new RoundRobin(simulation.state, units * this.crossbarInputs, maxPorts * vcs);
    this.ready = new Int32Array(maxPorts * vcs);
  }

  readonly step = (): void => {
    const { bank, waiting, speculating, fresh, slow } = this;
    bank.file(bank.needSwitch, waiting);
    if (speculating) bank.file(bank.gotVc, fresh);
    for (let group = 0; group < waiting.summary.length; group++) {
      const eager = speculating ? speculating.summary[group] : 0;
      for (let units = waiting.summary[group] | eager; units !== 0; units &= units - 1) {
        const unit = (group << 5) + lowestBit(units);
        this.allocateAt(unit, (eager & (1 << unit)) !== 0 ? speculating : undefined);
      }
    }
    this.cross();
    if (slow) this.finishBatches(slow);
    for (let unit = fresh.nextRow(0); unit >= 0; unit = fresh.nextRow(unit + 1)) fresh.moveTo(waiting, unit);
  };

  private readonly allocateAt = (unit: number, speculating: BitRows | undefined): void => {
    const { ready, waiting } = this;
    const { bits, words } = waiting;
    const { fabric, buffers } = this.simulation;
    const base = this.bank.firstLane[unit];
    let count = 0;
    for (let word = 0; word < words; word++) {
      for (let inputs = bits[unit * words + word]; inputs !== 0; inputs &= inputs - 1) {
        const input = (word << 5) + lowestBit(inputs);
        if (fabric.credits(buffers.held(base + input)) > 0) ready[count++] = input;
      }
    }
    this.contest(unit, base, count, speculating);
    waiting.tidy(unit);
  };

  private contest(unit: number, base: number, count: number, speculating: BitRows | undefined): void {
    const { requests, ready, slow, holding, bank } = this;
    const open = !slow || slow.start(unit, this.simulation.cycle);
    requests.count = 0;
    if (bank.screen) count = bank.screen(unit, ready, count);
    if (holding) this.serveHolds(unit, base, holding);
    for (let i = 0; open && i < count; i++) this.request(unit, base, ready[i], 0);
    if (speculating) this.requestSpeculatively(unit, base, speculating, open);
    if (requests.count === 0) return;

    const { input_speedup, output_speedup } = bank.settings;
    requests.size =
      this.simulation.wiring.ports(bank.routers[unit]) * Math.max(input_speedup, output_speedup);
    this.allocator.allocate(unit, requests);
    for (let i = 0; i < requests.grants; i++) {
      const request = requests.granted[i];
      const input = requests.label[request];
      this.vcTurns.grant(unit * this.crossbarInputs + requests.input[request], input);
      if (slow) slow.winners.set(unit, input);
      else this.grant(unit, base, input);
    }
  }

  private request(unit: number, base: number, input: number, handicap: number): void {
    const { requests, vcTurns } = this;
    const from = this.crossbar.inputOf(base + input);
    const to = this.crossbar.outputOf(base + input);
    if (this.holds.count > 0 && this.isHeld(from, to)) return;
    const priority = this.bank.priorities.atFront(base + input) - handicap;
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

  private requestSpeculatively(unit: number, base: number, speculating: BitRows, open: boolean): void {
    for (let input = speculating.next(unit, 0); input >= 0; input = speculating.next(unit, input + 1)) {
      speculating.clear(unit, input);
      if (open) this.request(unit, base, input, PRIORITY_SPAN);
    }
    speculating.tidy(unit);
  }

  /** A speculative grant is lost unless the head has meanwhile got a VC that has a credit. */
  private grant(unit: number, base: number, input: number): void {
    const { fabric, buffers } = this.simulation;
    const mask = this.waiting.has(unit, input) ? this.waiting : this.fresh;
    if (!mask.has(unit, input) || fabric.credits(buffers.held(base + input)) <= 0) return;
    mask.clear(unit, input);
    this.crossbar.winners.add(base + input);
  }

  /** The crossbar hands back the winners that have more of their packet. */
  private cross(): void {
    const { bank, holding } = this;
    const { needSwitch } = bank;
    this.crossbar.traverse();
    const { count } = needSwitch;
    bank.file(needSwitch, this.waiting);
    if (!holding) return;
    needSwitch.count = count;
    bank.file(needSwitch, holding);
  }

  private finishBatches(slow: SlowStage): void {
    slow.finish(this.simulation.cycle, (unit, input) => this.grant(unit, this.bank.firstLane[unit], input));
    this.cross();
  }

  /** A holder with no credit loses its hold, and its ports stay unused for the cycle. */
  private serveHolds(unit: number, base: number, holding: BitRows): void {
    const { holds, crossbar } = this;
    holds.count = 0;
    for (let input = holding.next(unit, 0); input >= 0; input = holding.next(unit, input + 1)) {
      holding.clear(unit, input);
      holds.add(crossbar.inputOf(base + input), crossbar.outputOf(base + input), input, 0, 0);
      this.grant(unit, base, input);
    }
  }

  private isHeld(from: number, to: number): boolean {
    const { count, input, output } = this.holds;
    for (let i = 0; i < count; i++) if (input[i] === from || output[i] === to) return true;
    return false;
  }
}
