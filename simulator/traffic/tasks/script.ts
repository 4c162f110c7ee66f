import type { Simulation } from '../../kernel/simulation.ts';
import type { Settings } from './settings.ts';

/** Where a task is in its actions. Rounds are taken `burst` at a time: one read of so many words, or so many writes. */
export class Script {
  /** In one run. */
  readonly words: number;
  private readonly actions: Settings['actions'];
  /** `rounds` of the action are done, and of the group of rounds in hand, `step` steps and then `writes` writes. */
  private readonly at: { action: number; rounds: number; step: number; writes: number; issued: number };

  constructor(
    { state }: Simulation,
    private readonly settings: Settings,
  ) {
    this.actions = settings.actions.filter(([rounds, steps]) => rounds * steps.length > 0);
    this.words = this.actions.reduce((sum, [rounds, steps]) => sum + rounds * steps.length, 0);
    this.at = state.add({ action: 0, rounds: 0, step: 0, writes: 0, issued: 0 });
  }

  /** Words that this run has written or asked for. */
  get issued(): number {
    return this.at.issued;
  }

  get done(): boolean {
    return this.at.issued === this.words;
  }

  get next(): Settings['actions'][number][1][number] {
    return this.actions[this.at.action][1][this.at.step];
  }

  /** The words of the next request if it is a read, and otherwise 0. */
  get reads(): number {
    return this.next === 'read' ? this.group : 0;
  }

  rewind(): void {
    this.at.action = this.at.issued = 0;
  }

  advance(): void {
    const { at, group, reads } = this;
    const [rounds, steps] = this.actions[at.action];
    at.issued += reads || 1;
    if (reads === 0 && ++at.writes < group) return;
    at.writes = 0;
    if (++at.step < steps.length) return;
    at.step = 0;
    at.rounds += group;
    if (at.rounds < rounds) return;
    at.rounds = 0;
    at.action++;
  }

  private get group(): number {
    return Math.min(this.settings.burst, this.actions[this.at.action][0] - this.at.rounds);
  }
}
