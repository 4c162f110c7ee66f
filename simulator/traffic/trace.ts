// Replays a list of packets. A source's backlog is the stretch of the spool between two offsets.
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse, warn, withoutEffect } from '../parts/part.ts';
import { choice, file, optional, required, setting, type ValuesOf } from '../parts/settings.ts';
import { checkResources } from './resources.ts';
import { packetFlits } from './sizes.ts';
import { checkNodes, connectsOf, type Largest, replayed, speedup, type Trace } from './trace-common.ts';
import { type Spool, SpoolReader } from './trace-spool.ts';
import { classSettings, defineTraffic, type PacketSpec, type Workload } from './traffic.ts';

/** A packet's words in the spool. */
export const PacketRecord = { cycle: 0, dst: 2, size: 3, words: 4 } as const;

export type SizeUnit = 'flits' | 'bytes' | 'bits';

export interface PacketTrace extends Trace {
  /** The packets of each sender in turn, by cycle and then by line. */
  readonly spool: Spool;
  readonly senders: readonly number[];
  /** Where each sender's packets start, and then where the last ones end. */
  readonly offsets: readonly number[];
  /** Missing where the trace has no sizes. */
  readonly size: Largest | undefined;
  /** As the header has it. */
  readonly sizeUnit: SizeUnit | undefined;
  /** The names of the columns that were not read. */
  readonly unread: readonly string[];
}

/** All readers of a block together keep about so many words at hand. */
const CACHED_WORDS = 1 << 20;

const settings = {
  file: required(
    file<PacketTrace>('trace'),
    'A text or CSV file, compressed or not, with a line for each packet: cycle, source, destination and size.',
  ),
  size_unit: optional(
    choice<SizeUnit>({
      flits: 'Sizes are in flits.',
      bytes: 'Sizes are in bytes, and are rounded up to whole flits.',
      bits: 'Sizes are in bits, and are rounded up to whole flits.',
    }),
    "what the size column's name says, or else flits",
    "What the trace's sizes count.",
  ),
  packet: setting(packetFlits, 4, 'Flits in each packet, where the trace has no sizes.'),
  speedup,
  ...classSettings,
};

type Settings = ValuesOf<typeof settings>;

/** From a size in the trace. */
function toFlits({ file, size_unit, packet }: Settings, { network }: Model): (size: number) => number {
  if (!file.size) return () => packet;
  const { flit } = network.settings;
  const bits = { flits: flit, bytes: 8, bits: 1 }[size_unit ?? file.sizeUnit ?? 'flits'];
  return (size) => Math.ceil((size * bits) / flit);
}

function checkSizes(block: Block<typeof settings>, model: Model): Problem[] {
  const { name, size, unread } = block.settings.file;
  if (!size) {
    const problems = withoutEffect(block, ['size_unit'], 'the trace has no sizes');
    if (unread.length === 0 || block.written.has('packet')) return problems;
    const message = `No column of \`${name}\` is called \`size\`, so every packet has ${block.settings.packet} flits. If \`${unread[0]}\` holds sizes, rename it; otherwise set \`packet\`.`;
    return [...problems, warn('bad-file', message, 'file')];
  }
  const flits = toFlits(block.settings, model)(size.value);
  if (flits <= limits.packetFlits) return withoutEffect(block, ['packet'], 'the trace has sizes');
  const message = `${size.where} of \`${name}\` has a packet of ${flits} flits, and the limit is ${limits.packetFlits}. If its sizes are not flits, set \`size_unit\`.`;
  return [refuse('out-of-range', message, 'file')];
}

/** A place in each sender's packets. */
class Cursor {
  private readonly offset: Float64Array;
  private readonly readers: SpoolReader[];
  private readonly flits: (size: number) => number;

  constructor(
    private readonly settings: Settings,
    { state, model }: Simulation,
  ) {
    const { spool, senders, offsets } = settings.file;
    const page = Math.max(16, Math.min(4096, Math.floor(CACHED_WORDS / 2 / senders.length)));
    this.offset = state.float64(senders.length);
    this.offset.set(offsets.slice(0, -1));
    this.readers = senders.map(() => new SpoolReader(spool, page));
    this.flits = toFlits(settings, model);
  }

  due(source: number): number {
    const offset = this.offset[source];
    if (offset === this.settings.file.offsets[source + 1]) return Infinity;
    return replayed(this.readers[source].cycle(offset), this.settings.speedup);
  }

  peek(source: number, places: number, packet: PacketSpec): void {
    const reader = this.readers[source];
    const offset = this.offset[source] + places * PacketRecord.words;
    packet.createdAt = replayed(reader.cycle(offset), this.settings.speedup);
    packet.dst = reader.word(offset + PacketRecord.dst);
    packet.size = this.flits(reader.word(offset + PacketRecord.size));
  }

  next(source: number, packet: PacketSpec): void {
    this.peek(source, 0, packet);
    this.offset[source] += PacketRecord.words;
  }
}

export const trace = defineTraffic({
  keyword: 'traffic',
  variant: 'trace',
  doc: 'Replays a file of packets, each in its cycle, whatever the network does with the others.',
  settings,
  check: (block, model) => [
    ...checkNodes(block.settings.file, model),
    ...checkSizes(block, model),
    ...checkResources(block, model),
  ],
  connects: ({ settings }) => connectsOf(settings.file),
  finite: () => true,
  create({ settings, at }, _, simulation): Workload {
    const [created, taken] = [new Cursor(settings, simulation), new Cursor(settings, simulation)];
    const { senders } = settings.file;
    const chosen = new Set(at ?? senders);
    const sends = senders.map((node) => chosen.has(node));
    return {
      nodes: senders,
      due: (source) => (sends[source] ? created.due(source) : Infinity),
      create: (source, packet) => created.next(source, packet),
      peek: (source, position, packet) => taken.peek(source, position, packet),
      take: (source, packet) => taken.next(source, packet),
    };
  },
});
