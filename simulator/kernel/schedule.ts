// The phases of a run, and the fixed cycles at which it is judged.
import type { Deadlock, Saturation } from '../result.ts';
import { hasEndlessTraffic } from '../traffic/traffic.ts';
import { Convergence } from './convergence.ts';
import { describeKnot, findKnot } from './deadlock.ts';
import { BACKLOG_INTERVALS, BacklogWatch } from './saturation.ts';
import type { Simulation } from './simulation.ts';

export const phases = ['warmup', 'measure', 'drain', 'finished'] as const;
export type Phase = (typeof phases)[number];

// Searches for deadlock start close together, so that a small example ends soon after it freezes.
const FIRST_SEARCH = 32;
const SEARCH_INTERVAL = 1024;
const DRAIN_FACTOR = 10;
const SHORTEST_DRAIN_LIMIT = 100_000;
const SETTLED_SAMPLES = 3;
/** During warm-up the means start afresh after so many samples, to forget the empty network. */
const WARMUP_MEMORY = 2;

class Progress {
  phase: Phase = 'warmup';
  /** The count of cycles after which a phase ends, or something is sampled. */
  nextMark = 0;
  /** Samples in a row that were within the tolerances. */
  settled = 0;
  nextSearch = FIRST_SEARCH;
  stranded = 0;
  deadlock: Deadlock | null = null;
  saturation: Saturation | null = null;
}

/** A stretch of the measuring window over which the backlog is watched. */
class Stretch {
  readonly watch: BacklogWatch;
  private readonly state = { start: 0, length: 0, marks: 0, saturated: false };

  constructor(simulation: Simulation) {
    this.watch = new BacklogWatch(simulation);
    simulation.state.add(this.state);
  }

  get saturated(): boolean {
    return this.state.saturated;
  }

  get nextMark(): number {
    const { start, length, marks } = this.state;
    return marks < BACKLOG_INTERVALS
      ? start + Math.ceil(((marks + 1) / BACKLOG_INTERVALS) * length)
      : Infinity;
  }

  begin(start: number, length: number): void {
    Object.assign(this.state, { start, length });
    this.watch.start();
  }

  reach(cycles: number): void {
    for (; cycles >= this.nextMark; this.state.marks++) this.state.saturated = this.watch.sample();
  }
}

export class Schedule {
  readonly progress: Readonly<Progress>;
  /** Cycles to the end of measurement, at the latest. Missing where all traffic is finite. */
  readonly planned: number | undefined;

  private readonly state: Progress;
  private readonly whole: Stretch;
  /** Only in a run that may end early. The stretch is the shortest measurement that it can have. */
  private readonly sampling: { length: number; convergence: Convergence; first: Stretch } | undefined;
  private readonly warmup: number;
  private readonly drain: number;

  constructor(private readonly simulation: Simulation) {
    const { warmup, measure, drain, sample } = simulation.model.run.settings;
    const endless = hasEndlessTraffic(simulation.model);
    this.progress = this.state = simulation.state.add(new Progress());
    this.whole = new Stretch(simulation);
    this.warmup = endless ? warmup : 0;
    this.drain = drain ?? Math.max(DRAIN_FACTOR * measure, SHORTEST_DRAIN_LIMIT);
    this.planned = endless ? warmup + measure : undefined;
    if (endless && sample !== undefined) {
      this.sampling = {
        length: sample,
        convergence: new Convergence(simulation),
        first: new Stretch(simulation),
      };
    }
    this.warmUp(0);
  }

  /** The next cycle that must be simulated even if the network is empty. */
  get due(): number {
    return this.state.nextMark - 1;
  }

  /** Ends each cycle. */
  step(): void {
    const { state, simulation } = this;
    const cycles = simulation.cycle + 1;
    if (state.phase === 'finished') return;
    if (cycles >= state.nextSearch) this.search(cycles);
    if (cycles >= state.nextMark) this.mark(cycles);

    const { pending, lastProgress } = simulation.statistics.window;
    if (state.phase === 'drain' && pending === 0) this.finish();
    else if (state.phase === 'measure' && this.planned === undefined) {
      if (pending === 0 && simulation.sources.due === Infinity) this.finish();
      else if (pending > 0 && cycles - lastProgress > Math.max(this.drain, SHORTEST_DRAIN_LIMIT))
        this.giveUp();
    }
  }

  /** Ends the run with this cycle. */
  finish(): void {
    const { state, simulation } = this;
    if (state.phase === 'finished') return;
    if (simulation.statistics.window.open) this.setWindow(false);
    if (!state.deadlock) this.lookForKnot();
    const stranded = simulation.faults?.close() ?? 0;
    // A backlog behind a fault says nothing of the network's capacity.
    if (stranded > 0 && !state.deadlock) Object.assign(state, { stranded, saturation: null });
    state.phase = 'finished';
    state.nextMark = Infinity;
  }

