import assert from 'node:assert/strict';
import { crc32 as zlibCrc } from 'node:zlib';
import { crc32, hamming, interleaved, parity, secded } from '../../simulator/protection/codes.ts';

const dataOf = (length) => Uint8Array.from({ length }, (_, bit) => Number((bit * bit) % 7 < 2));
const flipped = (word, ...places) => word.map((bit, place) => bit ^ Number(places.includes(place)));
const run = (first, length) => Array.from({ length }, (_, offset) => first + offset);
const split = (a, b) => a.index - b.index || a.group - b.group;

describe('codes', () => {
  it('have the textbook Hamming sizes', () => {
    const sizes = [1, 4, 5, 11, 12, 13, 16, 26, 27, 64].map((bits) => hamming(bits).bits);
    assert.deepEqual(sizes, [3, 7, 9, 15, 17, 18, 21, 31, 33, 71]);
  });

  it('correct all 72 single errors of (72,64) SECDED, and flag all 2,556 double ones', () => {
    const [code, data] = [secded(64), dataOf(64)];
    const word = code.encode(data);
    assert.deepEqual([word.length, code.decode(word).status], [72, 'clean']);
    let flagged = 0;
    for (let a = 0; a < 72; a++) {
      const decoded = code.decode(flipped(word, a));
      assert.deepEqual([decoded.status, decoded.data], ['corrected', data]);
      for (let b = 0; b < a; b++) if (code.decode(flipped(word, a, b)).status === 'uncorrectable') flagged++;
    }
    assert.equal(flagged, 2556);
  });

  it('store 128 bits as 168, where a burst of 9 puts two errors in one codeword', () => {
    const [code, data] = [interleaved(128, 8, split), dataOf(128)];
    assert.equal(code.bits, 168);
    // Places 5 and 6 of the first codeword give the syndrome 5 xor 6.
    const decoded = code.decode(flipped(code.encode(data), ...run(32, 9)));
    assert.deepEqual(decoded.syndromes, [3, 5, 5, 5, 5, 5, 5, 5]);
    assert.notDeepEqual(decoded.data, data);
  });

  it('repair every burst where the codewords do not divide the flit', () => {
    const [code, data] = [interleaved(45, 6, split), dataOf(45)];
    for (let first = 0; first + 6 <= code.bits; first++) {
      assert.deepEqual(code.decode(flipped(code.encode(data), ...run(first, 6))).data, data);
    }
  });

  it('catch odd bursts with one parity bit, and all but those of 4 and 8 with two', () => {
    for (let first = 0; first <= 56; first++) {
      const burst = (length) =>
        new Uint32Array(BigUint64Array.of(BigInt(2 ** length - 1) << BigInt(first)).buffer);
      const caught = (bits) => run(1, 8).filter((length) => parity(burst(length), bits) !== 0);
      assert.deepEqual([0, 1, 2].map(caught), [[], [1, 3, 5, 7], [1, 2, 3, 5, 6, 7]]);
    }
  });

  it("give zlib's CRC-32, whole or in pieces", () => {
    const words = Uint32Array.from({ length: 7 }, (_, index) => Math.imul(index + 1, 0x9e3779b1));
    assert.equal(crc32(words), zlibCrc(words));
    assert.equal(crc32(words.subarray(2), crc32(words.subarray(0, 2))), zlibCrc(words));
  });
});
