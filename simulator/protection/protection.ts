// What every protection shares.
import { type FieldInfo, Types } from '../inspect/values.ts';
import { defineIncident } from '../kernel/events.ts';
import type { Guard, Guards } from '../kernel/guards.ts';
import { type Instrument, type InstrumentPart, refuseSecond } from '../kernel/instrument.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { type Problem, refuse } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';
import { profileOf } from '../router/router.ts';

export const flitResend = defineIncident(
  'flit.resend',
  'flit',
  'a router has a flit sent again over the last hop',
);

export function defineProtection<S extends Settings, I extends Instrument>(
  part: Omit<InstrumentPart<S, I>, 'keyword'>,
): InstrumentPart<S, I> {
  return {
    keyword: 'protection',
    ...part,
    check(block, model) {
      const second = refuseSecond(block, model);
      return second ? [second] : (part.check?.(block, model) ?? []);
    },
  };
}

/** For a protection that follows each packet along one route. */
export function refuseForks({ routers }: Model): Problem[] {
  const forking = [...new Set(routers)].find((block) => profileOf(block).forks);
  if (!forking) return [];
  const message = `It cannot follow packets that \`router ${forking.part.variant}\` copies. Use \`protection link_code\`, or another router.`;
  return [refuse('incompatible', message)];
}

/** A running protection. Its metrics are counts over the measuring window. */
export abstract class Protection<K extends string> implements Instrument {
  protected readonly guards: Guards;
  private readonly counts: Record<K, number>;

  constructor(
    readonly simulation: Simulation,
    metrics: Readonly<Record<K, FieldInfo>>,
  ) {
    if (!simulation.guards) throw new Error('A protection needs the guards');
    simulation.requireData();
    this.guards = simulation.guards;
    this.guards.add(this as Guard);
    const zeros = Object.fromEntries(Object.keys(metrics).map((name) => [name, 0]));
    this.counts = simulation.state.add(zeros as Record<K, number>);
  }

  metrics(): Record<string, number | null> {
    return { ...this.counts };
  }

  protected count(name: K): void {
    if (this.simulation.statistics.window.open) this.counts[name]++;
  }

  protected note(flit: number, outcome: 'corrected' | 'resent'): void {
    const { faults, flits } = this.simulation;
    faults?.scoreboard.note(flits.packetOf(flit), outcome);
  }
}

export function counter(doc: string): FieldInfo {
  return { type: Types.count, doc };
}
