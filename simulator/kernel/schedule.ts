// The phases of a run, and the fixed cycles at which it is judged.
import type { Deadlock, Saturation } from '../result.ts';
import { hasEndlessTraffic } from '../traffic/traffic.ts';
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

class Progress {
  phase: Phase = 'warmup';
  samples = 0;
  /** The count of cycles after which the next backlog sample is due, or the window opens. */
  nextMark = 0;
  nextSearch = FIRST_SEARCH;
  stranded = 0;
  deadlock: Deadlock | null = null;
  saturation: Saturation | null = null;
}

export class Schedule {
  readonly progress: Readonly<Progress>;
  /** Cycles to the end of measurement. Missing where all traffic is finite. */
  readonly planned: number | undefined;

  private readonly state: Progress;
  private readonly backlog: BacklogWatch;
  private readonly warmup: number;
  private readonly measure: number;
  private readonly drain: number;

  constructor(private readonly simulation: Simulation) {
    const { warmup, measure, drain } = simulation.model.run.settings;
    const endless = hasEndlessTraffic(simulation.model);
    this.progress = this.state = simulation.state.add(new Progress());
    this.backlog = new BacklogWatch(simulation);
    this.warmup = endless ? warmup : 0;
    this.measure = endless ? measure : Infinity;
    this.drain = drain ?? Math.max(DRAIN_FACTOR * measure, SHORTEST_DRAIN_LIMIT);
    this.planned = endless ? warmup + measure : undefined;
    this.state.nextMark = this.warmup;
    if (this.warmup === 0) this.startMeasuring();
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
    while (cycles >= state.nextMark) this.mark(cycles);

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
    state.phase = 'finished';
    state.nextMark = Infinity;
  }

  private search(cycles: number): void {
    const { state } = this;
    if (cycles === state.nextSearch) this.lookForKnot();
    if (state.deadlock) this.finish();
    // The cycles of a search may have been skipped, but only while the network was empty.
    const interval = Math.min(SEARCH_INTERVAL, 2 ** Math.floor(Math.log2(cycles)));
    state.nextSearch = (Math.floor(cycles / interval) + 1) * interval;
  }

  private lookForKnot(): void {
    const knot = findKnot(this.simulation);
    if (knot) this.state.deadlock = describeKnot(this.simulation, knot);
  }

  private mark(cycles: number): void {
    const { state } = this;
    if (state.phase === 'warmup') return this.startMeasuring();
    if (state.phase === 'drain') return this.giveUp();
    const saturated = this.backlog.sample();
    if (++state.samples < BACKLOG_INTERVALS) return this.planSample();
    this.setWindow(false);
    state.phase = 'drain';
    state.nextMark = cycles + this.drain;
    if (saturated) state.saturation = this.backlog.evidence();
    if (saturated || this.drain === 0) this.finish();
  }

  private startMeasuring(): void {
    this.state.phase = 'measure';
    this.setWindow(true);
    this.backlog.start();
    this.planSample();
  }

  private planSample(): void {
    const share = (this.state.samples + 1) / BACKLOG_INTERVALS;
    this.state.nextMark = this.warmup + Math.ceil(share * this.measure);
  }

  private giveUp(): void {
    const { pending } = this.simulation.statistics.window;
    if (this.planned !== undefined && this.backlog.holdsMeasuredPacket()) {
      this.state.saturation = this.backlog.evidence();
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
