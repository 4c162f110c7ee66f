// Cores that do one thing at a time: read a packet and work on it, or send one. Source 0 is the host.
import { Types } from '../../inspect/values.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import type { PacketFacts } from '../../kernel/facts.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { PacketQueues } from '../packet-queues.ts';
import { blankSpec, type PacketSpec, type Workload } from '../traffic.ts';
import { type InferenceSettings, Kind, packetsOf, type Share, sharesOf } from './plan.ts';

export const coreFire = defineEvent(
  'core.fire',
  'nothing',
  'a core has every end of frame of a layer, and starts to send',
  {
    layer: { type: Types.count, doc: 'The layer, from 1.' },
  },
);

const HOST = 0;
/** In place of an ejection lane, for what takes up no slot, as when a core hands a value to itself. */
const NO_LANE = -1;

export class Cores implements Workload {
  readonly nodes: readonly number[];
  // By source.
  readonly endsOfFrame: Int32Array;
  readonly activeCycles: Float64Array;
  /** Unread packets. The `tag` of each is its share, and `dst` the lane whose slot it takes up. */
  readonly inbox: PacketQueues;
  private readonly outbox: PacketQueues;
  private readonly freeAt: Float64Array;
  /** The share whose packets it is sending, or -1, and how many have gone. */
  private readonly sending: Int32Array;
  private readonly sent: Float64Array;

  private readonly shares: readonly Share[];
  // By share.
  private readonly sourceOf: readonly number[];
  private readonly awaited: Int32Array;
  private readonly progress: { results: number; endedAt: number | null; late: number };
  private readonly item = blankSpec();
  /** Of the packet that is being delivered. */
  private keptLane = NO_LANE;
  private readonly fire: Emitter;

  constructor(
    private readonly simulation: Simulation,
    private readonly index: number,
    private readonly settings: InferenceSettings,
  ) {
    const { state } = simulation;
    this.shares = sharesOf(settings);
    this.nodes = [settings.host, ...new Set(settings.cores.flat())];
    this.sourceOf = this.shares.map(({ node, layer }) => (layer === 0 ? HOST : this.nodes.indexOf(node, 1)));
    const { length } = this.nodes;
    this.endsOfFrame = state.int32(length);
    this.activeCycles = state.float64(length);
    this.inbox = new PacketQueues(simulation, index, length);
    this.outbox = new PacketQueues(simulation, index, length);
    this.freeAt = state.float64(length);
    this.sending = state.int32(length, -1);
    this.sent = state.float64(length);
    this.sending[HOST] = 0;
    this.freeAt[HOST] = -1;
    this.awaited = state.int32(this.shares.length);
    this.awaited.set(this.shares.map(({ upstream }) => upstream));
    this.progress = state.add({ results: 0, endedAt: null, late: 0 });
    this.fire = simulation.emitter(coreFire);
  }

  due(source: number): number {
    if (this.sending[source] < 0) return Math.max(this.freeAt[source], this.inbox.frontTime(source));
    return this.freeAt[source] + (source === HOST ? 1 : this.settings.packet_delay);
  }

  ready(source: number): boolean {
    if (this.sending[source] >= 0) return this.send(source);
    this.read(source);
    return false;
  }

  create(source: number, packet: PacketSpec): void {
    ({ dst: packet.dst, size: packet.size, kind: packet.kind, tag: packet.tag } = this.item);
    this.outbox.push(source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.outbox.peek(source, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.outbox.shift(source, packet);
  }

  keepsSlot(row: number, lane: number): boolean {
    const keeps = this.simulation.packets.kind[row] !== Kind.Result;
    if (keeps) this.keptLane = lane;
    return keeps;
  }

  delivered({ kind, deliveredAt }: PacketFacts, share: number): void {
    if (kind !== Kind.Result) this.post(share, kind, this.keptLane);
    else if (++this.progress.results === this.settings.layers.at(-1)) this.progress.endedAt = deliveredAt;
    this.keptLane = NO_LANE;
  }

  metrics(): Record<string, number> {
    return {
      core_time: this.activeCycles.reduce((sum, cycles) => sum + cycles, 0),
      late_values: this.progress.late,
    };
  }

  jointMetrics(all: readonly Cores[]): Record<string, number | null> {
    const ends = all.map((it) => it.progress.endedAt);
    return { inference_time: ends.every((it) => it !== null) ? Math.max(...ends) : null };
  }

  private post(share: number, kind: number, lane: number): void {
    const { item, simulation } = this;
    item.createdAt = simulation.cycle + 1;
    item.tag = share;
    item.kind = kind;
    item.dst = lane;
    this.inbox.push(this.sourceOf[share], item);
    simulation.sources.wake(this.index, this.sourceOf[share]);
  }

  private read(source: number): void {
    const { item, settings, simulation } = this;
    this.inbox.shift(source, item);
    const { tag: share, kind, dst: lane } = item;
    const { neurons, layer, node } = this.shares[share];
    if (lane !== NO_LANE) simulation.fabric.release(lane, settings.packet_delay);
    const busy = settings.packet_delay + (kind === Kind.Value ? neurons * settings.mac_delay : 0);
    this.freeAt[source] = simulation.cycle + busy;
    this.activeCycles[source] += busy;
    if (kind === Kind.Value) {
      if (this.awaited[share] === 0) this.progress.late++;
      return;
    }
    this.endsOfFrame[source]++;
    if (--this.awaited[share] > 0) return;
    this.sending[source] = share;
    this.sent[source] = 0;
    if (this.fire.on) this.fire.with(layer).atSource(node);
  }

  /** Describes the next packet in `item`, and returns whether it goes through the network. */
  private send(source: number): boolean {
    const { item, settings, shares } = this;
    const share = shares[this.sending[source]];
    const place = this.sent[source]++;
    if (this.sent[source] === packetsOf(share)) this.sending[source] = -1;
    this.freeAt[source] = this.simulation.cycle;
    if (source !== HOST) this.activeCycles[source] += settings.packet_delay;
    const last = share.targets === 0;
    item.tag = last ? 0 : share.firstTarget + (place % share.targets);
    item.kind = last ? Kind.Result : place < share.values * share.targets ? Kind.Value : Kind.EndOfFrame;
    item.dst = shares[item.tag].node;
    if (this.sourceOf[item.tag] !== source) return true;
    this.post(item.tag, item.kind, NO_LANE);
    return false;
  }
}
