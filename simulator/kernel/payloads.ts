// The data bits of flits. They exist only in a run where some part calls `simulation.requireData`.
import { hasFaults } from '../fault/breakage.ts';
import { CoreEvents } from './events.ts';
import type { PacketFacts } from './facts.ts';
import { HEAD, rowOf } from './packets.ts';
import { RandomStreams } from './random.ts';
import type { Simulation } from './simulation.ts';
import { grown } from './state.ts';

export class Payloads {
  readonly bits: number;
  /** Bit `i` of a flit is bit `i % 32` of its word `i >> 5`. */
  readonly words: number;
  /** How many of a head's lowest bits hold its destination. */
  readonly addressBits: number;
  /** Puts a check value into a flit that `original` has written. */
  seal: ((packet: PacketFacts, index: number, words: Uint32Array) => void) | undefined;
  private readonly store: { data: Uint32Array };
  /** Words for each flit: where faults can change its bits, those that it was sent with follow them. */
  private readonly stride: number;
  private readonly random: RandomStreams;

  constructor(private readonly simulation: Simulation) {
    this.bits = simulation.model.network.settings.flit;
    this.words = Math.ceil(this.bits / 32);
    this.stride = this.words * (hasFaults(simulation.model) ? 2 : 1);
    this.addressBits = Math.min(this.bits, Math.ceil(Math.log2(simulation.model.topology.nodes.length)));
    this.store = simulation.state.add({ data: new Uint32Array(0) });
    this.random = new RandomStreams(simulation.seed, 'payloads', 0);
    const inject = simulation.emitter(CoreEvents.flitInject);
    inject.listen(({ flit }) => {
      if (!flit) return;
      const at = this.place(inject.flitNumber);
      this.original(flit.packet, flit.index, this.of(inject.flitNumber));
      if (this.stride > this.words) this.store.data.copyWithin(at + this.words, at, at + this.words);
    });
  }

  /** A flit's bits as they are now, to read or change. The view is valid until another flit is made. */
  of(flit: number): Uint32Array {
    const at = this.place(flit);
    return this.store.data.subarray(at, at + this.words);
  }

  copy(flit: number, to: number): void {
    const [from, at] = [this.place(flit), this.place(to)];
    this.store.data.copyWithin(at, from, from + this.stride);
  }

  /** Whether its bits differ from those that it was sent with. Only where the file has a fault. */
  isDamaged(flit: number): boolean {
    const at = this.place(flit);
    const { data } = this.store;
    for (let i = at; i < at + this.words; i++) if (data[i] !== data[i + this.words]) return true;
    return false;
  }

  /** With `steers`, a head goes where its damaged address says. An address past the last node wraps round. */
  invert(flit: number, bit: number, steers: boolean): void {
    const { packets, flits, model } = this.simulation;
    const at = this.place(flit);
    const { data } = this.store;
    data[at + (bit >> 5)] ^= 1 << bit;
    if (!steers || (flit & HEAD) === 0 || bit >= this.addressBits) return;
    const packet = flits.packetOf(flit);
    const damage = (data[at] ^ data[at + this.words]) & (2 ** this.addressBits - 1);
    packets.heading[packet] = (packets.dst[packet] ^ damage) % model.topology.nodes.length;
  }

  /** Writes the bits that a flit left its source with: its workload's, or random ones above a head's address. */
  original(packet: PacketFacts, index: number, into: Uint32Array): void {
    if (!this.simulation.sources.workloads[packet.traffic].data?.(packet, index, into)) {
      for (let word = 0; word < this.words; word++) {
        into[word] = this.random.at(index * this.words + word, packet.id) * 2 ** 32;
      }
      const address = 2 ** this.addressBits - 1;
      if (index === 0) into[0] = (into[0] & ~address) | (packet.dst & address);
    }
    into[this.words - 1] &= -1 >>> -this.bits;
    this.seal?.(packet, index, into);
  }

  private place(flit: number): number {
    const { store, stride } = this;
    const end = (rowOf(flit) + 1) * stride;
    if (end > store.data.length) store.data = grown(store.data, 2 * end);
    return end - stride;
  }
}
