// Replays a Netrace file. A packet is created in its cycle, or when the last one that it depends on has arrived.
import { Types } from '../inspect/values.ts';
import type { PacketFacts } from '../kernel/facts.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import {
  boolean,
  file,
  integer,
  optional,
  range,
  required,
  setting,
  type ValuesOf,
} from '../parts/settings.ts';
import { figure, idsText } from '../summary.ts';
import { kindsNamed } from './packet-kinds.ts';
import { PacketQueues } from './packet-queues.ts';
import { checkResources } from './resources.ts';
import { checkNodes, connectsOf, replayed, speedup, type Trace } from './trace-common.ts';
import { type Spool, SpoolReader } from './trace-spool.ts';
import { blankSpec, classSettings, defineTraffic, type PacketSpec, type Workload } from './traffic.ts';

/** A packet's words in the spool. The ids of its dependents follow their count. */
const NetraceRecord = { cycle: 0, id: 2, route: 3, dependents: 4, words: 5 } as const;

/** The `route` word. `kind` is an index into `messages`. */
export function routeWord(src: number, dst: number, kind: number): number {
  return src | (dst << 8) | (kind << 16);
}

const CONTROL = 8;
const DATA = 72;

/** The messages of the cache protocol: each one's number in the file, its name, and its bytes. */
export const messages: readonly (readonly [type: number, name: string, bytes: number])[] = [
  [1, 'read_request', CONTROL],
  [2, 'read_response', DATA],
  [3, 'read_response_with_invalidate', DATA],
  [4, 'write_request', DATA],
  [5, 'write_response', CONTROL],
  [6, 'writeback', DATA],
  [13, 'upgrade_request', CONTROL],
  [14, 'upgrade_response', CONTROL],
  [15, 'read_exclusive_request', CONTROL],
  [16, 'read_exclusive_response', DATA],
  [25, 'bad_address', CONTROL],
  [27, 'invalidate_request', CONTROL],
  [28, 'invalidate_response', CONTROL],
  [29, 'downgrade_request', CONTROL],
  [30, 'downgrade_response', DATA],
];

export interface Netrace extends Trace {
  /** The packets by cycle. Ids rise, and a packet's dependents come after it. */
  readonly spool: Spool;
  /** Where each phase of the program starts, in the spool and in time. There is at least one. */
  readonly regions: readonly { readonly offset: number; readonly cycle: number }[];
}

const PAGE_WORDS = 4096;

const settings = {
  file: required(file<Netrace>('netrace'), 'A Netrace file, compressed or not.'),
  regions: optional(
    range(integer('count', 0)),
    'all of them',
    'The phases of the program to replay, numbered from 0. The first of them starts in cycle 0.',
  ),
  dependencies: setting(boolean, true, 'Whether a packet waits until those that it depends on have arrived.'),
  speedup,
  ...classSettings,
};

class Progress {
  /** Of the next packet to read. */
  offset = 0;
  /** By id: how many packets that it depends on have been read and have not arrived. */
  readonly awaited = new Map<number, number>();
  /** By id: the offset of each packet whose cycle has come, and which still waits. */
  readonly held = new Map<number, number>();
  delayed = 0;
  delay = 0;
}

/** A source for each node. Queue `2 * node` has packets that are free to be created, and the next one the backlog. */
class Replay implements Workload {
  readonly nodes: readonly number[];
  private readonly settings: ValuesOf<typeof settings>;
  private readonly progress: Progress;
  private readonly queues: PacketQueues;
  /** One reader follows the clock, and one the packets under way. */
  private readonly ahead: SpoolReader;
  private readonly behind: SpoolReader;
  private readonly end: number;
  private readonly firstCycle: number;
  private readonly flits: readonly number[];
  private readonly spec = blankSpec();

  constructor(
    private readonly block: Block<typeof settings>,
    private readonly index: number,
    private readonly simulation: Simulation,
  ) {
    const { file, regions } = (this.settings = block.settings);
    const first = file.regions[regions?.first ?? 0];
    this.nodes = Array.from({ length: file.node.value + 1 }, (_, node) => node);
    this.progress = simulation.state.add(new Progress());
    this.progress.offset = first.offset;
    this.firstCycle = first.cycle;
    this.end = (regions && file.regions[regions.last + 1]?.offset) ?? file.spool.length;
    this.queues = new PacketQueues(simulation, index, 2 * this.nodes.length);
    this.ahead = new SpoolReader(file.spool, PAGE_WORDS);
    this.behind = new SpoolReader(file.spool, PAGE_WORDS / 4);
    this.flits = messages.map(([, , bytes]) =>
      Math.ceil((8 * bytes) / simulation.model.network.settings.flit),
    );
  }

  /** Source 0 is also due when the trace must be read on. */
  due(source: number): number {
    return Math.min(this.queues.frontTime(2 * source), source === 0 ? this.nextCycle() : Infinity);
  }

