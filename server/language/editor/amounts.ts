// What a setting's value comes to, in the other units that users think in.
import type { Rate, Setting } from '../../../simulator/parts/settings.ts';
import type { TrafficBlock } from '../../../simulator/traffic/traffic.ts';
import type { ResolvedBlock } from '../check/context.ts';
import type { Compilation } from '../compile.ts';
import { currentKey } from '../former-names.ts';
import type { SettingNode } from '../syntax/ast.ts';
import { placeOf } from '../syntax/source.ts';
import { convert, formatQuantity, type Measure } from '../values/units.ts';
import { formatValue } from './describe.ts';

const ALSO_AS: Partial<Record<Measure, Measure>> = { cycles: 'time', flits: 'bits' };

const rounded = (value: number): number => Number(value.toPrecision(4));

/** The value as its part gets it, then in other units. Empty where the value has an error. */
export function amountsOf(
  resolved: ResolvedBlock,
  node: SettingNode,
  { type }: Setting,
  compilation: Compilation,
): string[] {
  const value = resolved.block?.settings[currentKey(resolved.node.keyword.text, node.key.text)];
  if (value === undefined || !node.value || hasError(node, compilation)) return [];
  if (type.kind === 'rate') return ratesOf(value as Rate, resolved, compilation);
  const own = formatValue(type, value);
  if (type.kind !== 'number' || !own) return own ? [own] : [];
  const other = ALSO_AS[type.dimension];
  const converted = other && convert(value as number, type.dimension, other, compilation.scale);
  return converted ? [own, formatQuantity(rounded(converted), other)] : [own];
}

function hasError(node: SettingNode, { diagnostics, params, model }: Compilation): boolean {
  if (model) return false;
  const { file, line, endLine } = placeOf(node);
  const inside = ({ source, start }: { source: unknown; start: number }): boolean =>
    source === node.source && start >= node.start && start < node.end;
  return (
    diagnostics.some(
      ({ severity, place }) =>
        severity === 'error' && place.file === file && place.line >= line && place.line <= endLine,
    ) || [...params.values()].some((param) => !param.value && param.uses.some(inside))
  );
}

function ratesOf({ amount, of }: Rate, resolved: ResolvedBlock, { scale }: Compilation): string[] {
  const block = resolved.traffic === undefined ? undefined : (resolved.block as TrafficBlock);
  const size = block?.part.packetFlits?.(block);
  const flits = of === 'flits' ? amount : size && amount * size;
  const packets = of === 'packets' ? amount : size && amount / size;
  const bandwidth = flits === undefined ? undefined : convert(flits, 'rate', 'bandwidth', scale);
  const all = [
    [flits, 'flits/cycle'],
    [packets, 'packets/cycle'],
    [bandwidth && bandwidth / 1e9, 'Gbit/s'],
  ] as const;
  return all.flatMap(([value, unit]) => (value === undefined ? [] : `${rounded(value)} ${unit}`));
}
