// An external merge sort of packets, by source and then by cycle. Equals keep their order.
import { Agenda } from '../../../simulator/kernel/agenda.ts';
import { grown } from '../../../simulator/kernel/state.ts';
import { SpoolReader } from '../../../simulator/traffic/trace-spool.ts';
import { PacketRecord } from '../../../simulator/traffic/trace.ts';
import { spoolOf, SpoolWriter } from './scratch.ts';

/** The readers of all runs together keep about so many words at hand. */
const MERGE_WORDS = 1 << 21;
/** In a run, a packet's record is followed by its source. */
const SRC = PacketRecord.words;
const RUN_RECORD = SRC + 1;

export class Sorter {
  /** Sorted runs, one after the other. */
  private readonly runs = new SpoolWriter();
  private readonly runEnds: number[] = [];
  private readonly senders = new Set<number>();
  private count = 0;
  private cycle = new Float64Array(1024);
  private src = new Uint32Array(1024);
  private dst = new Uint32Array(1024);
  private size = new Uint32Array(1024);

  /** So many packets are sorted in memory at a time. */
  constructor(private readonly runLength = 1 << 19) {}

  add(cycle: number, src: number, dst: number, size: number): void {
    if (this.count === this.runLength) this.writeRun();
    const row = this.count++;
    if (row === this.cycle.length) {
      this.cycle = grown(this.cycle, 2 * row);
      this.src = grown(this.src, 2 * row);
      this.dst = grown(this.dst, 2 * row);
      this.size = grown(this.size, 2 * row);
    }
    this.cycle[row] = cycle;
    this.src[row] = src;
    this.dst[row] = dst;
    this.size[row] = size;
  }

  /** Writes all packets to `out`, and gives its index. */
  merge(out: SpoolWriter): { senders: number[]; offsets: number[] } {
    this.writeRun();
    const { runEnds } = this;
    const spool = spoolOf(this.runs.finish());
    const page = Math.max(256, Math.min(16_384, Math.floor(MERGE_WORDS / runEnds.length)));
    const readers = runEnds.map(() => new SpoolReader(spool, page));
    const heads = [0, ...runEnds.slice(0, -1)];
    const agenda = new Agenda(runEnds.length);
    const offer = (run: number, src: number): void => {
      const [reader, head] = [readers[run], heads[run]];
      const cycle = head < runEnds[run] ? reader.cycle(head) : Infinity;
      agenda.schedule(run, cycle < Infinity && reader.word(head + SRC) === src ? cycle : Infinity);
    };
    const senders = [...this.senders].sort((a, b) => a - b);
    const offsets = [0];
    for (const src of senders) {
      runEnds.forEach((_, run) => offer(run, src));
      while (agenda.due < Infinity) {
        const run = agenda.first;
        out.cycle(agenda.due);
        out.word(readers[run].word(heads[run] + PacketRecord.dst));
        out.word(readers[run].word(heads[run] + PacketRecord.size));
        heads[run] += RUN_RECORD;
        offer(run, src);
      }
      offsets.push(out.length);
    }
    return { senders, offsets };
  }

  close(): void {
    this.runs.discard();
  }

  private writeRun(): void {
    const { runs, cycle, dst, size } = this;
    for (const [src, rows] of this.rowsBySource()) {
      this.senders.add(src);
      const sorted = rows.every((row, i) => i === 0 || cycle[rows[i - 1]] <= cycle[row]);
      if (!sorted) rows.sort((a, b) => cycle[a] - cycle[b] || a - b);
      for (const row of rows) {
        runs.cycle(cycle[row]);
        runs.word(dst[row]);
        runs.word(size[row]);
        runs.word(src);
      }
    }
    this.runEnds.push(runs.length);
    this.count = 0;
  }

  /** A counting sort, after which most traces are in order already. */
  private *rowsBySource(): Generator<[src: number, rows: Uint32Array]> {
    const sources = this.src.subarray(0, this.count);
    const next = new Uint32Array(sources.reduce((most, src) => Math.max(most, src), 0) + 2);
    for (const src of sources) next[src + 1]++;
    for (let src = 1; src < next.length; src++) next[src] += next[src - 1];
    const starts = next.slice();
    const rows = new Uint32Array(sources.length);
    sources.forEach((src, row) => (rows[next[src]++] = row));
    for (let src = 0; src + 1 < starts.length; src++) {
      if (starts[src] < starts[src + 1]) yield [src, rows.subarray(starts[src], starts[src + 1])];
    }
  }
}
