// Injection processes: when a source creates its packets. Each draws the gap to the next packet, so an idle cycle
// costs nothing. Times here count only the cycles in which the block is active.
import { defineEvent } from '../kernel/events.ts';
import { geometric, geometricOf, type RandomStreams } from '../kernel/random.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../parts/part.ts';
import { choice, fraction, integer, optional, real, setting, type ValuesOf } from '../parts/settings.ts';
import { ROUNDING } from '../rounding.ts';
import { Lottery } from './lottery.ts';
import { SelfSimilar } from './self-similar.ts';

/** A place in the packets of each source. */
export interface Cursor {
  readonly random: RandomStreams;
  /** When the packet that it stands on is created. */
  readonly time: Float64Array;
  /** The process's own state. */
  readonly memory: Float64Array;
  /** A process that sums streams follows them no further than this time, and finds no packet beyond. */
  readonly until?: number;
}

export interface Process {
  /** The time of the source's first packet. */
  first(cursor: Cursor, source: number): number;
  /** The time of the packet after the one that the cursor stands on. */
  next(cursor: Cursor, source: number): number;
  /** The numbers that it keeps in `memory` for each source, if not one. */
  readonly memorySize?: number;
  /** Where it has bursts: a number that changes whenever one has begun. */
  latestBurst?(cursor: Cursor, source: number): number;
  /** Where it sums streams: how many are in a burst at the time to which the cursor has followed them. */
  bursting?(cursor: Cursor, source: number): number;
}

export const burstStart = defineEvent(
  'burst.start',
  'nothing',
  'an open-loop source creates its first packet since a burst began',
);

const shape = real('count', 1.01, 100);

export const processSettings = {
  process: setting(
    choice({
      bernoulli: 'Every cycle has the same chance of a packet.',
      periodic: 'Even gaps. All sources create their first packet in the first cycle.',
      staggered: 'Even gaps. Each source starts at a random point of its first gap.',
      lottery:
        'In each cycle the same number of sources, drawn afresh: `rate` times the sources of the block.',
      on_off:
        'Bursts and pauses of random length, with packets only in the bursts. `rate` is the mean over both.',
      self_similar:
        'The sum of several on/off streams, whose bursts and pauses have heavy-tailed Pareto lengths.',
    }),
    'bernoulli',
    'When a source creates its packets.',
  ),
  back_to_back: optional(
    fraction,
    'that of any other cycle',
    'The chance of a packet in the cycle after one, under `bernoulli`. `rate` stays the mean.',
  ),
  burst_duration: setting(
    real('cycles', 1),
    20,
    'The mean length of a burst, under `on_off` or `self_similar`.',
    burstStart,
  ),
  pause_duration: setting(
    real('cycles', 1),
    80,
    'The mean time between bursts, under `on_off` or `self_similar`.',
  ),
  burst_shape: setting(
    shape,
    1.9,
    'The Pareto shape of bursts, under `self_similar`. Below 2 their variance is infinite.',
  ),
  pause_shape: setting(shape, 1.25, 'The Pareto shape of pauses, under `self_similar`.'),
  streams: setting(
    integer('count', 1, 64),
    16,
    'The on/off streams that each source sums, under `self_similar`.',
  ),
};

type Settings = ValuesOf<typeof processSettings>;

/** Finding a packet takes a step for each empty burst before it. */
const FEWEST_PACKETS_PER_BURST = 1e-4;

class Bernoulli implements Process {
  private readonly gap: (draw: number) => number;

  constructor(chance: number) {
    this.gap = geometricOf(chance);
  }

  first({ random }: Cursor, source: number): number {
    return this.gap(random.next(source));
  }

  next(cursor: Cursor, source: number): number {
    return cursor.time[source] + 1 + this.first(cursor, source);
  }
}

/** Bernoulli, but with another chance in the cycle after a packet. */
class Correlated extends Bernoulli {
  constructor(
    rate: number,
    private readonly again: number,
  ) {
    super(chanceAfterIdle(rate, again));
  }

  override next(cursor: Cursor, source: number): number {
    return cursor.random.next(source) < this.again ? cursor.time[source] + 1 : super.next(cursor, source) + 1;
  }
}

/** Runs of packets start as often as they end. */
function chanceAfterIdle(rate: number, again: number): number {
  return rate >= 1 && again === 1 ? 1 : (rate * (1 - again)) / (1 - rate);
}

/** Its memory is the packet's place on a line where packets lie 1 apart, so that rounding does not add up. */
class Periodic implements Process {
  constructor(
    private readonly rate: number,
    private readonly staggered: boolean,
  ) {}

  first(cursor: Cursor, source: number): number {
    cursor.memory[source] = (this.staggered ? cursor.random.next(source) : 0) - 1;
    return this.next(cursor, source);
  }

