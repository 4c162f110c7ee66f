// Moves through a run. Every move is a job that ends in a stop, on the edge after a cycle.
import type { Compilation } from '../../server/language/index.ts';
import { findPacket } from '../../simulator/inspect/locate.ts';
import { CoreEvents, type EventFacts, type EventType } from '../../simulator/kernel/events.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';
import { type Breakpoint, type ExceptionFilter, exceptionsOf, isException } from './breakpoints.ts';
import { type DeadlockReport, reportDeadlock } from './deadlock.ts';
import { type Job, Refused } from './job.ts';
import { Journeys, stagesOf } from './journeys.ts';
import { type Hits, lastHits, type Log, NO_HITS, Scan } from './scan.ts';
import { Timeline } from './timeline.ts';

export interface Stop {
  /** For `hit`, the first hit says what kind. A stop of any reason lists the hits of its cycle. */
  readonly reason: 'entry' | 'hit' | 'step' | 'goto' | 'pause' | 'end';
  readonly cycle: number;
  readonly hits: Hits;
}

/** The focused flit. */
export interface Focus {
  readonly packet: number;
  readonly flit: number;
}

export interface Options {
  /** For checkpoints, in MB. */
  readonly memory?: number;
  readonly log?: Log;
  /** The lines that the user has added to the file while debugging. */
  readonly faults?: readonly string[];
}

const DEFAULT_MEMORY_MB = 256;
const LONGEST_REST_MS = 20;
const MOST_MARKS = 1000;

export class Debugger {
  readonly timeline: Timeline;
  readonly journeys: Journeys;
  stop: Stop = { reason: 'entry', cycle: -1, hits: NO_HITS };
  focus: Focus | undefined;
  /** The router that the network's frame shows. */
  selected: number | undefined;
  /** Known once the run has been to its end. */
  deadlock: DeadlockReport | undefined;
  /** Slows a continued run to so many cycles a second. */
  pace = Infinity;
  /** The cycles of the latest stops on a hit. */
  readonly marks = new Set<number>();

  private readonly exceptions: Breakpoint[];
  private breakpoints: readonly Breakpoint[] = [];
  private filters: readonly ExceptionFilter[] = [];
  private armed: readonly Breakpoint[] = [];

  constructor(
    readonly compilation: Compilation,
    readonly model: Model,
    private readonly options: Options = {},
  ) {
    this.timeline = new Timeline(model, (options.memory ?? DEFAULT_MEMORY_MB) * 2 ** 20);
    this.journeys = new Journeys(this.timeline);
    this.exceptions = exceptionsOf(model);
  }

  /** The present state. */
  get simulation(): Simulation {
    return this.timeline.present.simulation;
  }

  get faults(): readonly string[] {
    return this.options.faults ?? [];
  }

  /** Takes effect at once, also during a move. */
  arm(breakpoints: readonly Breakpoint[], filters: readonly ExceptionFilter[]): void {
    this.breakpoints = breakpoints;
    this.filters = filters;
    const wanted = this.exceptions.filter(({ kind }) => filters.some((filter) => filter === kind));
    this.armed = [...wanted, ...breakpoints];
  }

  /** Simulates cycle 0. */
  enter(): Job<Stop> {
    return this.forward('entry', 0);
  }

  continue(): Job<Stop> {
    return this.forward('hit', Infinity);
  }

  /** Only exceptions cut a step short: on a busy network some breakpoint is hit in nearly every cycle. */
  step(cycles: number): Job<Stop> {
    const target = this.simulation.cycle + cycles;
    return cycles > 0 ? this.forward('step', target) : this.jump('step', Math.max(0, target));
  }

  /** To the focused flit's next pipeline stage. */
  stepInto(): Job<Stop> {
    return this.stepTo(stagesOf(this.model));
  }

  /** To the focused flit's next router, or out of the network. */
  stepOut(): Job<Stop> {
    return this.stepTo([CoreEvents.flitArrive, CoreEvents.flitEject, CoreEvents.packetDrop]);
  }

  /** Passes breakpoints and logpoints by. */
  goto(cycle: number): Job<Stop> {
    return this.jump('goto', cycle);
  }

  *reverse(): Job<Stop> {
    // The stop at the end comes after the hits of the last cycle.
    const last = this.simulation.cycle - (this.stop.reason === 'end' ? 0 : 1);
    const found = yield* lastHits(this.timeline, this.armed, 0, last);
    yield* this.timeline.present.seek(found?.cycle ?? 0);
    return found ? this.halt('hit', found.hits) : this.halt('entry');
  }

  /** Call it once the move under way has been given up. */
  pause(): Stop {
    if (this.focus && findPacket(this.simulation, this.focus.packet).status === 'gone')
      this.focus = undefined;
    return this.halt('pause');
  }

  /** Without `flit`, the foremost one that is still under way. */
  *follow(packet: number, flit?: number): Job<void> {
    const journey = yield* this.journeys.of(packet);
    if (!journey) throw this.unborn(packet);
    this.focus = { packet, flit: flit ?? this.journeys.places(journey).at(0)?.flit.index ?? 0 };
  }

  unborn(packet: number): Refused {
    return new Refused(`There is no packet ${packet} by cycle ${this.simulation.cycle}.`);
  }

