// Each leg of a chain is a packet of its own to the network. Its tag is the row of the chain that it is part of.
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents } from '../../kernel/events.ts';
import type { PacketFacts } from '../../kernel/facts.ts';
import { Histogram } from '../../kernel/histogram.ts';
import { HEAD } from '../../kernel/packets.ts';
import { Pool } from '../../kernel/pool.ts';
import { RandomStreams } from '../../kernel/random.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { PacketQueues } from '../packet-queues.ts';
import { Sizes } from '../sizes.ts';
import { blankSpec, type PacketSpec, type Workload } from '../traffic.ts';
import { Weighted } from '../weighted.ts';
import { ChainEvents, type ChainSettings, chainsOf, loadOf, TURNAROUND } from './settings.ts';

class Journeys extends Pool {
  /** -1 in a free row. */
  entry = new Int32Array(0);
  /** Its place among the packets of its entry. */
  serial = new Float64Array(0);
  /** Which list of `through` it follows. */
  chain = new Int32Array(0);
  /** The engines that it has reached. */
  visited = new Int32Array(0);
  createdAt = new Float64Array(0);
}

/** Over the measuring window. */
class Totals {
  completed = 0;
  lost = 0;
  flits = 0;
}

/** Sources are the entries, then the engines. Queue `2 * source` is its backlog; the next, an engine's pipeline. */
export class ChainWorkload implements Workload {
  readonly nodes: readonly number[];
  private readonly chains: readonly (readonly number[])[];
  private readonly engineAt: ReadonlyMap<number, number>;
  private readonly choice: Weighted;
  private readonly sizes: Sizes;
  private readonly load: number;
  /** By entry: when it next starts a packet or idles, and for how many cycles it then does. */
  private readonly slotAt: Float64Array;
  private readonly slotLength: Int32Array;
  private readonly started: Float64Array;
  private readonly random: RandomStreams;
  /** Read by position, so that an order need not be kept. */
  private readonly orders: RandomStreams;
  private readonly longest: number;
  private readonly journeys: Journeys;
  private readonly queues: PacketQueues;
  private readonly totals: Totals;
  private readonly latencies: Histogram;
  private readonly spec = blankSpec();
  private readonly enter: Emitter;
  private readonly exit: Emitter;
  private readonly complete: Emitter;

  constructor(
    private readonly settings: ChainSettings,
    private readonly entries: readonly number[],
    private readonly index: number,
    private readonly simulation: Simulation,
  ) {
    const { state, seed } = simulation;
    this.chains = chainsOf(settings);
    const engines = [...new Set(this.chains.flat())];
    this.nodes = [...entries, ...engines];
    this.engineAt = new Map(engines.map((node, engine) => [node, entries.length + engine]));
    this.choice = new Weighted(this.chains.length, settings.through_weights);
    this.sizes = new Sizes(settings);
    this.load = loadOf(settings);
    this.slotAt = state.float64(entries.length, this.load > 0 ? 0 : Infinity);
    this.slotLength = state.int32(entries.length);
    this.started = state.float64(entries.length);
    this.random = state.add(new RandomStreams(seed, `traffic ${index}`, entries.length));
    this.orders = new RandomStreams(seed, `orders ${index}`, 0);
    this.longest = this.chains.reduce((most, { length }) => Math.max(most, length), 0);
    this.journeys = state.add(new Journeys());
    this.queues = new PacketQueues(simulation, index, 2 * this.nodes.length);
    this.totals = state.add(new Totals());
    this.latencies = state.add(new Histogram());
    this.enter = simulation.emitter(ChainEvents.enter);
    this.exit = simulation.emitter(ChainEvents.exit);
    this.complete = simulation.emitter(ChainEvents.complete);
    if (settings.cut_through) this.watchHeads();
  }

  due(source: number, created: number): number {
    if (source >= this.entries.length) return this.queues.frontTime(2 * source + 1);
    return created === this.settings.batch ? Infinity : this.slotAt[source];
  }

  ready(source: number): boolean {
    if (source >= this.entries.length) return true;
    this.slotLength[source] = this.sizes.draw(this.random, source);
    this.slotAt[source] += this.slotLength[source];
    return this.random.next(source) < this.load;
  }

