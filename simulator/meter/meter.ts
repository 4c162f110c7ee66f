// What every meter shares: the components that spend energy, and the rules of a coefficient table.
import type { Instrument, InstrumentPart } from '../kernel/instrument.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import {
  list,
  optional,
  real,
  routers,
  setting,
  type Setting,
  type Settings,
  tuple,
} from '../parts/settings.ts';

/** What a flit on a channel pays for: its sender's crossbar and arbiter, the wire, and its receiver's buffer. */
export const channelComponents = ['buffer', 'crossbar', 'arbiter', 'link'] as const;
export type ChannelComponent = (typeof channelComponents)[number];

/** Since cycle 0, or within the measuring window. */
export type Span = 'run' | 'window';

export interface Meter extends Instrument {
  /** For the flits that a channel has carried, at the nominal voltage. */
  spent(component: ChannelComponent, channel: number, span: Span): number;
  /** The same for one flit that toggles every wire and stored bit once. */
  most(component: ChannelComponent, channel: number): number;
  /** By one router in one cycle. */
  readonly leakage: number;
}

export interface MeterPart<S extends Settings = Settings, M extends Meter = Meter> extends InstrumentPart<
  S,
  M
> {
  readonly keyword: 'meter';
  /** Sets it apart from meters of anything else. */
  readonly measures: 'energy';
}

/** Spread into the settings of every meter. */
export const meterSettings = {
  voltages: setting(
    list(tuple(routers, real('fraction', 0))),
    [],
    'Pairs of routers and their supply, as a share of the nominal one. Switching energy goes with its square.',
  ),
};

export type MeterBlock = Block<typeof meterSettings, MeterPart>;

export function defineMeter<S extends Settings & typeof meterSettings, M extends Meter>(
  part: Omit<MeterPart<S, M>, 'keyword' | 'measures'>,
): MeterPart<S, M> {
  return {
    keyword: 'meter',
    measures: 'energy',
    ...part,
    check: (block, model) => [...checkUnit(block, model), ...(part.check?.(block, model) ?? [])],
  };
}

/** One entry of a table. */
export function coefficient(relative: string, doc: string): Setting<number | undefined> {
  const otherwise = relative === '0' ? '0' : `${relative} in relative units, or 0 if any other energy is set`;
  return optional(real('energy', 0), otherwise, doc);
}

/** The router that pays for a component of a channel, or -1. A link is its driver's, or its node's router's. */
export function payerOf(wiring: Wiring, component: ChannelComponent, channel: number): number {
  if (wiring.vcs[channel] === 0) return -1;
  const [sender, receiver] = [wiring.sender[channel], wiring.router[wiring.firstLane[channel]]];
  return component === 'buffer' || (component === 'link' && sender < 0) ? receiver : sender;
}

export function isMeter(block: Block): block is MeterBlock {
  return 'measures' in block.part;
}

/** Whether the block gives no energy, and so keeps its part's relative table. */
export function isRelative({ part, written }: Block): boolean {
  return ![...written.keys()].some((key) => {
    const { type } = part.settings[key];
    return type.kind === 'number' && type.dimension === 'energy';
  });
}

export function energyUnit({ instruments }: Model): 'pJ' | 'relative' {
  return instruments.filter(isMeter).every(isRelative) ? 'relative' : 'pJ';
}

/** A block's own energies replace the whole relative table, so that picojoules are never added to shares. */
export function tableOf<K extends string>(
  block: Block,
  relative: Readonly<Record<K, number>>,
): Readonly<Record<K, number>> {
  if (isRelative(block)) return relative;
  const entries = Object.keys(relative).map((key) => [key, block.settings[key] ?? 0]);
  return Object.fromEntries(entries) as Record<K, number>;
}

/** By router: what the block's switching energies are multiplied by. It is 0 outside the block's `at`. */
export function scalesOf({ at, settings }: Block<typeof meterSettings>, model: Model): Float64Array {
  const scales = new Float64Array(model.topology.routers.length).fill(1);
  for (const [domain, voltage] of settings.voltages)
    for (const router of domain) scales[router] = voltage ** 2;
  const covered = at && new Set(at);
  return covered ? scales.map((scale, router) => (covered.has(router) ? scale : 0)) : scales;
}

function checkUnit(block: Block, model: Model): Problem[] {
  if (!isRelative(block) || energyUnit(model) === 'relative') return [];
  const message =
    'This meter counts in relative units and another in picojoules, so they cannot be added up. Give this one energies too.';
  return [refuse('incompatible', message)];
}
