// What a report shows beyond the result. It is gathered by listening, so other runs do not pay for it.
import { explainLatencies } from '../simulator/explain/latency.ts';
import {
  addOccupancies,
  type ByPort,
  emptyPorts,
  portCapacities,
  sides,
} from '../simulator/inspect/port-buffers.ts';
import { CoreEvents } from '../simulator/kernel/events.ts';
import type { PacketFacts } from '../simulator/kernel/facts.ts';
import type { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';
import { type Guarantees, watchGuarantees } from './guarantees.ts';
import { type BufferUse, type Details, type Flow, FLOW_LIMIT, SHARES } from './report-data.ts';
import type { Observer } from './simulate.ts';

/** Buffers are read in every cycle at first, and then this many times in the span measured so far. */
const SAMPLES = 1024;

/** Following every flit makes a run several times slower, so a long one stops doing it. */
const EXPLAINED_LIMIT = 200_000;

class FlowSums {
  packets = 0;
  flits = 0;
  latency = 0;
  maxLatency = 0;
}

export class DetailCollector implements Observer {
  /** By `src * nodes + dst`. Missing once there are too many. */
  private flows: Map<number, FlowSums> | undefined = new Map();
  private readonly sums = { sourceQueue: 0, pipeline: 0, wire: 0, serialization: 0, contention: 0 };
  private explained = 0;
  private readonly flitCycles: ByPort;
  private sampledCycles = 0;
  private nextSample = 0;
  private readonly guarantees: () => Guarantees | undefined;

  constructor(private readonly simulation: Simulation) {
    this.flitCycles = emptyPorts(simulation);
    this.guarantees = watchGuarantees(simulation);
    const stopExplaining = explainLatencies(simulation, (split) => {
      if (!simulation.statistics.measures(split.packet)) return;
      if (++this.explained === EXPLAINED_LIMIT) stopExplaining();
      for (const share of SHARES) this.sums[share] += split[share];
    });
    simulation.emitter(CoreEvents.packetDeliver).listen(({ packet }) => packet && this.delivered(packet));
  }

  due(): number {
    return this.nextSample;
  }

  look(): void {
    const { cycle, statistics, finished } = this.simulation;
    if (cycle < this.nextSample && !finished) return;
    const weight = statistics.cycles - this.sampledCycles;
    if (weight > 0) addOccupancies(this.simulation, this.flitCycles, weight);
    this.sampledCycles = statistics.cycles;
    const span = statistics.window.open ? statistics.cycles : cycle;
    // Gaps of changing length do not fall into step with periodic traffic.
    this.nextSample = cycle + 1 + Math.floor(span / SAMPLES);
  }

  details({ saturation }: Result): Details {
    const breakdown = { packets: this.explained, ...this.sums };
    for (const share of SHARES) breakdown[share] /= this.explained;
    const bins = saturation ? [] : this.simulation.statistics.histogram('packet').bins();
    return {
      histogram: bins.map(({ value, count }) => ({ latency: value, packets: count })),
      breakdown: saturation || this.explained === 0 ? null : breakdown,
      flows: this.flowTable(saturation !== null),
      buffers: this.bufferTable(),
      guarantees: this.guarantees(),
    };
  }

  private delivered(packet: PacketFacts): void {
    if (!this.flows || !this.simulation.statistics.measures(packet)) return;
    const { src, dst, size, createdAt, deliveredAt } = packet;
    const pair = src * this.simulation.model.topology.nodes.length + dst;
    let flow = this.flows.get(pair);
    if (!flow) this.flows.set(pair, (flow = new FlowSums()));
    flow.packets++;
    flow.flits += size;
    flow.latency += deliveredAt - createdAt;
    flow.maxLatency = Math.max(flow.maxLatency, deliveredAt - createdAt);
    if (this.flows.size > FLOW_LIMIT) this.flows = undefined;
  }

  private flowTable(saturated: boolean): Flow[] {
    const nodes = this.simulation.model.topology.nodes.length;
    return [...(this.flows ?? [])]
      .sort(([a], [b]) => a - b)
      .map(([pair, { packets, flits, latency, maxLatency }]) => ({
        src: Math.floor(pair / nodes),
        dst: pair % nodes,
        packets,
        flits,
        meanLatency: saturated ? null : latency / packets,
        maxLatency: saturated ? null : maxLatency,
      }));
  }

  private bufferTable(): BufferUse[] {
    const { model, wiring } = this.simulation;
    const capacities = portCapacities(this.simulation);
    return sides.flatMap((side) =>
      model.topology.routers.flatMap(({ ports }, router) =>
        ports.flatMap((port, index) => {
          const at = wiring.firstOutput[router] + index;
          const capacity = capacities[side][at];
          const meanOccupancy = this.flitCycles[side][at] / (this.sampledCycles || 1);
          return capacity > 0 ? { router, port, capacity, meanOccupancy, side } : [];
        }),
      ),
    );
  }
}
