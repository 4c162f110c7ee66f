// The diagnostic for pairs of nodes that faults cut off.
import type { CutOff } from '../../../simulator/analysis/cut-off.ts';
import type { Code } from '../codes.ts';
import type { Diagnostic } from '../diagnostics.ts';
import { type Design, listed, placeFor } from './wording.ts';

/** It is a list of lists, so each is kept short. */
const FEW = 8;

export function cutOffDiagnostics(design: Design, found: readonly CutOff[] | undefined): Diagnostic[] {
  const { topology, instruments } = design.model;
  const fault = instruments.find(({ part }) => part.breaks !== undefined);
  if (!fault) return [];
  if (!found) {
    const message =
      'This routing has too many routes to check which pairs of nodes the faults cut off. Check a smaller network of the same design.';
    return [
      { severity: 'hint', code: 'not-analysed' satisfies Code, message, place: placeFor(design, fault) },
    ];
  }
  const name = (node: number): string => topology.nodes[node].name;
  const sentences = [
    ['always', 'have no route left'],
    ['sometimes', 'can be led into a dead end'],
  ] as const;
  return sentences.flatMap(([kind, fate]) => {
    const groups = found.filter((it) => it[kind].length > 0);
    const pairs = groups.reduce((sum, it) => sum + it[kind].length, 0);
    if (pairs === 0) return [];
    const list = listed(
      groups,
      '; ',
      (it) => `to ${name(it.dst)} from ${listed(it[kind], ', ', name, FEW)}`,
      FEW,
    );
    const message = `With these faults, ${pairs} of the pairs of nodes ${fate}: ${list}. Their packets will be stranded, unless the routing plans round the faults.`;
    return { severity: 'warning', code: 'cut-off' satisfies Code, message, place: placeFor(design, fault) };
  });
}
