// Runs a cursor forward with breakpoints armed. A hit is a property of the run, not of the way that the user took
// through it, so scanning the same cycles again finds the same hits with the same numbers.
import type { Scope } from '../../simulator/inspect/scope.ts';
import { CoreEvents, type EventFacts } from '../../simulator/kernel/events.ts';
import { freezeEvent, freezePacket, type PacketFacts } from '../../simulator/kernel/facts.ts';
import { type Breakpoint, isException, type Line, type Watch } from './breakpoints.ts';
import type { Job } from './job.ts';
import type { Cursor, Timeline } from './timeline.ts';

export interface Hit {
  readonly breakpoint: Breakpoint;
  readonly event?: EventFacts;
  /** Of a watched value. */
  readonly change?: { readonly from: string; readonly to: string };
}

/** Those of one cycle. Exceptions come first, then the others in the order they happened. */
export interface Hits {
  readonly list: readonly Hit[];
  /** With those that the list leaves out. */
  readonly total: number;
}

export type Log = (text: string, line: Line | undefined) => void;

export const NO_HITS: Hits = { list: [], total: 0 };
/** Beyond so many in a cycle, only the first of each breakpoint is kept. */
const MOST_HITS = 200;

interface Armed {
  readonly breakpoint: Breakpoint;
  count: number;
  /** The last cycle in which it made the list. */
  listedAt: number;
  value?: string;
}

export class Scan {
  private list: Hit[] = [];
  private total = 0;
  private readonly armed: readonly Armed[];
  private readonly stops: (() => void)[] = [];
  private readonly scope: Scope;
  /** Watched packets keep their last values once they have left the network. */
  private readonly departed = new Map<number, PacketFacts>();
  private readonly justDeparted = new Map<number, PacketFacts>();

  private constructor(
    private readonly cursor: Cursor,
    counts: ReadonlyMap<Breakpoint, number>,
    private readonly log?: Log,
  ) {
    const { simulation } = cursor;
    this.scope = { simulation, event: undefined, recall: (id) => this.recall(id) };
    this.armed = Array.from(counts, ([breakpoint, count]) => ({ breakpoint, count, listedAt: -1 }));
    for (const it of this.armed) {
      const { trigger, watch } = it.breakpoint;
      if (trigger) this.stops.push(simulation.watch(trigger, (event) => this.hit(it, event)));
      if (watch) it.value = watch.read(this.scope);
    }
    if (!this.armed.some(({ breakpoint }) => breakpoint.watch)) return;
    this.stops.push(
      cursor.listen([CoreEvents.packetDeliver, CoreEvents.packetDrop], ({ packet }) => {
        if (packet) this.justDeparted.set(packet.id, freezePacket(packet));
      }),
    );
  }

  /** Without `log`, logpoints are left out. Close it after use. */
  static *open(timeline: Timeline, cursor: Cursor, breakpoints: readonly Breakpoint[], log?: Log): Job<Scan> {
    const counts = new Map<Breakpoint, number>();
    for (const breakpoint of breakpoints) {
      if (breakpoint.log && !log) continue;
      counts.set(breakpoint, breakpoint.accepts ? yield* Scan.count(timeline, breakpoint, cursor.cycle) : 0);
    }
    return new Scan(cursor, counts, log);
  }

  /** The hits of a breakpoint from the start of the run up to and including `cycle`. */
  private static *count(timeline: Timeline, breakpoint: Breakpoint, cycle: number): Job<number> {
    const marked = timeline.checkpoints.all.findLast(
      (it) => it.cycle <= cycle && it.hitCounts.has(breakpoint),
    );
    const from = marked?.cycle ?? -1;
    const known = marked?.hitCounts.get(breakpoint) ?? 0;
    if (from === cycle) return known;
    return yield* timeline.visit(from, function* (cursor) {
      const scan = new Scan(cursor, new Map([[breakpoint, known]]));
      try {
        while (!cursor.past(cycle)) yield void scan.advance(cycle);
        return scan.armed[0].count;
      } finally {
        scan.close();
      }
    });
  }

  /** Simulates at most one more cycle, no later than `last`. */
  advance(last: number): Hits {
    const { cursor, armed } = this;
    const from = cursor.cycle;
    let limit = last;
    for (const { breakpoint } of armed) {
      // A value may change in a cycle that would be skipped.
      const due = breakpoint.watch ? from + 1 : (breakpoint.cycle ?? Infinity);
      if (due > from) limit = Math.min(limit, due);
    }
    cursor.advance(limit);
    const { checkpoint, cycle } = cursor;
    for (const it of armed) {
      const { breakpoint } = it;
      if (breakpoint.cycle === cycle && cycle > from) this.hit(it);
      if (breakpoint.watch) this.compare(it, breakpoint.watch, from >= 0);
      if (breakpoint.accepts && checkpoint?.cycle === cycle) checkpoint.hitCounts.set(breakpoint, it.count);
    }
    if (this.justDeparted.size > 0) this.justDeparted.clear();
    return this.total === 0 ? NO_HITS : this.collect();
  }

  close(): void {
    for (const stop of this.stops) stop();
  }

  private collect(): Hits {
    const rank = ({ breakpoint }: Hit): number => (isException(breakpoint) ? 0 : 1);
    const hits = { list: this.list.sort((a, b) => rank(a) - rank(b)), total: this.total };
    this.list = [];
    this.total = 0;
    return hits;
  }

  /** Cycle 0 is the first state that the user can see, so nothing changes in it. */
  private compare(armed: Armed, watch: Watch, visible: boolean): void {
    const from = armed.value ?? '';
    const to = (armed.value = watch.read(this.scope));
    if (visible && to !== from && (!watch.when || watch.when(this.scope)))
      this.hit(armed, undefined, { from, to });
  }

  private hit(armed: Armed, event?: EventFacts, change?: Hit['change']): void {
    const { breakpoint } = armed;
    const { simulation, cycle } = this.cursor;
    armed.count++;
    if (breakpoint.accepts && !breakpoint.accepts(armed.count)) return;
    if (breakpoint.log) return this.log?.(breakpoint.log({ simulation, event }), breakpoint.line);
    if (this.total++ >= MOST_HITS && armed.listedAt === cycle) return;
    armed.listedAt = cycle;
    this.list.push({ breakpoint, event: event && freezeEvent(event), change });
  }

  private recall(id: number): PacketFacts | undefined {
    const packet = this.justDeparted.get(id);
    if (packet) this.departed.set(id, packet);
    return this.departed.get(id);
  }
}

/** The last cycle from `first` to `last` in which any of the breakpoints stops. */
export function* lastHits(
  timeline: Timeline,
  breakpoints: readonly Breakpoint[],
  first: number,
  last: number,
): Job<{ cycle: number; hits: Hits } | undefined> {
  for (let end = last; end >= first;) {
    const start = Math.max(first - 1, timeline.checkpoints.atOrBefore(end - 1).cycle);
    const found = yield* timeline.visit(start, function* (cursor) {
      const scan = yield* Scan.open(timeline, cursor, breakpoints);
      let latest: { cycle: number; hits: Hits } | undefined;
      try {
        while (!cursor.past(end)) {
          const hits = scan.advance(end);
          if (hits.total > 0) latest = { cycle: cursor.cycle, hits };
          yield;
        }
        return latest;
      } finally {
        scan.close();
      }
    });
    if (found) return found;
    end = start;
  }
  return undefined;
}
