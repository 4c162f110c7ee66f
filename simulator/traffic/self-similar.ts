// The sum of several on/off streams whose bursts and pauses have Pareto lengths.
import { geometric } from '../kernel/random.ts';
import type { Cursor, Process } from './processes.ts';

export interface Bursts {
  readonly burst_duration: number;
  readonly pause_duration: number;
  readonly burst_shape: number;
  readonly pause_shape: number;
  readonly streams: number;
}

/** No run gets this far. Far beyond it, a short length would be lost in rounding. */
const HORIZON = 2 ** 40;

class Pareto {
  private readonly least: number;

  constructor(
    private readonly mean: number,
    private readonly shape: number,
  ) {
    this.least = (mean * (shape - 1)) / shape;
  }

  length(draw: number): number {
    return this.least * draw ** (-1 / this.shape);
  }

  /** What is left of the period that a random moment falls in. Starting so, the mean rate holds from cycle 0. */
  rest(draw: number): number {
    const { least, mean, shape } = this;
    return draw * mean < least ? draw * mean : least * (shape * (1 - draw)) ** (-1 / (shape - 1));
  }
}

/** Its memory counts the bursts begun, and then has the end of each stream's burst, or minus that of its pause. */
export class SelfSimilar implements Process {
  readonly memorySize: number;
  private readonly on: Pareto;
  private readonly off: Pareto;

  /** `peak` is the chance of a packet while all streams are in a burst. */
  constructor(
    private readonly peak: number,
    private readonly settings: Bursts,
  ) {
    this.memorySize = 1 + settings.streams;
    this.on = new Pareto(settings.burst_duration, settings.burst_shape);
    this.off = new Pareto(settings.pause_duration, settings.pause_shape);
  }

  first(cursor: Cursor, source: number): number {
    const { burst_duration: burst, pause_duration: pause } = this.settings;
    const { random } = cursor;
    const memory = this.memoryOf(cursor, source);
    for (let stream = 1; stream < memory.length; stream++) {
      const on = random.next(source) < burst / (burst + pause);
      memory[stream] = on ? this.on.rest(random.next(source)) : -this.off.rest(random.next(source));
      if (on) memory[0]++;
    }
    return this.from(0, cursor, source);
  }

  next(cursor: Cursor, source: number): number {
    return this.from(cursor.time[source] + 1, cursor, source);
  }

  latestBurst({ memory }: Cursor, source: number): number {
    return memory[source * this.memorySize];
  }

  bursting(cursor: Cursor, source: number): number {
    return this.memoryOf(cursor, source)
      .subarray(1)
      .filter((end) => end > 0).length;
  }

  private memoryOf({ memory }: Cursor, source: number): Float64Array {
    return memory.subarray(source * this.memorySize, (source + 1) * this.memorySize);
  }

  private from(earliest: number, cursor: Cursor, source: number): number {
    const { random, until = HORIZON } = cursor;
    const memory = this.memoryOf(cursor, source);
    for (let time = earliest; time <= until;) {
      let bursting = 0;
      let change = Infinity;
      for (let stream = 1; stream < memory.length; stream++) {
        let end = memory[stream];
        while (Math.abs(end) <= time) {
          if (end < 0) memory[0]++;
          end =
            end < 0 ? this.on.length(random.next(source)) - end : -end - this.off.length(random.next(source));
        }
        memory[stream] = end;
        if (end > 0) bursting++;
        change = Math.min(change, Math.ceil(Math.abs(end)));
      }
      const packet = time + geometric(random.next(source), (this.peak * bursting) / this.settings.streams);
      if (packet < change) return packet;
      time = change;
    }
    return Infinity;
  }
}
