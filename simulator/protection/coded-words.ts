// Flits under a code. A word that no fault has touched decodes to its data, so it is encoded only when one does.
import { Types } from '../inspect/values.ts';
import { CoreEvents, defineIncident } from '../kernel/events.ts';
import type { Word } from '../kernel/guards.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { type Bits, bitsOf, type Code, type Decoded } from './codes.ts';

const details = {
  errors: { type: Types.count, doc: 'How many bits of the coded word were wrong.' },
  syndrome: { type: Types.count, doc: 'The first that is not zero, if any.' },
};
export const codeCorrect = defineIncident('code.correct', 'flit', 'a decoder repairs a flit', details);
export const codeMiss = defineIncident(
  'code.miss',
  'flit',
  'a decoder lets wrong data through, miscorrected or not',
  details,
);

export interface Reading extends Decoded {
  readonly word: Bits;
  /** The places in `word` that are wrong. */
  readonly errors: readonly number[];
  /** The bits of `data` that are wrong. */
  readonly wrong: readonly number[];
  readonly steers: boolean;
}

function differences(a: Bits, b: Bits): number[] {
  const places: number[] = [];
  a.forEach((bit, place) => bit !== b[place] && places.push(place));
  return places;
}

/** The details of `code.correct` and `code.miss`. */
export function detailsOf({ errors, syndromes }: Reading): number[] {
  return [errors.length, syndromes.find(Boolean) ?? 0];
}

export class CodedWords implements Word {
  readonly bits: number;
  private readonly state: { struck: Map<number, { word: Bits; steers: boolean }> };

  constructor(
    private readonly code: Code,
    private readonly simulation: Simulation,
  ) {
    this.bits = code.bits;
    this.state = simulation.state.add({ struck: new Map() });
    // A flit that was dropped leaves its word behind, and its number is used again.
    const inject = simulation.emitter(CoreEvents.flitInject);
    inject.listen(() => this.state.struck.delete(inject.flitNumber));
  }

  invert(flit: number, bit: number, steers: boolean): void {
    const struck = this.state.struck.get(flit) ?? { word: this.code.encode(this.dataOf(flit)), steers };
    struck.word[bit] ^= 1;
    struck.steers ||= steers;
    this.state.struck.set(flit, struck);
  }

  /** What the decoder would make of a flit now. */
  read(flit: number): Reading {
    const data = this.dataOf(flit);
    const sound = this.code.encode(data);
    const { word, steers } = this.state.struck.get(flit) ?? { word: sound, steers: false };
    const decoded = this.code.decode(word);
    return {
      ...decoded,
      word,
      steers,
      errors: differences(word, sound),
      wrong: differences(decoded.data, data),
    };
  }

  /** Decodes a flit and forgets its word. Nothing where no bit of it is wrong. */
  take(flit: number): Reading | undefined {
    if (!this.state.struck.has(flit)) return undefined;
    const reading = this.read(flit);
    this.state.struck.delete(flit);
    return reading.errors.length > 0 ? reading : undefined;
  }

  /** The flit goes on with what the decoder gave. */
  adopt(flit: number, { wrong, steers }: Reading): void {
    for (const bit of wrong) this.simulation.payloads.invert(flit, bit, steers);
  }

  private dataOf(flit: number): Bits {
    return bitsOf(this.simulation.payloads.of(flit), this.code.dataBits);
  }
}