  private *stepTo(types: readonly EventType[]): Job<Stop> {
    const wanted = yield* this.focusTest();
    let reached: Focus | undefined;
    const stop = this.timeline.present.listen(types, (event) => {
      if (!reached && wanted(event)) reached = focusOf(event, this.focus);
    });
    try {
      const result = yield* this.forward('step', Infinity, () => reached !== undefined);
      if (reached && result.reason !== 'hit') this.focus = reached;
      return result;
    } finally {
      stop();
    }
  }

  /** Once the focused flit has left the network, the rest of its packet takes over, then of its exchange, then any flit. */
  private *focusTest(): Job<(event: EventFacts) => boolean> {
    const { focus } = this;
    const journey = focus && (yield* this.journeys.of(focus.packet));
    if (!focus) return () => true;
    if (journey?.status === 'gone') {
      const continues = this.journeys.continues(yield* this.journeys.exchangeOf(journey));
      return ({ packet }) => !continues || packet?.origin === journey.packet.origin;
    }
    const out = journey?.events.some(
      (it) => it.type === CoreEvents.flitEject && it.flit?.index === focus.flit,
    );
    return ({ packet, flit }) =>
      packet?.id === focus.packet && (out || (flit?.index ?? focus.flit) === focus.flit);
  }

  private *forward(reason: Stop['reason'], last: number, arrived?: () => boolean): Job<Stop> {
    const { timeline, simulation } = this;
    const { present } = timeline;
    let due = performance.now();
    let frozenAt: number | undefined;
    while (!simulation.finished) {
      const { armed } = this;
      const scan = yield* Scan.open(timeline, present, armed, this.options.log);
      try {
        while (armed === this.armed && !simulation.finished) {
          const paced = this.pace < Infinity;
          const hits = scan.advance(paced ? present.cycle + 1 : last);
          const first = hits.list.at(0);
          if (simulation.finished) frozenAt = this.discoverDeadlock();
          if (frozenAt !== undefined) break;
          if (first && (reason === 'hit' || isException(first.breakpoint))) return this.halt('hit', hits);
          if (present.cycle >= last || arrived?.()) return this.halt(reason, hits);
          if (paced) due = yield* this.rest(due);
          yield;
        }
      } finally {
        scan.close();
      }
    }
    return frozenAt === undefined ? this.halt('end') : yield* this.jump('hit', frozenAt);
  }

  /** If the run has ended in a deadlock that is news, and that the user wants to stop on: when it froze. */
  private discoverDeadlock(): number | undefined {
    if (this.deadlock || !this.simulation.schedule.progress.deadlock) return undefined;
    this.deadlock = reportDeadlock(this.simulation, this.compilation);
    if (!this.deadlock) return undefined;
    const { frozenAt: cycle, headline: sentence } = this.deadlock;
    this.exceptions.unshift({ kind: 'deadlock', cycle, sentence });
    this.arm(this.breakpoints, this.filters);
    return this.filters.includes('deadlock') ? cycle : undefined;
  }

  /** Waits for the turn of the next cycle, given that of the last. */
  private *rest(previous: number): Job<number> {
    const due = (): number => previous + 1000 / this.pace;
    while (performance.now() < due()) yield Math.min(LONGEST_REST_MS, Math.max(1, due() - performance.now()));
    return Math.max(due(), performance.now() - LONGEST_REST_MS);
  }

  /** The last cycle is scanned for hits, but not for counted ones, which could take a replay of the whole run. */
  private *jump(reason: Stop['reason'], cycle: number): Job<Stop> {
    const { timeline, simulation } = this;
    const uncounted = this.armed.filter(({ accepts }) => !accepts);
    yield* timeline.present.seek(cycle - 1);
    let hits = NO_HITS;
    if (!simulation.finished) {
      const scan = yield* Scan.open(timeline, timeline.present, uncounted);
      try {
        while (!timeline.present.past(cycle)) {
          hits = scan.advance(cycle);
          if (!timeline.present.past(cycle)) yield;
        }
      } finally {
        scan.close();
      }
    }
    if (simulation.finished) this.discoverDeadlock();
    if (simulation.cycle < cycle) return this.halt('end');
    return this.halt(reason === 'hit' && hits.total === 0 ? 'goto' : reason, hits);
  }

  private halt(reason: Stop['reason'], hits = NO_HITS): Stop {
    const { cycle } = this.simulation;
    if (reason === 'hit') {
      this.marks.add(cycle);
      for (const oldest of this.marks) if (this.marks.size > MOST_MARKS) this.marks.delete(oldest);
    }
    if (reason === 'hit' || !this.focus) this.focus = this.focusAfter(hits);
    this.pace = Infinity;
    return (this.stop = { reason, cycle, hits });
  }

  private focusAfter({ list }: Hits): Focus | undefined {
    if (list.at(0)?.breakpoint.kind === 'deadlock') return this.deadlock?.focus;
    const event = list.find((hit) => hit.event?.packet)?.event;
    if (event) return focusOf(event);
    // An event at a router, with no packet: the flit in focus would hide that router.
    return list.some((hit) => hit.event && hit.event.router >= 0) ? undefined : this.focus;
  }
}

/** For an event about a whole packet: its tail at delivery, otherwise the flit that was followed, or its head. */
function focusOf({ type, packet, flit }: EventFacts, before?: Focus): Focus | undefined {
  if (!packet) return undefined;
  const followed = before?.packet === packet.id ? before.flit : 0;
  return {
    packet: packet.id,
    flit: flit?.index ?? (type === CoreEvents.packetDeliver ? packet.size - 1 : followed),
  };
}
