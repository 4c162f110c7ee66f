// What the replays of all trace formats share.
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Problem, refuse } from '../parts/part.ts';
import { real, setting } from '../parts/settings.ts';

export const speedup = setting(
  real('count', 0.001, 1e6),
  1,
  "Divides the trace's cycles, so 2 offers twice the load.",
);

/** The cycle of the run for one of the trace. */
export function replayed(cycle: number, speedup: number): number {
  return speedup === 1 ? cycle : Math.round(cycle / speedup);
}

/** The largest value of a column, and where it first stands: "Line 12", "Packet 7". */
export interface Largest {
  readonly value: number;
  readonly where: string;
}

export interface Trace {
  /** The file's name, without its folder. */
  readonly name: string;
  readonly node: Largest;
  /** The `pairKey` of every packet. Missing where there are very many. */
  readonly pairs: ReadonlySet<number> | undefined;
}

export function pairKey(src: number, dst: number): number {
  return src * limits.nodes + dst;
}

export function connectsOf({ pairs }: Trace): (src: number, dst: number) => boolean {
  return (src, dst) => pairs?.has(pairKey(src, dst)) ?? true;
}

export function checkNodes({ name, node }: Trace, { topology: { nodes } }: Model): Problem[] {
  if (node.value < nodes.length) return [];
  const message = `${node.where} of \`${name}\` names node ${node.value}, but the network has nodes 0 to ${nodes.length - 1}. Number them from 0, or use a larger network.`;
  return [refuse('unknown-node', message, 'file')];
}