  private search(cycles: number): void {
    const { state } = this;
    if (cycles === state.nextSearch) this.lookForKnot();
    if (state.deadlock || (cycles === state.nextSearch && this.allAreStranded())) this.finish();
    // The cycles of a search may have been skipped, but only while the network was empty.
    const interval = Math.min(SEARCH_INTERVAL, 2 ** Math.floor(Math.log2(cycles)));
    state.nextSearch = (Math.floor(cycles / interval) + 1) * interval;
  }

  /** Whether the run is waiting only for packets that a fault will never let through. */
  private allAreStranded(): boolean {
    const { faults, statistics, sources } = this.simulation;
    const waiting = this.planned === undefined ? sources.due === Infinity : this.state.phase === 'drain';
    return waiting && faults?.stranded().measured === statistics.window.pending;
  }

  private lookForKnot(): void {
    const knot = findKnot(this.simulation);
    if (knot) this.state.deadlock = describeKnot(this.simulation, knot);
  }

  private mark(cycles: number): void {
    const { phase } = this.state;
    if (phase === 'warmup') this.warmUp(cycles);
    else if (phase === 'measure') this.measure(cycles);
    else this.giveUp();
  }

  private warmUp(cycles: number): void {
    const { state, sampling, planned = Infinity } = this;
    if (this.isWarm(cycles)) {
      state.phase = 'measure';
      this.setWindow(true);
      this.whole.begin(cycles, planned - cycles);
      sampling?.first.begin(cycles, SETTLED_SAMPLES * sampling.length);
      sampling?.convergence.restart(cycles);
      return this.planMark(cycles);
    }
    if (sampling && cycles % (WARMUP_MEMORY * sampling.length) === 0) sampling.convergence.restart(cycles);
    state.nextMark = sampling ? cycles + sampling.length : this.warmup;
  }

  private isWarm(cycles: number): boolean {
    const { sampling, planned = Infinity } = this;
    if (!sampling) return cycles >= this.warmup;
    const { warmup_latency_tolerance: latency, warmup_throughput_tolerance: throughput } =
      this.simulation.model.run.settings;
    const settled =
      cycles > 0
        ? sampling.convergence.sample(cycles, latency, throughput)
        : (latency ?? throughput) === undefined;
    return cycles >= this.warmup && (settled || cycles + sampling.length >= planned);
  }

  private measure(cycles: number): void {
    const { state, sampling, whole } = this;
    whole.reach(cycles);
    sampling?.first.reach(cycles);
    const saturated = whole.saturated || (sampling?.first.saturated ?? false);
    if (cycles !== this.planned && !this.endsEarly(cycles, saturated)) return this.planMark(cycles);
    this.setWindow(false);
    state.phase = 'drain';
    state.nextMark = cycles + this.drain;
    // The evidence gives the backlog of the latest sample.
    if (cycles !== this.planned) whole.watch.sample();
    if (saturated) state.saturation = whole.watch.evidence();
    if (saturated || this.drain === 0) this.finish();
  }

  private endsEarly(cycles: number, saturated: boolean): boolean {
    const { state, sampling } = this;
    if (!sampling || cycles % sampling.length !== 0) return false;
    const { latency_tolerance, throughput_tolerance } = this.simulation.model.run.settings;
    const settled = sampling.convergence.sample(cycles, latency_tolerance, throughput_tolerance);
    state.settled = settled ? state.settled + 1 : 0;
    // The latency of a saturated network never settles.
    return state.settled === SETTLED_SAMPLES || (saturated && latency_tolerance !== undefined);
  }

  private planMark(cycles: number): void {
    const { sampling, whole } = this;
    this.state.nextMark = sampling
      ? Math.min(
          whole.nextMark,
          sampling.first.nextMark,
          cycles + sampling.length - (cycles % sampling.length),
        )
      : whole.nextMark;
  }

  private giveUp(): void {
    const { pending } = this.simulation.statistics.window;
    if (this.planned !== undefined && this.whole.watch.holdsMeasuredPacket()) {
      this.state.saturation = this.whole.watch.evidence();
    } else this.state.stranded = pending;
    this.finish();
  }

  private setWindow(open: boolean): void {
    const { statistics, cycle } = this.simulation;
    if (open) statistics.open(cycle + 1);
    else statistics.close(cycle + 1);
    for (const part of this.simulation.runningParts()) part.window?.(open);
  }
}
