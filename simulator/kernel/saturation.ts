// Saturation is a source backlog that keeps growing: one that grew in every quarter of the measuring window, and
// in all by more than chance explains. It is judged for each source, and for all of them together.
import type { Saturation } from '../result.ts';
import { channelName } from './names.ts';
import type { Simulation } from './simulation.ts';

export const BACKLOG_INTERVALS = 4;
/** A queue at exactly its capacity wanders by about the square root of its arrivals. */
const STANDARD_DEVIATIONS = 3;

export class BacklogWatch {
  // By source, and one more entry for their sum.
  private readonly firstBacklog: Float64Array;
  private readonly lastBacklog: Float64Array;
  private readonly firstCreated: Float64Array;
  private readonly rises: Int32Array;

  constructor(private readonly simulation: Simulation) {
    const { state, sources } = simulation;
    this.firstBacklog = state.float64(sources.count + 1);
    this.lastBacklog = state.float64(sources.count + 1);
    this.firstCreated = state.float64(sources.count + 1);
    this.rises = state.int32(sources.count + 1);
  }

  start(): void {
    this.visit((index, backlog, created) => {
      this.firstBacklog[index] = this.lastBacklog[index] = backlog;
      this.firstCreated[index] = created;
    });
  }

  /** Ends an interval, and returns whether the network is saturated, which only the last can show. */
  sample(): boolean {
    let saturated = false;
    this.visit((index, backlog, created) => {
      if (backlog > this.lastBacklog[index]) this.rises[index]++;
      this.lastBacklog[index] = backlog;
      const chance = STANDARD_DEVIATIONS * Math.sqrt(created - this.firstCreated[index]);
      saturated ||= this.rises[index] === BACKLOG_INTERVALS && backlog - this.firstBacklog[index] > chance;
    });
    return saturated;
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

  private visit(each: (index: number, backlog: number, created: number) => void): void {
    const { sources } = this.simulation;
    let [backlog, created] = [0, 0];
    for (let source = 0; source < sources.count; source++) {
      each(source, sources.backlog(source), sources.created[source]);
      backlog += sources.backlog(source);
      created += sources.created[source];
    }
    each(sources.count, backlog, created);
  }
}
