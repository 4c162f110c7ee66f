// Traffic that takes no notice of the network. A source's backlog is the distance between two cursors into one
// random stream: one creates packets, and the other draws the same packets again as they leave. So an overloaded
// run takes no more memory.
import type { Emitter } from '../kernel/bus.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { State } from '../kernel/state.ts';
import { type Offer, packetsPerCycle } from './offer.ts';
import { burstStart } from './processes.ts';
import { PacketStream } from './stream.ts';
import type { PacketSpec, Workload } from './traffic.ts';

export class OpenLoop implements Workload {
  readonly nodes: readonly number[];
  private readonly creating: PacketStream;
  private readonly leaving: PacketStream;
  /** By source, where the process has bursts: the latest as of its last packet. */
  private readonly lastBurst: Float64Array;
  private readonly burst: Emitter;

  constructor(
    private readonly simulation: Simulation,
    private readonly index: number,
    private readonly offer: Offer,
  ) {
    this.nodes = offer.senders;
    this.creating = new PacketStream(simulation, index, offer);
    this.leaving = new PacketStream(simulation, index, offer);
    this.lastBurst = simulation.state.float64(this.creating.process.latestBurst ? this.nodes.length : 0);
    this.burst = simulation.emitter(burstStart);
  }

  due(source: number): number {
    return this.creating.due(source);
  }

  create(source: number, packet: PacketSpec): void {
    if (this.lastBurst.length > 0) this.noteBurst(source);
    this.creating.draw(source, packet);
  }

  meanCreated(cycles: number): number | undefined {
    const { settings, activity } = this.offer;
    return this.lastBurst.length > 0 ? packetsPerCycle(settings) * activity.timeAt(cycles) : undefined;
  }

  /** The cursors have gone ahead to the next packet, so a third one replays the source up to the present. */
  bursting(source: number): number | null {
    if (!this.creating.process.bursting) return null;
    const { seed, cycle } = this.simulation;
    const now = this.offer.activity.timeAt(cycle);
    const replay = new PacketStream({ state: new State(), seed }, this.index, this.offer, now);
    const packet = {} as PacketSpec;
    while (replay.time[source] < now) replay.draw(source, packet);
    return replay.process.bursting?.(replay, source) ?? null;
  }

  take(source: number, packet: PacketSpec): void {
    this.leaving.draw(source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.leaving.peek(source, position, packet);
  }

  private noteBurst(source: number): void {
    const latest = this.creating.process.latestBurst?.(this.creating, source) ?? 0;
    if (latest !== this.lastBurst[source] && this.burst.on) this.burst.atSource(this.nodes[source]);
    this.lastBurst[source] = latest;
  }
}
