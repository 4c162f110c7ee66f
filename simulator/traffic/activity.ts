import type { Model } from '../model.ts';
import { type Problem, refuse, warn } from '../parts/part.ts';
import { integer, optional, setting, type ValuesOf } from '../parts/settings.ts';
import { hasEndlessTraffic } from './traffic.ts';

export const activitySettings = {
  start: setting(integer('cycles', 0), 0, 'The first cycle in which it creates packets.'),
  stop: optional(integer('cycles', 1), 'never', 'The first cycle in which it no longer creates packets.'),
  period: optional(integer('cycles', 1), 'once', 'It is active from `start` to `stop` in every such period.'),
};

type Settings = ValuesOf<typeof activitySettings>;

export function checkActivity({ start, stop, period }: Settings): Problem[] {
  if (stop !== undefined && stop <= start) {
    return [refuse('out-of-range', `\`stop\` must come after \`start\`, which is cycle ${start}.`, 'stop')];
  }
  if (period !== undefined && (stop === undefined ? start >= period : stop > period)) {
    const message = '`start` and `stop` count from the beginning of each period, and must lie within it.';
    return [refuse('out-of-range', message, 'period')];
  }
  return [];
}

/** `cycle` is that of a block's first packet, and `setting` says so. */
export function checkWithinRun(cycle: number, setting: string, model: Model): Problem[] {
  const end = model.run.settings.warmup + model.run.settings.measure;
  if (cycle < end || !hasEndlessTraffic(model)) return [];
  const message = `Measurement ends in cycle ${end}, and the run soon after, so this may never be sent. Send it earlier, or raise \`measure\`.`;
  return [warn('after-run', message, setting)];
}

/** Converts between cycles and a block's own time, which runs only while the block is active. */
export class Activity {
  /** The share of all cycles in which it is active, in the long run. */
  readonly duty: number;
  private readonly start: number;
  private readonly length: number;
  private readonly period: number | undefined;

  constructor({ start, stop, period }: Settings) {
    this.start = start;
    this.length = (stop ?? period ?? Infinity) - start;
    this.period = period;
    this.duty = period === undefined ? Number(stop === undefined) : this.length / period;
  }

  /** Infinity for a time that never comes. */
  cycleAt(time: number): number {
    const { start, length, period } = this;
    if (time < length) return start + time;
    if (period === undefined || time === Infinity) return Infinity;
    return start + Math.floor(time / length) * period + (time % length);
  }

  /** The time of the first active cycle from `cycle` on. */
  timeAt(cycle: number): number {
    const { start, length, period } = this;
    const since = Math.max(0, cycle - start);
    if (period === undefined) return since;
    return Math.floor(since / period) * length + Math.min(since % period, length);
  }
}
