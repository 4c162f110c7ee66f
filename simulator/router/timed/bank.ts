// A wormhole router whose three elements each hold a flit for as many cycles as their delay takes. The crossbar
// drives the link, so its last cycle is the flit's first on the link.
import { oneOf, type ValueType } from '../../inspect/values.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing } from '../../kernel/waits.ts';
import { Wheel } from '../../kernel/wheel.ts';
import { defaultsOf, type ValuesOf } from '../../parts/settings.ts';
import { BankInput } from '../input-queue.ts';
import type { arbiter } from '../settings.ts';
import { wormhole, WormholeBank } from '../wormhole.ts';
import { cyclesOf, type Design, drawDelays, elements } from './chip.ts';

export const time: ValueType = { kind: 'number', dimension: 'time' };

const details = {
  element: { type: oneOf(elements), doc: 'Which element.' },
  delay: { type: time, doc: 'Its delay in this router.' },
};
export const elementEnter = defineEvent(
  'element.enter',
  'flit',
  'a flit enters an input buffer, the switch allocator or the crossbar',
  details,
);
export const timingViolation = defineEvent(
  'timing.violation',
  'flit',
  'a flit enters an element whose delay is longer than the clock period',
  details,
);

const [BUFFER, ALLOCATOR, CROSSBAR] = elements.keys();

export class TimedBank extends WormholeBank {
  /** By unit and element. */
  readonly delays: readonly (readonly number[])[];
  private readonly cycles: readonly (readonly number[])[];
  /** By unit and port: when the input's front flit may enter the allocator, and when one for the output may. */
  private readonly inputAt: Float64Array;
  private readonly outputAt: Float64Array;
  /** Pairs of an input lane and its flit, at the cycle in which the flit enters the crossbar. */
  private readonly allocating: Wheel;
  private readonly counts: { violations: number };
  private readonly enter: Emitter;
  private readonly violation: Emitter;

  constructor(
    settings: ValuesOf<{ arbiter: typeof arbiter }>,
    readonly designs: readonly Design[],
    readonly period: number,
    simulation: Simulation,
  ) {
    const routers = designs.map(({ router }) => router);
    super({ ...defaultsOf(wormhole.settings), ...settings }, routers, simulation);
    const { state, seed } = simulation;
    this.delays = drawDelays(designs, seed);
    this.cycles = this.delays.map((delays) => delays.map((delay) => cyclesOf(delay, period)));
    this.crossing.set(this.cycles.map((cycles) => cycles[ALLOCATOR] + cycles[CROSSBAR] - 1));
    this.inputAt = state.float64(routers.length * this.maxPorts);
    this.outputAt = state.float64(routers.length * this.maxPorts);
    this.allocating = state.add(new Wheel());
    this.counts = state.add({ violations: 0 });
    this.enter = simulation.emitter(elementEnter);
    this.violation = simulation.emitter(timingViolation);
  }

  override receive(lane: number, flit: number): void {
    const { wiring, buffers, cycle } = this.simulation;
    const unit = wiring.unit[wiring.router[lane]];
    if (buffers.occupancy(lane) === 0) {
      const input = unit * this.maxPorts + wiring.port[lane];
      this.inputAt[input] = Math.max(this.inputAt[input], cycle + this.cycles[unit][BUFFER]);
    }
    super.receive(lane, flit);
    this.entered(BUFFER, lane, flit);
  }

  override input(lane: number): Queue {
    return new TimedInput(this, lane);
  }

  /** The slow element that the front flit of `lane` is waiting out, if any. */
  slowElementAt(lane: number): string | undefined {
    const { wiring, routes, buffers, cycle } = this.simulation;
    const unit = wiring.unit[wiring.router[lane]];
    const cycles = this.cycles[unit];
    const first = unit * this.maxPorts;
    const atInput = this.inputAt[first + wiring.port[lane]] > cycle;
    if (atInput && cycles[BUFFER] > 1) return elements[BUFFER];
    const atOutput = buffers.held(lane) >= 0 && this.outputAt[first + routes.outputOf(lane)] > cycle;
    const slow = [ALLOCATOR, CROSSBAR].find((element) => cycles[element] > 1);
    return (atInput || atOutput) && slow !== undefined ? elements[slow] : undefined;
  }

  override step(): void {
    const { cycle } = this.simulation;
    const due = this.allocating.slot(cycle);
    for (let i = 1; i < due[0]; i += 2) this.entered(CROSSBAR, due[i], due[i + 1]);
    this.allocating.clear(cycle);
    super.step();
  }

  jointMetrics(all: readonly TimedBank[]): Record<string, number> {
    const slow = all.reduce((sum, bank) => sum + bank.slowElements(), 0);
    return {
      slow_elements: slow,
      timing_violations: all.reduce((sum, bank) => sum + bank.counts.violations, 0),
      timing_met: Number(slow === 0),
      clock_period: this.period,
    };
  }

  protected override prepare(unit: number, lane: number, input: number): boolean {
    return this.isBuffered(unit, input) && super.prepare(unit, lane, input);
  }

  protected override forward(unit: number, lane: number, input: number): boolean {
    const { buffers, routes, cycle } = this.simulation;
    const output = unit * this.maxPorts + routes.outputOf(lane);
    const flit = buffers.front(lane);
    if (!this.isBuffered(unit, input) || cycle < this.outputAt[output]) return false;
    if (!super.forward(unit, lane, input)) return false;
    // An element takes the next flit on the same path only when this one has left it.
    const cycles = this.cycles[unit];
    this.outputAt[output] = cycle + Math.max(cycles[ALLOCATOR], cycles[CROSSBAR]);
    this.inputAt[unit * this.maxPorts + input] = Math.max(this.outputAt[output], cycle + cycles[BUFFER]);
    this.allocating.add(cycle, cycles[ALLOCATOR], lane, flit);
    this.entered(ALLOCATOR, lane, flit);
    return true;
  }

  private isBuffered(unit: number, input: number): boolean {
    return this.simulation.cycle >= this.inputAt[unit * this.maxPorts + input];
  }

  private slowElements(): number {
    return this.cycles.flat().filter((cycles) => cycles > 1).length;
  }

  private entered(element: number, lane: number, flit: number): void {
    const { wiring } = this.simulation;
    const unit = wiring.unit[wiring.router[lane]];
    if (this.enter.on) this.enter.with(element, this.delays[unit][element]).atInput(lane, flit);
    if (this.cycles[unit][element] === 1) return;
    this.counts.violations++;
    if (this.violation.on) this.violation.with(element, this.delays[unit][element]).atInput(lane, flit);
  }
}

class TimedInput extends BankInput<TimedBank> {
  override wait(): Wait | undefined {
    const wait = super.wait();
    const element = wait && !wait.stuck ? this.bank.slowElementAt(this.lane) : undefined;
    return element ? passing('element', `the ${element}, which is slower than the clock`) : wait;
  }
}
