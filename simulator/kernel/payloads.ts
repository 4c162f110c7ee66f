// The data bits of flits. They exist only in a run where some part calls `simulation.requireData`.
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
  private readonly random: RandomStreams;

  constructor(private readonly simulation: Simulation) {
    this.bits = simulation.model.network.settings.flit;
    this.words = Math.ceil(this.bits / 32);
    this.addressBits = Math.min(this.bits, Math.ceil(Math.log2(simulation.model.topology.nodes.length)));
    this.store = simulation.state.add({ data: new Uint32Array(0) });
    this.random = new RandomStreams(simulation.seed, 'payloads', 0);
    const inject = simulation.emitter(CoreEvents.flitInject);
    inject.listen(({ flit }) => flit && this.original(flit.packet, flit.index, this.of(inject.flitNumber)));
  }

  /** A flit's bits as they are now, to read or change. The view is valid until another flit is made. */
  of(flit: number): Uint32Array {
    const { store, words } = this;
    const end = (rowOf(flit) + 1) * words;
    if (end > store.data.length) store.data = grown(store.data, 2 * end);
    return store.data.subarray(end - words, end);
  }

  /** Inverts `count` bits from `first` up. An address past the last node wraps round. */
  invert(flit: number, first: number, count: number): void {
    const { packets, flits, model } = this.simulation;
    const words = this.of(flit);
    for (let bit = first; bit < first + count; bit++) words[bit >> 5] ^= 1 << bit;
    if ((flit & HEAD) === 0 || first >= this.addressBits) return;
    const packet = flits.packetOf(flit);
    const sent = new Uint32Array(this.words);
    this.original(this.simulation.packetFacts(packet), 0, sent);
    const damage = (words[0] ^ sent[0]) & (2 ** this.addressBits - 1);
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
}
