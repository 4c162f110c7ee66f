import type { Dimension } from '../../../simulator/parts/settings.ts';

/** A `rate` is in flits per cycle. */
export type Measure = Dimension | 'rate' | 'packet_rate';

export interface Unit {
  readonly name: string;
  readonly measure: Measure;
  /** Base units in one of these. */
  readonly factor: number;
}

/** What relates times to cycles, and bits to flits. */
export interface Scale {
  readonly clock: number;
  readonly flit: number;
}

interface MeasureInfo {
  /** Completes "needs ...". */
  readonly noun: string;
  /** Whether a bare number is in the base unit. Otherwise it is refused. */
  readonly bare: boolean;
  /** Spellings are separated by spaces, the usual one first. */
  readonly units: Readonly<Record<string, number>>;
}

const perCycle = (item: string): string =>
  ['/cycle', '/cycles', '/node/cycle', '/cycle/node'].map((per) => `${item}s${per} ${item}${per}`).join(' ');

export const measures: Readonly<Record<Measure, MeasureInfo>> = {
  count: { noun: 'a plain number', bare: true, units: { 'packets packet': 1, 'hops hop': 1 } },
  cycles: { noun: 'a number of cycles', bare: true, units: { 'cycles cycle': 1 } },
  flits: { noun: 'a number of flits', bare: true, units: { 'flits flit': 1 } },
  fraction: { noun: 'a fraction', bare: true, units: { '%': 0.01 } },
  rate: { noun: 'a rate', bare: false, units: { [perCycle('flit')]: 1 } },
  packet_rate: { noun: 'a rate in packets', bare: false, units: { [perCycle('packet')]: 1 } },
  frequency: { noun: 'a frequency', bare: false, units: { GHz: 1e9, MHz: 1e6, kHz: 1e3, Hz: 1 } },
  time: { noun: 'a time', bare: false, units: { ns: 1, ps: 1e-3, 'us µs μs': 1e3, ms: 1e6, s: 1e9 } },
  bits: {
    noun: 'a number of bits',
    bare: true,
    units: { 'bits bit': 1, 'bytes byte': 8, KiB: 8 * 2 ** 10, MiB: 8 * 2 ** 20 },
  },
  bandwidth: {
    noun: 'a bandwidth',
    bare: false,
    units: {
      'Gbit/s Gb/s Gbps': 1e9,
      'Mbit/s Mb/s Mbps': 1e6,
      'Tbit/s Tb/s Tbps': 1e12,
      'kbit/s': 1e3,
      'bit/s bits/s': 1,
      'GB/s Gbyte/s': 8e9,
      'MB/s Mbyte/s': 8e6,
    },
  },
  energy: { noun: 'an energy', bare: false, units: { pJ: 1, fJ: 1e-3, nJ: 1e3, 'uJ µJ μJ': 1e6 } },
  length: { noun: 'a length', bare: false, units: { mm: 1, 'um µm μm': 1e-3, nm: 1e-6, cm: 10, m: 1e3 } },
  area: { noun: 'an area', bare: false, units: { 'mm2 mm²': 1, 'um2 µm² μm²': 1e-6 } },
};

const bySpelling = new Map<string, Unit>();
for (const [measure, { units }] of Object.entries(measures)) {
  for (const [names, factor] of Object.entries(units)) {
    const unit = { name: names.split(' ')[0], measure: measure as Measure, factor };
    for (const spelling of names.split(' ')) bySpelling.set(spelling, unit);
  }
}

export const units: readonly Unit[] = [...new Set(bySpelling.values())];

/** The unit spelled so, or else all that are in another letter case. */
export function unitsSpelled(text: string): Unit[] {
  const exact = bySpelling.get(text);
  if (exact) return [exact];
  const lower = text.toLowerCase();
  return [
    ...new Set([...bySpelling].filter(([name]) => name.toLowerCase() === lower).map(([, unit]) => unit)),
  ];
}

/** Each entry gives how much of the second measure one of the first is. */
const CONVERSIONS: readonly [Measure, Measure, (scale: Scale) => number][] = [
  ['cycles', 'time', ({ clock }) => 1e9 / clock],
  ['flits', 'bits', ({ flit }) => flit],
  ['rate', 'bandwidth', ({ clock, flit }) => clock * flit],
];

/** Drops the rounding error of a conversion, so that 7 % is 0.07. */
export function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

export function convert(value: number, from: Measure, to: Measure, scale?: Scale): number | undefined {
  if (from === to) return value;
  if (!scale) return undefined;
  for (const [first, second, ratio] of CONVERSIONS) {
    if (from === first && to === second) return tidy(value * ratio(scale));
    if (from === second && to === first) return tidy(value / ratio(scale));
  }
  return undefined;
}

/** The units in which a `measure` can be written, its own first. */
export function unitsFor(measure: Measure): Unit[] {
  const related = CONVERSIONS.flatMap(([a, b]) => (a === measure ? [b] : b === measure ? [a] : []));
  return [measure, ...related].flatMap((it) => units.filter((unit) => unit.measure === it));
}

/** A value in base units as users would write it: "4 flits", "1.5 GHz". */
export function formatQuantity(value: number, measure: Measure | undefined, unit?: Unit): string {
  if (!unit && (!measure || measure === 'count' || measure === 'fraction')) return `${tidy(value)}`;
  const own = units.filter((it) => it.measure === measure);
  const { name, factor } = unit ?? own.find((it) => it.factor <= value) ?? own[0];
  return `${tidy(value / factor)} ${value === factor ? name.replace(/^(cycle|flit|bit)s$/, '$1') : name}`;
}
