// A tree that tells whether a vector holds exactly one 1. Each node gives three bits about the inputs below it.
import { sense, type WireFault } from '../../kernel/signals.ts';

/** Exactly one 1, none, or several. A healthy node gives just one of these. */
export const [ONE, NONE, SEVERAL] = [0b100, 0b010, 0b001];

export function checkerWires(inputs: number): number {
  return 3 * (2 * inputs - 1);
}

/** The bits of every node, children before their parent, so the root is last. Node `n` has wires `3n` to `3n + 2`. */
export function checkerTree(vector: number, inputs: number, faults: readonly WireFault[]): number[] {
  const nodes: number[] = [];
  const visit = (first: number, count: number): number => {
    const half = count >> 1;
    const leaf = (vector >> first) & 1 ? ONE : NONE;
    const driven = count === 1 ? leaf : combine(visit(first, half), visit(first + half, count - half));
    return nodes[nodes.push(sense(faults, 'checker', driven, 3 * nodes.length, 3)) - 1];
  };
  visit(0, inputs);
  return nodes;
}

function combine(left: number, right: number): number {
  const one = (left & ONE && right & NONE) || (right & ONE && left & NONE);
  const several = (left | right) & SEVERAL || left & right & ONE;
  return (one ? ONE : 0) | (left & right & NONE) | (several ? SEVERAL : 0);
}
