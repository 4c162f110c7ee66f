// Traffic that reacts to deliveries. Its first sources are the senders. With replies, one more source at each node
// sends those.
import type { PacketFacts } from '../kernel/facts.ts';
import { Histogram } from '../kernel/histogram.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { isReply, REQUEST, WRITE } from './exchange.ts';
import type { Offer, OfferSettings } from './offer.ts';
import { PacketQueues } from './packet-queues.ts';
import { PacketStream } from './stream.ts';
import { blankSpec, type PacketSpec, type Workload } from './traffic.ts';

/** A node acts on a delivery in the next cycle. */
const REACTION = 1;

export class ClosedLoop implements Workload {
  readonly nodes: readonly number[];
  readonly senders: number;
  /** By sender. */
  readonly outstanding: Float64Array;
  /** By node: the cycles between its last two deliveries, or -1. */
  readonly arrivalInterval: Float64Array;
  private readonly arrivedAt: Float64Array;

  private readonly settings: OfferSettings;
  /** Then a request is held back, with its time of creation, until the one before it has left. */
  private readonly countsReplies: boolean;
  private readonly stream: PacketStream;
  /** By source. */
  private readonly waiting: PacketQueues;
  /** By node: replies that have yet to join `waiting`. */
  private readonly inService: PacketQueues;
  /** By node; -1 where it is none. */
  private readonly senderAt: Int32Array;
  // By sender.
  private readonly inBatch: Float64Array;
  /** How far waiting has put it behind its stream. */
  private readonly lag: Float64Array;
  private readonly progress: { unfinished: number; outstanding: number; batches: number; endedAt: number };
  private readonly roundTrips: Histogram;
  private readonly reply = blankSpec();

  constructor(
    private readonly simulation: Simulation,
    private readonly index: number,
    private readonly offer: Offer,
  ) {
    const { state, model } = simulation;
    const { senders, settings } = offer;
    const all = [...model.topology.nodes.keys()];
    this.settings = settings;
    this.countsReplies = settings.batch_includes_replies && settings.batch !== undefined;
    this.senders = senders.length;
    this.nodes = settings.reply === undefined ? senders : [...senders, ...all];
    this.stream = new PacketStream(simulation, index, offer);
    this.waiting = new PacketQueues(simulation, index, this.nodes.length);
    this.inService = new PacketQueues(simulation, index, all.length);
    this.senderAt = new Int32Array(all.length).fill(-1);
    senders.forEach((node, sender) => (this.senderAt[node] = sender));
    this.outstanding = state.float64(senders.length);
    this.arrivalInterval = state.float64(all.length, -1);
    this.arrivedAt = state.float64(all.length, -1);
    this.inBatch = state.float64(senders.length);
    this.lag = state.float64(senders.length);
    this.progress = state.add({ unfinished: senders.length, outstanding: 0, batches: 0, endedAt: 0 });
    this.roundTrips = state.add(new Histogram());
  }

  urgent(source: number): boolean {
    return source >= this.senders;
  }

  due(source: number): number {
    if (source >= this.senders) return this.inService.frontTime(this.nodes[source]) + REACTION;
    if (this.blocked(source)) return Infinity;
    return this.offer.activity.cycleAt(this.stream.time[source] + this.lag[source]);
  }