  create(source: number, packet: PacketSpec): void {
    if (source < this.entries.length) {
      packet.size = this.slotLength[source];
      packet.tag = this.begin(source);
    } else {
      this.queues.shift(2 * source + 1, this.spec);
      packet.size = this.spec.size;
      packet.tag = this.spec.tag;
      if (this.exit.on)
        this.exit.with(this.idOf(packet.tag), this.remaining(packet.tag).length).atSource(this.nodes[source]);
    }
    packet.dst = this.nextStop(packet.tag);
    this.queues.push(2 * source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.queues.peek(2 * source, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.queues.shift(2 * source, packet);
  }

  delivered(packet: PacketFacts, journey: number): void {
    if (!this.settings.cut_through) this.arrive(packet, journey);
  }

  dropped(_: PacketFacts, journey: number): void {
    if (journey < 0) return;
    if (this.simulation.statistics.window.open) this.totals.lost++;
    this.end(journey);
  }

  jointMetrics(all: readonly ChainWorkload[]): Record<string, number | null> {
    const { statistics } = this.simulation;
    const total = (key: keyof Totals): number => all.reduce((sum, it) => sum + it.totals[key], 0);
    const ended = total('completed') + total('lost');
    const { mean, p99 } = Histogram.merged(all.map((it) => it.latencies)).distribution();
    return {
      chain_throughput: statistics.cycles > 0 ? total('flits') / statistics.cycles : null,
      chain_loss: ended > 0 ? total('lost') / ended : null,
      chain_latency_mean: mean,
      chain_latency_p99: p99,
    };
  }

  /** Each unfinished chain of an entry, with the engines that it has yet to reach. */
  underWay(source: number): { id: number; engines: number[] }[] {
    const rows = [...this.journeys.entry.subarray(0, this.journeys.extent).keys()];
    return rows
      .filter((row) => this.journeys.entry[row] === source)
      .map((row) => ({ id: this.idOf(row), engines: this.remaining(row) }))
      .sort((a, b) => a.id - b.id);
  }

  private watchHeads(): void {
    const { packets, flits } = this.simulation;
    const eject = this.simulation.emitter(CoreEvents.flitEject);
    eject.listen(() => {
      if ((eject.flitNumber & HEAD) === 0) return;
      const row = flits.packetOf(eject.flitNumber);
      if (packets.traffic[row] !== this.index) return;
      const journey = packets.tag[row];
      // The chain has moved on, whatever becomes of the rest of this leg.
      packets.tag[row] = -1;
      this.arrive(this.simulation.packetFacts(row), journey);
    });
  }

  private begin(entry: number): number {
    const { journeys } = this;
    const journey = journeys.take();
    journeys.entry[journey] = entry;
    journeys.serial[journey] = this.started[entry]++;
    journeys.chain[journey] = this.choice.draw(this.random, entry);
    journeys.visited[journey] = 0;
    journeys.createdAt[journey] = this.simulation.cycle;
    return journey;
  }

  private arrive(packet: PacketFacts, journey: number): void {
    const { journeys, spec, simulation } = this;
    const done = journeys.visited[journey] === this.chains[journeys.chain[journey]].length;
    const engine = done ? undefined : this.engineAt.get(packet.dst);
    if (engine === undefined) return this.finish(packet, journey);
    journeys.visited[journey]++;
    spec.createdAt = simulation.cycle + this.settings.engine_delay - TURNAROUND;
    spec.size = packet.size;
    spec.tag = journey;
    this.queues.push(2 * engine + 1, spec);
    simulation.sources.wake(this.index, engine);
    if (this.enter.on)
      this.enter.with(this.idOf(journey), this.remaining(journey).length).atSource(packet.dst, packet);
  }

  private finish(packet: PacketFacts, journey: number): void {
    const { cycle, statistics } = this.simulation;
    const latency = cycle - this.journeys.createdAt[journey];
    if (statistics.window.open) {
      this.totals.completed++;
      this.totals.flits += packet.size;
      this.latencies.add(latency);
    }
    if (this.complete.on) this.complete.with(this.idOf(journey), latency).atSource(packet.dst, packet);
    this.end(journey);
  }

  private end(journey: number): void {
    this.journeys.entry[journey] = -1;
    this.journeys.release(journey);
  }

  private idOf(journey: number): number {
    const { sources } = this.simulation;
    return sources.packetId(
      sources.traffic.indexOf(this.index) + this.journeys.entry[journey],
      this.journeys.serial[journey],
    );
  }

  private nextStop(journey: number): number {
    const { entry, visited } = this.journeys;
    return this.order(journey, visited[journey] + 1).at(visited[journey]) ?? this.entries[entry[journey]];
  }

  remaining(journey: number): number[] {
    return this.order(journey, Infinity).slice(this.journeys.visited[journey]);
  }

  /** Its engines, of which the first `settled` are in their final order. */
  private order(journey: number, settled: number): readonly number[] {
    const { entry, serial, chain } = this.journeys;
    if (!this.settings.shuffle) return this.chains[chain[journey]];
    const order = this.chains[chain[journey]].slice();
    for (let place = 0; place < Math.min(settled, order.length); place++) {
      const draw = this.orders.at(entry[journey], serial[journey] * this.longest + place);
      const other = place + Math.floor(draw * (order.length - place));
      const engine = order[other];
      order[other] = order[place];
      order[place] = engine;
    }
    return order;
  }
}
