// Runs the moves of one launch, one at a time, and tells the client where they end.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { summaryOf } from '../../simulator/summary.ts';
import { type Breakpoint, isException } from '../engine/breakpoints.ts';
import type { Debugger, Stop } from '../engine/debugger.ts';
import { type Job, Task } from '../engine/job.ts';
import { hitText } from '../engine/scopes.ts';
import type { Client } from './client.ts';

export const THREAD = 1;

const hitReasons: Partial<Record<Breakpoint['kind'], string>> = {
  line: 'breakpoint',
  trigger: 'function breakpoint',
  data: 'data breakpoint',
};

export class Driver {
  private task: Task<Stop> | undefined;
  private ended = false;
  private arrived: ((stop: Stop) => void) | undefined;

  /** `changed` is called whenever the run stops or resumes. */
  constructor(
    private readonly session: Debugger,
    private readonly client: Client,
    private readonly changed: () => void,
  ) {}

  get running(): boolean {
    return this.task !== undefined;
  }

  /** Run Without Debugging. */
  runThrough(): void {
    this.start(this.session.continue(), () => {
      this.printSummary();
      this.exit();
    });
  }

  /** For a request after which the client takes it that the run has resumed. It replaces any move under way. */
  move(job: Job<Stop>, arrived?: (stop: Stop) => void): void {
    this.abandon();
    this.arrived = arrived;
    if (this.start(job, () => this.report())) this.changed();
  }

  /** For any other request. Without the event, VS Code keeps the description of the old stop. */
  moveUnasked(job: Job<Stop>, arrived?: (stop: Stop) => void): void {
    if (!this.running) this.client.notify('continued', { threadId: THREAD, allThreadsContinued: true });
    this.move(job, arrived);
  }

  pause(): void {
    if (!this.task) return;
    this.task.cancel();
    this.task = undefined;
    this.session.pause();
    this.report();
  }

  /** Gives up the move under way, without a stop. */
  abandon(): void {
    this.task?.cancel();
    this.task = undefined;
    this.settle({ ...this.session.stop, cycle: this.session.simulation.cycle });
  }

  exit(): void {
    this.client.notify('exited', { exitCode: this.session.simulation.result().success ? 0 : 1 });
    this.client.notify('terminated');
  }

  /** Has the client read the stack and variables again, after the focus has moved. */
  refresh(area: 'stacks' | 'variables'): void {
    this.changed();
    if (this.running) return;
    if (this.client.abilities.supportsInvalidatedEvent) this.client.notify('invalidated', { areas: [area] });
    else if (area === 'stacks') this.client.notify('stopped', this.stoppedBody());
  }

  private start(job: Job<Stop>, done: () => void): boolean {
    this.task = new Task(job, {
      done: () => {
        this.task = undefined;
        done();
      },
      failed: (error) => {
        this.abandon();
        this.client.print(`The simulation cannot go on: ${(error as Error).message}`, 'stderr');
        this.client.notify('terminated');
      },
    });
    return this.task.start();
  }

  private settle(stop: Stop): void {
    const { arrived } = this;
    this.arrived = undefined;
    arrived?.(stop);
  }

  private report(): void {
    const { stop, deadlock, model } = this.session;
    this.settle(stop);
    const first = stop.reason === 'hit' ? stop.hits.list[0] : undefined;
    const endedAlready = this.ended;
    this.ended = stop.reason === 'end';
    if (this.ended && !endedAlready) this.printSummary();
    else if (first?.breakpoint.kind === 'deadlock' && deadlock) this.client.print(deadlock.text, 'stderr');
    else if (first && isException(first.breakpoint)) {
      this.client.print(`Cycle ${stop.cycle}: ${hitText(first, model)}`, 'stderr', first.breakpoint.line);
    }
    this.changed();
    this.client.notify('stopped', this.stoppedBody());
  }

  private printSummary(): void {
    const { simulation, model } = this.session;
    this.client.print(summaryOf(simulation.result(), model), 'stdout');
  }

  private stoppedBody(): DebugProtocol.StoppedEvent['body'] {
    const { stop, model, simulation } = this.session;
    const { list, total } = stop.hits;
    const first = stop.reason === 'hit' || stop.reason === 'entry' ? list.at(0) : undefined;
    const ids = [...new Set(list.flatMap(({ breakpoint }) => breakpoint.id ?? []))];
    const hit = first && hitText(first, model) + (total > 1 ? `, and ${total - 1} more` : '');
    const what = stop.reason === 'end' ? `the run has ended, ${simulation.result().verdict}` : hit;
    return {
      reason: stop.reason === 'hit' ? (hitReasons[list[0].breakpoint.kind] ?? 'exception') : stop.reason,
      description: `Cycle ${stop.cycle}${what ? `: ${what}` : ''}`,
      text: hit,
      threadId: THREAD,
      allThreadsStopped: true,
      hitBreakpointIds: first && ids.length > 0 ? ids : undefined,
    };
  }
}
