import type { RandomStreams } from '../kernel/random.ts';
import { ROUNDING } from '../rounding.ts';
import type { Cursor, Process } from './processes.ts';

const ROUNDS = 6;

/** Each cycle shuffles the sources, and the first few create a packet. A source works out its own place alone. */
export class Lottery implements Process {
  constructor(private readonly rate: number) {}

  first(cursor: Cursor, source: number): number {
    return this.from(0, cursor, source);
  }

  next(cursor: Cursor, source: number): number {
    return this.from(cursor.time[source] + 1, cursor, source);
  }

  private from(earliest: number, { random, time: { length: sources } }: Cursor, source: number): number {
    const perCycle = this.rate * sources;
    const before = (time: number): number => Math.floor(time * perCycle + ROUNDING);
    for (let time = earliest; time < Number.MAX_SAFE_INTEGER;) {
      if (placeOf(source, sources, time, random) < before(time + 1) - before(time)) return time;
      // Past the cycles that have no winner.
      time = Math.max(time + 1, Math.floor((before(time + 1) + 1) / perCycle) - 1);
    }
    return Infinity;
  }
}

/** A rotation, then a swap-or-not shuffle. Its numbers come from the streams past those of the sources. */
function placeOf(source: number, sources: number, time: number, random: RandomStreams): number {
  let place = (source + Math.floor(random.at(sources, time) * sources)) % sources;
  for (let round = 1; round <= ROUNDS; round++) {
    const partner = (Math.floor(random.at(sources + round, time) * sources) + sources - place) % sources;
    if (random.at(ROUNDS + 1 + round * sources + Math.max(place, partner), time) < 0.5) place = partner;
  }
  return place;
}