  create(source: number, packet: PacketSpec): void {
    if (source < this.senders) this.request(source, packet);
    else this.inService.shift(this.nodes[source], packet);
    this.waiting.push(source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.waiting.peek(source, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.waiting.shift(source, packet);
    if (source < this.senders && this.countsReplies) this.simulation.sources.wake(this.index, source);
  }

  /** The tag of a reply is the cycle in which its request was created. */
  delivered(packet: PacketFacts, tag: number): void {
    const { dst, deliveredAt } = packet;
    if (this.arrivedAt[dst] >= 0) this.arrivalInterval[dst] = deliveredAt - this.arrivedAt[dst];
    this.arrivedAt[dst] = deliveredAt;
    if (isReply(packet.kind)) {
      if (this.simulation.statistics.measures(packet)) this.roundTrips.add(packet.deliveredAt - tag);
      this.complete(this.senderAt[packet.dst]);
    } else if (this.settings.reply === undefined) this.complete(this.senderAt[packet.src]);
    else this.answer(packet);
  }

  /** Nothing is sent again, so a lost request or reply must not hold up its sender for ever. */
  dropped({ kind, src, dst }: PacketFacts): void {
    this.complete(this.senderAt[isReply(kind) ? dst : src]);
  }

  owes(origin: number): boolean {
    return this.inService.holds(origin);
  }

  jointMetrics(all: readonly ClosedLoop[]): Record<string, number | null> {
    const metrics: Record<string, number | null> = {};
    if (all.some(({ settings }) => settings.reply !== undefined)) {
      const { mean, p99, max } = Histogram.merged(all.map((it) => it.roundTrips)).distribution();
      Object.assign(metrics, { round_trip_mean: mean, round_trip_p99: p99, round_trip_max: max });
    }
    const times = all.filter(({ settings }) => settings.batch !== undefined).map((it) => it.batchTime());
    if (times.length > 0) metrics.batch_time = times.every((it) => it !== null) ? Math.max(...times) : null;
    return metrics;
  }

  private batchTime(): number | null {
    const { batches, endedAt } = this.progress;
    return batches > 0 ? (endedAt - this.settings.start) / batches : null;
  }

  private blocked(sender: number): boolean {
    const { outstanding = Infinity, batch = Infinity } = this.settings;
    if (this.countsReplies && this.waiting.length(sender) > 0) return true;
    return this.outstanding[sender] >= outstanding || this.inBatch[sender] >= batch;
  }

  private request(sender: number, packet: PacketSpec): void {
    const { stream, offer, settings } = this;
    const createdAt = this.due(sender);
    stream.draw(sender, packet);
    packet.createdAt = createdAt;
    const writes = offer.kinds.length > WRITE && stream.random.next(sender) < settings.writes;
    this.setKind(packet, writes ? WRITE : REQUEST);
    this.outstanding[sender]++;
    this.progress.outstanding++;
    this.count(sender);
  }

  private answer(request: PacketFacts): void {
    const { reply, settings, simulation } = this;
    reply.createdAt = simulation.cycle + settings.service;
    reply.dst = request.src;
    reply.tag = request.createdAt;
    reply.origin = request.origin;
    this.setKind(reply, request.kind + 1);
    this.inService.push(request.dst, reply);
    simulation.sources.wake(this.index, this.senders + request.dst);
    const sender = this.senderAt[request.dst];
    if (sender < 0 || !this.countsReplies) return;
    this.count(sender);
    simulation.sources.wake(this.index, sender);
  }

  private setKind(packet: PacketSpec, kind: number): void {
    const { flits, firstVc, lastVc, subnet } = this.offer.kinds[kind];
    packet.kind = kind;
    packet.size = flits ?? packet.size;
    packet.firstVc = firstVc;
    packet.lastVc = lastVc;
    packet.subnet = subnet;
  }

  private count(sender: number): void {
    if (++this.inBatch[sender] === this.settings.batch) this.progress.unfinished--;
  }

  private complete(sender: number): void {
    const { progress } = this;
    const wasFull = this.outstanding[sender]-- === this.settings.outstanding;
    if (wasFull) this.resume(sender);
    if (--progress.outstanding > 0 || progress.unfinished > 0) return;
    progress.endedAt = this.simulation.cycle + 1;
    if (++progress.batches === this.settings.batches) return;
    progress.unfinished = this.senders;
    this.inBatch.fill(0);
    for (let each = 0; each < this.senders; each++) this.resume(each);
  }

  /** A packet that fell due while the sender waited is created now, and the later ones keep their gaps. */
  private resume(sender: number): void {
    const { simulation, lag } = this;
    const earliest = this.offer.activity.timeAt(simulation.cycle + REACTION);
    lag[sender] = Math.max(lag[sender], earliest - this.stream.time[sender]);
    simulation.sources.wake(this.index, sender);
  }
}
