// What became of each packet, in a run with faults. It compares what arrives with what was sent, and so does not
// depend on any defence noticing.
import { oneOf } from '../inspect/values.ts';
import { type Outcome, outcomes } from '../result.ts';
import type { Emitter } from './bus.ts';
import { defineEvent } from './events.ts';
import type { PacketFacts } from './facts.ts';
import type { Simulation } from './simulation.ts';

export const packetScore = defineEvent('packet.score', 'packet', "a packet's fate is settled", {
  outcome: { type: oneOf(outcomes), doc: 'What became of it.' },
});

export class Scoreboard {
  private readonly counts: Float64Array;
  private readonly score: Emitter;

  constructor(private readonly simulation: Simulation) {
    this.counts = simulation.state.float64(outcomes.length);
    this.score = simulation.emitter(packetScore);
  }

  /** Something has befallen the packet in this row. The worst of all that does is its outcome. */
  note(packet: number, outcome: Outcome): void {
    const { packets } = this.simulation;
    packets.outcome[packet] = Math.max(packets.outcome[packet], outcomes.indexOf(outcome));
  }

  /** A flit has reached `node`. Returns whether that is its destination. */
  examine(flit: number, node: number): boolean {
    const { flits, packets } = this.simulation;
    const packet = flits.packetOf(flit);
    if (this.isDamaged(flit)) this.note(packet, 'corrupted');
    if (node !== packets.dst[packet]) this.note(packet, 'misdelivered');
    return node === packets.dst[packet];
  }

  isDamaged(flit: number): boolean {
    return this.simulation.carriesData && this.simulation.payloads.isDamaged(flit);
  }

  /** The packet in this row is leaving the network. */
  settle(packet: number, router: number): void {
    const outcome = this.simulation.packets.outcome[packet];
    this.counts[outcome]++;
    if (this.score.on) this.score.with(outcome).atRouter(router, -1, -1, this.simulation.packetFacts(packet));
  }

  /** The run ends with this packet stuck at `router` for good. */
  strand(packet: PacketFacts, router: number): void {
    if (this.score.on) this.score.with(outcomes.indexOf('stranded')).atRouter(router, -1, -1, packet);
  }

  figures(stranded: number): Record<Outcome, number> {
    const counted = Object.fromEntries(outcomes.map((outcome, index) => [outcome, this.counts[index]]));
    return { ...(counted as Record<Outcome, number>), stranded };
  }
}
