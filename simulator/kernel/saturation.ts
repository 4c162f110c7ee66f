// Saturation is a source backlog that keeps growing: one that grew in every quarter of the measuring window, and
// in all by more than chance explains. It is judged for each source, and for all of them together.
import type { Saturation } from '../result.ts';
import { channelName } from './names.ts';
import type { Simulation } from './simulation.ts';

export const BACKLOG_INTERVALS = 4;
/** A queue at exactly its capacity wanders by about the square root of its arrivals. */
const STANDARD_DEVIATIONS = 3;

export class BacklogWatch {
  // By source.
  private readonly firstBacklog: Float64Array;
  private readonly firstCreated: Float64Array;
  private readonly firstExcess: Float64Array;
  // With one more entry, for their sum.
  private readonly lastBacklog: Float64Array;
  private readonly rises: Int32Array;

  constructor(private readonly simulation: Simulation) {
    const { state, sources } = simulation;
    this.firstBacklog = state.float64(sources.count);
    this.firstCreated = state.float64(sources.count);
    this.firstExcess = state.float64(sources.count);
    this.lastBacklog = state.float64(sources.count + 1);
    this.rises = state.int32(sources.count + 1);
  }

  start(): void {
    const { sources } = this.simulation;
    this.firstCreated.set(sources.created);
    this.lastBacklog[sources.count] = 0;
    for (let source = 0; source < sources.count; source++) {
      this.firstBacklog[source] = this.lastBacklog[source] = sources.backlog(source);
      this.firstExcess[source] = this.excess(source);
      this.lastBacklog[sources.count] += sources.backlog(source);
    }
  }

  /** Ends an interval, and returns whether the network is saturated, which only the last can show. */
  sample(): boolean {
    const { sources } = this.simulation;
    let [allBacklog, allGrowth, allCreated] = [0, 0, 0];
    let saturated = false;
    for (let source = 0; source < sources.count; source++) {
      const backlog = sources.backlog(source);
      const created = sources.created[source] - this.firstCreated[source];
      const gain = backlog - this.firstBacklog[source];
      // What a long burst has added will go again, so long as the source gets its mean rate.
      const growth = gain - Math.max(0, Math.min(gain, this.excess(source) - this.firstExcess[source]));
      if (this.keepsGrowing(source, backlog, growth, created)) saturated = true;
      allBacklog += backlog;
      allGrowth += growth;
      allCreated += created;
    }
    return this.keepsGrowing(sources.count, allBacklog, allGrowth, allCreated) || saturated;
  }

  /** Whether a measured packet has still not left its source's queue. */
  holdsMeasuredPacket(): boolean {
    const { sources, statistics } = this.simulation;
    return sources.node.some(
      (_, source) => sources.backlog(source) > 0 && sources.peek(source, 0).createdAt < statistics.window.end,
    );
  }

  evidence(): Saturation {
    const { wiring, statistics, sources } = this.simulation;
    let busiest = 0;
    for (let channel = 1; channel < wiring.channels; channel++) {
      if (statistics.utilization(channel) > statistics.utilization(busiest)) busiest = channel;
    }
    let evidence: Saturation = {
      backlog: this.lastBacklog[sources.count],
      bottleneck: channelName(this.simulation, busiest),
      link: wiring.link[busiest] < 0 ? null : wiring.link[busiest],
      utilization: statistics.utilization(busiest),
    };
    wiring.profiles.forEach(({ datapath }, router) => {
      if (!datapath) return;
      let flits = 0;
      for (let port = 0; port < wiring.ports(router); port++)
        flits += statistics.carried(wiring.firstOutput[router] + port);
      const utilization = flits / statistics.cycles / datapath.rate;
      const bottleneck = `router ${this.simulation.model.topology.routers[router].name}`;
      if (utilization > evidence.utilization) evidence = { ...evidence, bottleneck, link: null, utilization };
    });
    return evidence;
  }

  private keepsGrowing(index: number, backlog: number, growth: number, created: number): boolean {
    if (backlog > this.lastBacklog[index]) this.rises[index]++;
    this.lastBacklog[index] = backlog;
    return this.rises[index] === BACKLOG_INTERVALS && growth > STANDARD_DEVIATIONS * Math.sqrt(created);
  }

  /** The packets by which a source with bursts is ahead of its mean rate. */
  private excess(source: number): number {
    const { sources, cycle } = this.simulation;
    const mean = sources.workloads[sources.traffic[source]].meanCreated?.(cycle + 1);
    return mean === undefined ? 0 : sources.created[source] - mean;
  }
}