  next({ memory }: Cursor, source: number): number {
    return Math.floor(++memory[source] / this.rate + ROUNDING);
  }
}

/** A Markov chain of two states. Its memory is the first cycle after the present burst. */
class OnOff implements Process {
  private readonly chance: number;

  constructor(
    rate: number,
    private readonly settings: Settings,
  ) {
    this.chance = rateInBurst(rate, settings);
  }

  first(cursor: Cursor, source: number): number {
    const { burst_duration: burst, pause_duration: pause } = this.settings;
    const on = cursor.random.next(source) < burst / (burst + pause);
    cursor.memory[source] = on ? lasting(burst, cursor, source) : 0;
    return this.from(0, cursor, source);
  }

  next(cursor: Cursor, source: number): number {
    return this.from(cursor.time[source] + 1, cursor, source);
  }

  latestBurst({ memory }: Cursor, source: number): number {
    return memory[source];
  }

  private from(earliest: number, cursor: Cursor, source: number): number {
    const { random, memory } = cursor;
    let time = earliest + geometric(random.next(source), this.chance);
    while (time >= memory[source] && time < Infinity) {
      const start = memory[source] + lasting(this.settings.pause_duration, cursor, source);
      time += start - memory[source];
      memory[source] = start + lasting(this.settings.burst_duration, cursor, source);
    }
    return time;
  }
}

function lasting(mean: number, { random }: Cursor, source: number): number {
  return 1 + geometric(random.next(source), 1 / mean);
}

function rateInBurst(rate: number, { burst_duration: burst, pause_duration: pause }: Settings): number {
  return (rate * (burst + pause)) / burst;
}

/** `rate` is in packets per cycle. */
export function createProcess(settings: Settings, rate: number): Process {
  if (settings.process === 'bernoulli' && settings.back_to_back !== undefined)
    return new Correlated(rate, settings.back_to_back);
  if (settings.process === 'bernoulli' || rate === 0) return new Bernoulli(rate);
  if (settings.process === 'lottery') return new Lottery(rate);
  if (settings.process === 'on_off') return new OnOff(rate, settings);
  if (settings.process === 'self_similar') return new SelfSimilar(rateInBurst(rate, settings), settings);
  return new Periodic(Math.min(rate, 1), settings.process === 'staggered');
}

export function checkProcess(block: Block<typeof processSettings>, rate: number): Problem[] {
  const { settings } = block;
  if (rate > 1 + ROUNDING) {
    return [
      refuse('out-of-range', 'A source creates at most one packet in a cycle. Lower the rate.', 'rate'),
    ];
  }
  const summed = settings.process === 'self_similar';
  const bursty = summed || settings.process === 'on_off';
  const refusal = checkBackToBack(settings, rate) ?? (bursty ? checkBursts(settings, rate) : undefined);
  if (refusal) return [refusal];
  return [
    ...withoutEffect(
      block,
      bursty ? [] : ['burst_duration', 'pause_duration'],
      'only `process = on_off` and `self_similar` have bursts',
    ),
    ...withoutEffect(
      block,
      summed ? [] : ['burst_shape', 'pause_shape', 'streams'],
      'only `process = self_similar` has it',
    ),
  ];
}

function checkBackToBack({ process, back_to_back }: Settings, rate: number): Problem | undefined {
  if (back_to_back === undefined) return undefined;
  if (process !== 'bernoulli') {
    return refuse(
      'incompatible',
      '`back_to_back` needs `process = bernoulli`. Remove one of them.',
      'back_to_back',
    );
  }
  const chance = chanceAfterIdle(rate, back_to_back);
  if (chance <= 1 + ROUNDING && (chance !== 0 || rate === 0)) return undefined;
  const message = `No source has both this mean rate and this chance. ${chance === 0 ? 'Lower' : 'Raise'} \`back_to_back\`.`;
  return refuse('out-of-range', message, 'back_to_back');
}

function checkBursts(settings: Settings, rate: number): Problem | undefined {
  const peak = rateInBurst(rate, settings);
  if (peak > 1 + ROUNDING) {
    const message = `This mean takes ${peak.toPrecision(3)} packets/cycle during a burst, and a source creates at most one. Lower the rate, or lengthen the bursts.`;
    return refuse('out-of-range', message, 'rate');
  }
  const streams = settings.process === 'self_similar' ? settings.streams : 1;
  if (rate === 0 || (peak * settings.burst_duration) / streams >= FEWEST_PACKETS_PER_BURST) return undefined;
  return refuse(
    'out-of-range',
    'At this rate nearly every burst is empty. Use `process = bernoulli`.',
    'rate',
  );
}
