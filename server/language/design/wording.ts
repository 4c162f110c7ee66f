// What the messages of the analyses share.
import type { Model } from '../../../simulator/model.ts';
import type { Block, Place } from '../../../simulator/parts/part.ts';
import type { Compilation } from '../compile.ts';

/** A compilation that has a model. */
export type Design = Compilation & { readonly model: Model };

/** A longer list is cut short in the middle. */
const LONGEST_LIST = 40;

/** The setting if it is written, or else the block's header, or else the topology's. */
export function placeFor({ model, path }: Design, block: Block, setting = ''): Place {
  const start = { file: path, line: 1, column: 1, endLine: 1, endColumn: 1 };
  return block.written.get(setting) ?? block.place ?? model.topologyBlock.place ?? start;
}

/** Three significant digits, but never fewer than the whole part has. */
export function rounded(sum: number, digits = 3): string {
  // Without this, the last bit of a long sum would decide which way a half goes.
  const value = Number(sum.toPrecision(12));
  return `${value >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))}`;
}

export function counted(value: number, unit: string): string {
  const text = rounded(value);
  return `${text} ${unit}${text === '1' ? '' : 's'}`;
}

export function listed<T>(
  items: readonly T[],
  separator: string,
  name: (item: T) => string = String,
  longest = LONGEST_LIST,
): string {
  if (items.length <= longest) return items.map(name).join(separator);
  const kept = longest / 4;
  const [first, last] = [items.slice(0, kept).map(name), items.slice(-kept).map(name)];
  return [...first, `${items.length - 2 * kept} more`, ...last].join(separator);
}

/** Whether every block says which pairs it sends between. Otherwise all pairs count as used, and may not be. */
export function pairsAreKnown({ traffic }: Model): boolean {
  return traffic.every(({ part }) => part.connects !== undefined);
}
