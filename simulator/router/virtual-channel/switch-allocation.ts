// Matches a router's inputs to its outputs, anew for each flit.
import { type BitRows, lowestBit } from '../../kernel/bits.ts';
import { Lane } from '../../kernel/lanes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { createAllocator, PRIORITY_SPAN } from '../allocation/allocators.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import type { VirtualChannelBank } from './bank.ts';
import { Crossbar } from './crossbar.ts';
import type { SlowStage } from './stage.ts';
import { SwitchShortcut } from './switch-shortcut.ts';

export class SwitchAllocation {
  readonly slow: SlowStage | undefined;

  private readonly simulation: Simulation;
  private readonly crossbar: Crossbar;
  private readonly allocator: Allocator;
  private readonly shortcut: SwitchShortcut | undefined;
  private readonly requests = new Requests();
  /** Picks among the VCs of one crossbar input that want the same output. */
  private readonly vcTurns: RoundRobin;
  private readonly crossbarInputs: number;
  /** The input VCs of the router in hand that have a flit and a credit. */
  private readonly ready: Int32Array;
  /** The held connections of the router in hand. */
  private readonly holds = new Requests();
  /** The winners of slow batches that end in this step. */
  private readonly due: BitRows;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, maxPorts } = bank;
    const { vcs, input_speedup, output_speedup, switch_allocator, switch_iterations, arbiter } = settings;
    const units = bank.routers.length;
    this.simulation = simulation;
    this.crossbar = new Crossbar(bank);
    this.slow = bank.createStage(settings.switch_delay);
    this.due = bank.createMask();
    this.crossbarInputs = maxPorts * input_speedup;
    const size = { units, inputs: this.crossbarInputs, outputs: maxPorts * output_speedup };
    this.allocator = createAllocator(simulation.state, size, switch_allocator, arbiter, switch_iterations);
    this.vcTurns = new RoundRobin(simulation.state, units * this.crossbarInputs, maxPorts * vcs);
    this.ready = new Int32Array(maxPorts * vcs);
    const plain = !bank.screen && !this.slow && !settings.hold_switch && input_speedup * output_speedup === 1;
    const arbiters = plain ? this.allocator.arbiters : undefined;
    this.shortcut = arbiters && new SwitchShortcut(bank, this.crossbar, arbiters, this.vcTurns, this.ready);
  }

  /** `stepsLeft` more steps of the pipeline follow in this cycle. */
  allocate(stepsLeft: number): void {
    const { summary } = this.bank.needSwitch;
    const { speculating } = this.bank.vcAllocation;
    this.crossbar.stepsLeft = stepsLeft;
    for (let group = 0; group < summary.length; group++) {
      const eager = speculating ? speculating.summary[group] : 0;
      for (let units = summary[group] | eager; units !== 0; units &= units - 1) {
        const unit = (group << 5) + lowestBit(units);
        this.allocateAt(unit, (eager & (1 << unit)) !== 0 ? speculating : undefined);
      }
    }
    if (this.slow) this.finishBatches(this.slow);
  }

  private allocateAt(unit: number, speculating: BitRows | undefined): void {
    const { ready, shortcut } = this;
    const { needSwitch } = this.bank;
    const { bits, words } = needSwitch;
    const { lanes } = this.simulation;
    const base = this.bank.firstLane[unit];
    let count = 0;
    let inputs = 0;
    let outputs = 0;
    let shared = 0;
    for (let word = 0; word < words; word++) {
      for (let waiting = bits[unit * words + word]; waiting !== 0; waiting &= waiting - 1) {
        const input = (word << 5) + lowestBit(waiting);
        const at = (base + input) << Lane.Shift;
        if (lanes[(lanes[at | Lane.Held] << Lane.Shift) | Lane.Credits] <= 0) continue;
        // Ports 32 apart share a bit, which only costs them the shortcut.
        const from = 1 << lanes[at | Lane.Port];
        const to = 1 << lanes[at | Lane.Output];
        shared |= (inputs & from) | (outputs & to);
        inputs |= from;
        outputs |= to;
        ready[count++] = input;
      }
    }
    if (shortcut === undefined || speculating !== undefined) this.contest(unit, base, count, speculating);
    else if (shared === 0) shortcut.grantAll(unit, base, count);
    else if (shortcut.settlesConflicts) shortcut.takeTurns(unit, base, count);
    else this.contest(unit, base, count, undefined);
    needSwitch.tidy(unit);
  }

  private contest(unit: number, base: number, count: number, speculating: BitRows | undefined): void {
    const { requests, ready, slow, bank } = this;
    const { holding } = this.crossbar;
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
      else if (!speculating || this.usable(unit, base, input))
        this.crossbar.traverse(unit, base + input, input);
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
  private usable(unit: number, base: number, input: number): boolean {
    const { fabric, buffers } = this.simulation;
    const { needSwitch, vcAllocation } = this.bank;
    const fresh = vcAllocation.winners.has(unit, input);
    if (!(fresh || needSwitch.has(unit, input)) || fabric.credits(buffers.held(base + input)) <= 0)
      return false;
    if (fresh) {
      vcAllocation.winners.clear(unit, input);
      needSwitch.set(unit, input);
    }
    return true;
  }

  private finishBatches(slow: SlowStage): void {
    const { due, bank } = this;
    slow.finish(this.simulation.cycle, due);
    due.forEach((unit, input) => {
      const base = bank.firstLane[unit];
      if (this.usable(unit, base, input)) this.crossbar.traverse(unit, base + input, input);
      due.clear(unit, input);
      due.tidy(unit);
    });
  }

  /** A holder with no credit loses its hold, and its ports stay unused for the cycle. */
  private serveHolds(unit: number, base: number, holding: BitRows): void {
    const { holds, crossbar } = this;
    holds.count = 0;
    for (let input = holding.next(unit, 0); input >= 0; input = holding.next(unit, input + 1)) {
      holding.clear(unit, input);
      holds.add(crossbar.inputOf(base + input), crossbar.outputOf(base + input), input, 0, 0);
      if (this.usable(unit, base, input)) crossbar.traverse(unit, base + input, input);
    }
  }

  private isHeld(from: number, to: number): boolean {
    const { count, input, output } = this.holds;
    for (let i = 0; i < count; i++) if (input[i] === from || output[i] === to) return true;
    return false;
  }
}
