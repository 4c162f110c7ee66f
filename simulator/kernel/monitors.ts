// The file's own `probe` and `never` lines, and failures that parts report.
import type { Failure } from '../result.ts';
import type { EventFacts } from './events.ts';
import type { Simulation } from './simulation.ts';

class Findings {
  /** What ended the run early. */
  fatal: Failure | null = null;
  /** By assertion: its first violation. */
  violations: (Failure | null)[] = [];
}

export class Monitors {
  private readonly findings: Findings;
  private readonly probeHits: Float64Array;
  private readonly violationCounts: Float64Array;

  constructor(private readonly simulation: Simulation) {
    const { state, model } = simulation;
    this.findings = state.add(new Findings());
    this.probeHits = state.float64(model.probes.length);
    this.violationCounts = state.float64(model.assertions.length);
    model.probes.forEach(({ trigger }, index) => simulation.watch(trigger, () => this.probeHits[index]++));
    model.assertions.forEach(({ trigger, place }, index) =>
      simulation.watch(trigger, (event) => {
        if (this.violationCounts[index]++ > 0) return;
        const message = `never ${trigger.text}: ${this.occasion(event)}`;
        this.findings.violations[index] = { kind: 'never', message, cycle: event.cycle, place };
      }),
    );
  }

  get halted(): boolean {
    return this.findings.fatal !== null;
  }

  /** Ends the run with the present cycle. */
  fail(
    kind: Exclude<Failure['kind'], 'never' | 'expect'>,
    message: string,
    place: Failure['place'] = null,
  ): void {
    this.findings.fatal ??= { kind, message, cycle: this.simulation.cycle, place };
  }

  probes(): Record<string, number> {
    const { probes } = this.simulation.model;
    return Object.fromEntries(probes.map(({ name }, index) => [name, this.probeHits[index]]));
  }

  failures(): Failure[] {
    const { fatal, violations } = this.findings;
    const counted = violations.flatMap((first, index) => {
      const count = this.violationCounts[index];
      if (!first) return [];
      return count > 1 ? { ...first, message: `${first.message}, the first of ${count} times` } : first;
    });
    return fatal ? [...counted, fatal] : counted;
  }

  private occasion({ cycle, packet, router }: EventFacts): string {
    const { routers } = this.simulation.model.topology;
    const who = packet ? ` to packet ${packet.id}` : '';
    const where = router >= 0 ? ` at router ${routers[router].name}` : '';
    return `it happened${who}${where} in cycle ${cycle}`;
  }
}
