import type { EventFacts } from '../../simulator/kernel/events.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model, Trigger } from '../../simulator/model.ts';

export type Write = (text: string) => void;

export interface TraceWriter {
  /** Told once for each event that any trigger holds for, or with `everyTrigger` once for each that holds. */
  event(event: EventFacts, trigger: number): void;
  /** Called at least after each cycle that had an event, and after every cycle while it is `busy`. */
  endCycle?(): void;
  readonly busy?: boolean;
  end?(): void;
}

export interface TraceFormat {
  /** The triggers where none is given. */
  defaults(model: Model): string[];
  readonly everyTrigger?: boolean;
  start(simulation: Simulation, write: Write, triggers: readonly Trigger[]): TraceWriter;
}
