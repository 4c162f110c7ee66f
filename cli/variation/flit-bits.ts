// Flits of 32 bits, as traffic files spell them.
import { quote } from '../../server/language/diagnostics.ts';
import { reject } from './lines.ts';

export const FLIT_BITS = 32;
/** In a packet that is written as one number. */
export const PACKET_FLITS = 3;

/** By the two lowest bits. */
export const flitTypes = ['head', 'body', 'tail'] as const;
export const [HEAD, BODY, TAIL] = flitTypes.keys();

export function typeOf(bits: number): number {
  return bits & 3;
}

export function binary(bits: number): string {
  return bits.toString(2).padStart(FLIT_BITS, '0');
}

/** A head's top field is its destination, and the next its source. */
export function addressesOf(head: number, width: number): { src: number; dst: number } {
  return { dst: head >>> (FLIT_BITS - width), src: (head >>> (FLIT_BITS - 2 * width)) & (2 ** width - 1) };
}

/** The one flit that a field holds, or the head, body and tail of a packet. */
export function parseFlits(field: string, line: number): number[] {
  const { value, width } = parseNumber(field, line);
  if (width > PACKET_FLITS * FLIT_BITS) {
    reject(line, `${quote(field)} has ${width} bits. A flit has 32, and a packet 96.`);
  }
  const count = width > FLIT_BITS ? PACKET_FLITS : 1;
  return Array.from({ length: count }, (_, index) =>
    Number(BigInt.asUintN(FLIT_BITS, value >> BigInt((count - 1 - index) * FLIT_BITS))),
  );
}

/** More digits than the largest flit has in decimal. */
const BARE_BINARY = /^[01]{11,}$/;

function parseNumber(field: string, line: number): { value: bigint; width: number } {
  if (BARE_BINARY.test(field)) {
    const width = field.length;
    if (width === FLIT_BITS || width === PACKET_FLITS * FLIT_BITS)
      return { value: BigInt(`0b${field}`), width };
    reject(line, `${quote(field)} has ${width} binary digits. A flit has 32, and a packet 96.`);
  }
  if (!/^(0b[01]+|0x[\da-f]+|\d+)$/i.test(field) || (field.length === FLIT_BITS && /^\d+$/.test(field))) {
    reject(
      line,
      `${quote(field)} is no flit. Write 32 or 96 binary digits, or a number in decimal or after \`0b\` or \`0x\`.`,
    );
  }
  const value = BigInt(field);
  // A body's type bits make any packet wider than a flit, even one whose head is all zeros.
  return { value, width: value.toString(2).length };
}
