// Codes that detect and correct errors, on real bits.

/** One bit in each element, lowest first. */
export type Bits = Uint8Array;

export interface Decoded {
  readonly data: Bits;
  /** One for each codeword; 0 where it checks out. */
  readonly syndromes: readonly number[];
  /** What the decoder believes. With too many errors it can be wrong. */
  readonly status: 'clean' | 'corrected' | 'uncorrectable';
}

export interface Code {
  readonly dataBits: number;
  readonly bits: number;
  encode(data: Bits): Bits;
  decode(word: Bits): Decoded;
}

export function bitsOf(words: Uint32Array, length: number): Bits {
  const bits = new Uint8Array(length);
  for (let bit = 0; bit < length; bit++) bits[bit] = (words[bit >> 5] >>> bit) & 1;
  return bits;
}

/** Bit `i` of the result covers every `count`th bit from `i` on. `count` is 0, 1 or 2. */
export function parity(words: Uint32Array, count: number): number {
  let folded = words.reduce((all, word) => all ^ word, 0);
  for (let half = 16; half >= Math.max(1, count); half >>= 1) folded ^= folded >>> half;
  return folded & (2 ** count - 1);
}

/** Corrects one error. Counted from 1, check bits lie at the powers of two, so a syndrome is a position. */
export function hamming(dataBits: number): Code {
  let checkBits = 2;
  while (2 ** checkBits - checkBits - 1 < dataBits) checkBits++;
  const bits = dataBits + checkBits;
  const places = [...Array(bits).keys()].filter((place) => (place & (place + 1)) !== 0);
  const syndromeOf = (word: Bits): number => word.reduce((sum, bit, place) => sum ^ (bit * (place + 1)), 0);
  return {
    dataBits,
    bits,
    encode(data) {
      const word = new Uint8Array(bits);
      places.forEach((place, index) => (word[place] = data[index]));
      const syndrome = syndromeOf(word);
      for (let check = 0; check < checkBits; check++) word[2 ** check - 1] = (syndrome >> check) & 1;
      return word;
    },
    decode(word) {
      const syndrome = syndromeOf(word);
      const data = new Uint8Array(dataBits);
      places.forEach((place, index) => (data[index] = word[place] ^ Number(place + 1 === syndrome)));
      const status = syndrome === 0 ? 'clean' : syndrome <= bits ? 'corrected' : 'uncorrectable';
      return { data, syndromes: [syndrome], status };
    },
  };
}

/** A Hamming code and a last bit of overall parity: it corrects one error and detects two. */
export function secded(dataBits: number): Code {
  const inner = hamming(dataBits);
  const overall = (word: Bits): number => word.reduce((sum, bit) => sum ^ bit, 0);
  return {
    dataBits,
    bits: inner.bits + 1,
    encode(data) {
      const word = new Uint8Array(inner.bits + 1);
      word.set(inner.encode(data));
      word[inner.bits] = overall(word);
      return word;
    },
    decode(word) {
      const decoded = inner.decode(word.subarray(0, inner.bits));
      if (overall(word) === 0)
        return decoded.status === 'clean' ? decoded : { ...decoded, status: 'uncorrectable' };
      return decoded.status === 'clean' ? { ...decoded, status: 'corrected' } : decoded;
    },
  };
}

/** Bit `index` of codeword `group`. */
export interface CodeBit {
  readonly group: number;
  readonly index: number;
}

/** A Hamming code for each of `groups` equal runs of the data, and one more for any rest, stored in the given order. */
export function interleaved(
  dataBits: number,
  groups: number,
  order: (a: CodeBit, b: CodeBit) => number,
): Code {
  const run = Math.floor(dataBits / groups);
  const codes = new Array<Code>(groups).fill(hamming(run));
  if (dataBits % groups > 0) codes.push(hamming(dataBits % groups));
  const layout = codes
    .flatMap(({ bits }, group) => Array.from({ length: bits }, (_, index) => ({ group, index })))
    .sort(order);
  return {
    dataBits,
    bits: layout.length,
    encode(data) {
      const words = codes.map((code, group) => code.encode(data.subarray(group * run)));
      return Uint8Array.from(layout, ({ group, index }) => words[group][index]);
    },
    decode(word) {
      const words = codes.map(({ bits }) => new Uint8Array(bits));
      layout.forEach(({ group, index }, place) => (words[group][index] = word[place]));
      const parts = codes.map((code, group) => code.decode(words[group]));
      const data = new Uint8Array(dataBits);
      parts.forEach((part, group) => data.set(part.data, group * run));
      const worst = (['uncorrectable', 'corrected'] as const).find((it) =>
        parts.some(({ status }) => status === it),
      );
      return { data, syndromes: parts.flatMap(({ syndromes }) => syndromes), status: worst ?? 'clean' };
    },
  };
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let rest = byte;
  for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? 0xedb88320 : 0);
  return rest;
});

/** The CRC-32 of IEEE 802.3 over `words`, lowest byte first, after those whose CRC is `before`. */
export function crc32(words: Uint32Array, before = 0): number {
  let rest = ~before;
  for (const word of words) {
    rest ^= word;
    for (let byte = 0; byte < 4; byte++) rest = CRC_TABLE[rest & 0xff] ^ (rest >>> 8);
  }
  return ~rest >>> 0;
}
