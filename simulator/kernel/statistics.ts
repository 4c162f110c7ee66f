// Counts of traffic, over the whole run and over the measuring window.
import type { LinkFigures, TrafficFigures } from '../result.ts';
import { trafficName } from '../traffic/traffic.ts';
import type { PacketFacts } from './facts.ts';
import { Histogram } from './histogram.ts';
import type { Simulation } from './simulation.ts';

class Counts {
  created = 0;
  delivered = 0;
  dropped = 0;
  offeredFlits = 0;
  acceptedFlits = 0;
  measuredHops = 0;
}

/** The traffic blocks that share a name. */
interface Group {
  readonly name: string;
  readonly counts: Counts;
  readonly packet: Histogram;
  readonly network: Histogram;
  readonly head: Histogram;
}

export class Statistics {
  /** `end` is the first cycle after the window. `pending` counts measured packets that are still under way. */
  readonly window: { start: number; end: number; open: boolean; pending: number; lastProgress: number };
  readonly groups: readonly Group[];

  private readonly groupOf: readonly Group[];
  /** By channel: `fabric.carried` as the window opened; once it has closed, the flits in between. */
  private readonly carriedMark: Float64Array;

  constructor(private readonly simulation: Simulation) {
    const { model, state, wiring } = simulation;
    const byName = new Map<string, Group>();
    this.groupOf = model.traffic.map((block) => {
      const name = trafficName(block, model);
      const group = byName.get(name) ?? {
        name,
        counts: state.add(new Counts()),
        packet: state.add(new Histogram()),
        network: state.add(new Histogram()),
        head: state.add(new Histogram()),
      };
      byName.set(name, group);
      return group;
    });
    this.groups = [...byName.values()];
    this.window = state.add({ start: Infinity, end: Infinity, open: false, pending: 0, lastProgress: 0 });
    this.carriedMark = state.float64(wiring.channels);
  }

  open(cycle: number): void {
    this.window.start = cycle;
    this.window.open = true;
    this.carriedMark.set(this.simulation.fabric.carried);
  }

  close(cycle: number): void {
    this.carriedMark.set(this.carriedMark.map((_, channel) => this.carried(channel)));
    this.window.end = cycle;
    this.window.open = false;
  }

  created(block: number, flits: number, createdAt: number): void {
    const { counts } = this.groupOf[block];
    counts.created++;
    this.window.lastProgress = this.simulation.cycle;
    if (!this.covers(createdAt)) return;
    counts.offeredFlits += flits;
    this.window.pending++;
  }

  ejected(block: number): void {
    if (this.window.open) this.groupOf[block].counts.acceptedFlits++;
  }

  /** The head's latency ends where it left the last router's buffer for `channel`. */
  headEjected(packet: number, channel: number): void {
    const { packets, wiring, cycle } = this.simulation;
    const createdAt = packets.createdAt[packet];
    if (!this.covers(createdAt)) return;
    const left = cycle - wiring.latency[channel] - wiring.profiles[wiring.sender[channel]].timing.body;
    this.groupOf[packets.traffic[packet]].head.add(Math.max(0, left - createdAt));
  }

  delivered(packet: PacketFacts): void {
    const group = this.groupOf[packet.traffic];
    group.counts.delivered++;
    if (!this.retire(packet)) return;
    group.packet.add(packet.deliveredAt - packet.createdAt);
    group.network.add(packet.deliveredAt - packet.injectedAt);
    group.counts.measuredHops += packet.hops;
  }

  dropped(packet: PacketFacts): void {
    this.groupOf[packet.traffic].counts.dropped++;
    this.retire(packet);
  }

  measures({ createdAt }: PacketFacts): boolean {
    return this.covers(createdAt);
  }

  /** Cycles measured so far. */
  get cycles(): number {
    const { start, end } = this.window;
    return Math.max(0, Math.min(end, this.simulation.cycle + 1) - start);
  }

  /** Flits that a channel carried in the window so far. */
  carried(channel: number): number {
    const mark = this.carriedMark[channel];
    return this.window.open ? this.simulation.fabric.carried[channel] - mark : mark;
  }

  /** The share of its capacity that a channel used. */
  utilization(channel: number): number {
    return this.cycles > 0
      ? this.carried(channel) / this.cycles / this.simulation.wiring.capacity(channel)
      : 0;
  }

  total(count: keyof Counts, groups = this.groups): number {
    let sum = 0;
    for (const group of groups) sum += group.counts[count];
    return sum;
  }

  histogram(latency: 'packet' | 'network' | 'head', groups = this.groups): Histogram {
    return Histogram.merged(groups.map((group) => group[latency]));
  }

  figures(groups = this.groups): TrafficFigures {
    const total = (count: keyof Counts): number => this.total(count, groups);
    const [created, delivered, dropped] = [total('created'), total('delivered'), total('dropped')];
    const packet = this.histogram('packet', groups);
    const nodeCycles = Math.max(1, this.cycles * this.simulation.model.topology.nodes.length);
    return {
      packets: { created, delivered, dropped, inFlight: created - delivered - dropped },
      latency: {
        packet: packet.distribution(),
        network: this.histogram('network', groups).distribution(),
        head: this.histogram('head', groups).distribution(),
      },
      hops: packet.count > 0 ? total('measuredHops') / packet.count : null,
      throughput: {
        offered: total('offeredFlits') / nodeCycles,
        accepted: total('acceptedFlits') / nodeCycles,
      },
    };
  }

  links(): LinkFigures[] {
    const { model, wiring } = this.simulation;
    const { links, routers } = model.topology;
    return links.map(({ from, fromPort, to, toPort }, id) => ({
      id,
      from,
      fromPort: routers[from].ports[fromPort],
      to,
      toPort: routers[to].ports[toPort],
      flits: this.carried(wiring.linkChannel[id]),
      utilization: this.utilization(wiring.linkChannel[id]),
    }));
  }

  private covers(cycle: number): boolean {
    return cycle >= this.window.start && cycle < this.window.end;
  }

  /** Returns whether the packet was a measured one. */
  private retire(packet: PacketFacts): boolean {
    this.window.lastProgress = this.simulation.cycle;
    const measured = this.measures(packet);
    if (measured) this.window.pending--;
    return measured;
  }
}
