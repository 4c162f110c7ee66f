import type { Breakage, FaultContext } from '../fault/breakage.ts';
import type { Fields } from '../inspect/values.ts';
import type { Model } from '../model.ts';
import { type Block, type Part, type Problem, refuse } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';
import type { Measuring } from './measuring.ts';
import type { Simulation } from './simulation.ts';

/** Acts beside the network, through events and state of its own: a meter, a fault. */
export interface Instrument extends Measuring {
  /** Runs at the start of each cycle that is not skipped. */
  step?(): void;
  /** The next cycle that must not be skipped. */
  due?(): number;
  /** A sentence for `why`, if it has held up the packet with this id. */
  remark?(packet: number): string | undefined;
}

export interface InstrumentPart<
  S extends Settings = Settings,
  I extends Instrument = Instrument,
> extends Part<S> {
  /** Added to the fields of every router. */
  readonly routerFields?: Fields<{ readonly instrument: I; readonly router: number }>;
  /** The width of the word that it codes a flit into at a site; 0 where it does not. */
  codedBits?(block: Block<S>, model: Model, site: 'link' | 'buffer'): number;
  /** Cycles that it adds to the latency of every lone packet, and whether it may add more. */
  delay?(block: Block<S>): { readonly cycles: number; readonly varies: boolean };
  /** Whether it acts on the `controlLines` of routers. */
  readonly strikesWires?: boolean;
  /** What it is certain to break for good. */
  breaks?(block: Block<S>, context: FaultContext): readonly Breakage[];
  create(block: Block<S>, simulation: Simulation): I;
}

export type InstrumentBlock = Block<Settings, InstrumentPart>;

/** The first block of an instrument. */
export function blockOf<S extends Settings>(part: Part<S>, { instruments }: Model): Block<S> | undefined {
  return instruments.find((block) => Object.is(block.part, part)) as Block<S> | undefined;
}

/** For an instrument that a network has at most one of. */
export function refuseSecond({ part, settings }: Block, model: Model): Problem | undefined {
  if (blockOf(part, model)?.settings === settings) return undefined;
  const name = `${part.keyword} ${part.variant}`.trim();
  return refuse('duplicate-block', `The network has a \`${name}\` block already. Merge the two.`);
}
