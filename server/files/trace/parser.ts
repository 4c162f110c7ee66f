// What the parsers of all trace formats share.
import { type Largest, pairKey, type Trace } from '../../../simulator/traffic/trace-common.ts';
import type { SpoolWriter } from './scratch.ts';

/** What a parser finds out, as plain data. With the file's name and the spool, it is the trace `T`. */
export type Findings<T> = Omit<T, 'name' | 'spool'>;

/** Each method throws a `FileProblem` for a bad file. */
export interface TraceParser {
  /** The file's next bytes. They are only lent. */
  push(piece: Uint8Array): void;
  /** The file has no more. This is skipped where only its start is read. */
  end(): void;
  /** Completes the spool. */
  finish(): Findings<Trace>;
  /** Frees what it needed on the way, however that ended. */
  close?(): void;
}

export type TraceFormat = new (spool: SpoolWriter) => TraceParser;

/** All those of 512 nodes. */
const MOST_PAIRS = 1 << 18;

export class Maximum {
  private value = -1;
  private place = 0;

  add(value: number, place: number): void {
    if (value <= this.value) return;
    this.value = value;
    this.place = place;
  }

  /** `noun` is what the places count. */
  largest(noun: string): Largest {
    return { value: this.value, where: `${noun} ${this.place}` };
  }
}

/** Which nodes a trace's packets run between. */
export class Endpoints {
  private readonly node = new Maximum();
  private pairs: Set<number> | undefined = new Set();

  add(src: number, dst: number, place: number): void {
    this.node.add(Math.max(src, dst), place);
    if (this.pairs && this.pairs.add(pairKey(src, dst)).size > MOST_PAIRS) this.pairs = undefined;
  }

  findings(noun: string): Findings<Trace> {
    return { node: this.node.largest(noun), pairs: this.pairs };
  }
}
