// What a report shows beyond the result. It is gathered by listening, so other runs do not pay for it.
import { CoreEvents } from '../simulator/kernel/events.ts';
import type { PacketFacts } from '../simulator/kernel/facts.ts';
import type { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';
import { type BufferUse, type Details, type Flow, FLOW_LIMIT } from './report-data.ts';
import type { Observer } from './simulate.ts';

/** Buffers are read in every cycle at first, and then this many times in the span measured so far. */
const SAMPLES = 1024;

class FlowSums {
  packets = 0;
  flits = 0;
  latency = 0;
  maxLatency = 0;
}

export class DetailCollector implements Observer {
  /** By `src * nodes + dst`. Missing once there are too many. */
  private flows: Map<number, FlowSums> | undefined = new Map();
  /** By packet id, while its tail is still under way. */
  private readonly headArrivals = new Map<number, number>();
  private readonly sums = { packets: 0, queueing: 0, transit: 0, serialization: 0 };
  /** By lane. */
  private readonly flitCycles: Float64Array;
  private sampledCycles = 0;
  private nextSample = 0;

  constructor(private readonly simulation: Simulation) {
    this.flitCycles = new Float64Array(simulation.wiring.firstEjectionLane);
    simulation.emitter(CoreEvents.flitEject).listen(({ flit, cycle }) => {
      if (flit?.head && !flit.tail) this.headArrivals.set(flit.packet.id, cycle);
    });
    simulation.emitter(CoreEvents.packetDeliver).listen(({ packet }) => packet && this.delivered(packet));
  }

  due(): number {
    return this.nextSample;
  }

  look(): void {
    const { cycle, statistics, buffers, finished } = this.simulation;
    if (cycle < this.nextSample && !finished) return;
    const weight = statistics.cycles - this.sampledCycles;
    for (let lane = 0; weight > 0 && lane < this.flitCycles.length; lane++) {
      this.flitCycles[lane] += weight * buffers.occupancy(lane);
    }
    this.sampledCycles = statistics.cycles;
    const span = statistics.window.open ? statistics.cycles : cycle;
    // Gaps of changing length do not fall into step with periodic traffic.
    this.nextSample = cycle + 1 + Math.floor(span / SAMPLES);
  }

  details({ saturation }: Result): Details {
    const { packets, queueing, transit, serialization } = this.sums;
    const bins = saturation ? [] : this.simulation.statistics.histogram('packet').bins();
    return {
      histogram: bins.map(({ value, count }) => ({ latency: value, packets: count })),
      breakdown:
        saturation || packets === 0
          ? null
          : {
              queueing: queueing / packets,
              transit: transit / packets,
              serialization: serialization / packets,
            },
      flows: this.flowTable(saturation !== null),
      buffers: this.bufferTable(),
    };
  }

  private delivered(packet: PacketFacts): void {
    const { id, src, dst, size, createdAt, injectedAt, deliveredAt } = packet;
    const headArrival = this.headArrivals.get(id) ?? deliveredAt;
    this.headArrivals.delete(id);
    if (!this.simulation.statistics.measures(packet)) return;
    this.sums.packets++;
    this.sums.queueing += injectedAt - createdAt;
    this.sums.transit += headArrival - injectedAt;
    this.sums.serialization += deliveredAt - headArrival;
    if (!this.flows) return;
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
    return model.topology.routers.flatMap(({ ports }, router) =>
      ports.flatMap((port, index) => {
        const { vcs, depth } = wiring.profiles[router];
        const first = wiring.inputLane(router, index);
        if (wiring.channel[first] < 0) return [];
        const flitCycles = this.flitCycles.subarray(first, first + vcs).reduce((sum, it) => sum + it, 0);
        return { router, port, capacity: vcs * depth, meanOccupancy: flitCycles / (this.sampledCycles || 1) };
      }),
    );
  }
}