  ready(source: number): boolean {
    while (source === 0 && this.nextCycle() <= this.simulation.cycle) this.readPacket();
    return this.queues.length(2 * source) > 0;
  }

  create(source: number, packet: PacketSpec): void {
    this.queues.shift(2 * source, this.spec);
    packet.dst = this.spec.dst;
    packet.size = this.spec.size;
    packet.kind = this.spec.kind;
    packet.tag = this.spec.tag;
    this.queues.push(2 * source + 1, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.queues.peek(2 * source + 1, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.queues.shift(2 * source + 1, packet);
  }

  delivered(_: PacketFacts, offset: number): void {
    const { progress, behind } = this;
    const count = this.settings.dependencies ? behind.word(offset + NetraceRecord.dependents) : 0;
    for (let i = 0; i < count; i++) {
      const id = behind.word(offset + NetraceRecord.words + i);
      const left = (progress.awaited.get(id) ?? 0) - 1;
      if (left > 0) progress.awaited.set(id, left);
      else this.release(id);
    }
  }

  /** The trace has no resends, so a lost packet must not hold up the rest for ever. */
  dropped(packet: PacketFacts, offset: number): void {
    this.delivered(packet, offset);
  }

  metrics(): Record<string, number> {
    return { delayed_packets: this.progress.delayed, dependency_cycles: this.progress.delay };
  }

  private cycleAt(reader: SpoolReader, offset: number): number {
    return replayed(reader.cycle(offset) - this.firstCycle, this.settings.speedup);
  }

  private nextCycle(): number {
    const { offset } = this.progress;
    return offset < this.end ? this.cycleAt(this.ahead, offset) : Infinity;
  }

  private readPacket(): void {
    const { progress, ahead } = this;
    const { offset, awaited, held } = progress;
    const id = ahead.word(offset + NetraceRecord.id);
    const count = ahead.word(offset + NetraceRecord.dependents);
    progress.offset += NetraceRecord.words + count;
    for (let i = 0; this.settings.dependencies && i < count; i++) {
      const dependent = ahead.word(offset + NetraceRecord.words + i);
      awaited.set(dependent, (awaited.get(dependent) ?? 0) + 1);
    }
    if (!awaited.has(id)) return this.free(ahead, offset);
    held.set(id, offset);
    if (awaited.size < limits.queuedPackets) return;
    const message = `More than ${figure(limits.queuedPackets)} packets of the trace wait for others. Lower \`speedup\`, or replay fewer \`regions\``;
    this.simulation.monitors.fail('limit', message, this.block.place);
    progress.offset = this.end;
  }

  private release(id: number): void {
    const { progress } = this;
    const offset = progress.held.get(id);
    progress.awaited.delete(id);
    if (offset === undefined) return;
    progress.held.delete(id);
    progress.delayed++;
    progress.delay += this.simulation.cycle - this.cycleAt(this.behind, offset);
    this.free(this.behind, offset);
  }

  private free(reader: SpoolReader, offset: number): void {
    const { spec, simulation } = this;
    const route = reader.word(offset + NetraceRecord.route);
    const src = route & 0xff;
    spec.createdAt = simulation.cycle;
    spec.dst = (route >> 8) & 0xff;
    spec.kind = route >> 16;
    spec.size = this.flits[spec.kind];
    spec.tag = offset;
    this.queues.push(2 * src, spec);
    simulation.sources.wake(this.index, src);
  }
}

function checkBlock({ settings: { file, regions }, at }: Block<typeof settings>): Problem[] {
  if (at)
    return [
      refuse('bad-target', "A Netrace file's packets depend on each other, so all nodes send. Remove `at`."),
    ];
  if (!regions || regions.last < file.regions.length) return [];
  return [
    refuse('out-of-range', `\`${file.name}\` has ${idsText(file.regions.length, 'region')}.`, 'regions'),
  ];
}

export const netrace = defineTraffic({
  keyword: 'traffic',
  variant: 'netrace',
  doc: 'Replays a Netrace file of cache traffic, in which a packet waits for those that it depends on.',
  settings,
  metrics: {
    delayed_packets: {
      type: Types.count,
      doc: 'Packets of the trace whose cycle came before those that they depend on had arrived.',
    },
    dependency_cycles: { type: Types.cycles, doc: 'The cycles that those packets were held back, added up.' },
  },
  check: (block, model) => [
    ...checkNodes(block.settings.file, model),
    ...checkBlock(block),
    ...checkResources(block, model),
  ],
  packetKinds: ({ settings }) =>
    kindsNamed(
      messages.map(([, name]) => name),
      settings,
    ),
  connects: ({ settings }) => connectsOf(settings.file),
  finite: () => true,
  create: (block, index, simulation) => new Replay(block, index, simulation),
});
