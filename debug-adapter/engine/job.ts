// Work that may take long is a generator, so that it can be run in slices and given up between two cycles.

/** It yields at least once for each simulated cycle. A number asks for a rest of so many milliseconds. */
export type Job<T> = Generator<number | void, T, void>;

const SLICE_MS = 12;

/** Runs a job in one go. */
export function complete<T>(job: Job<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}

export interface Handlers<T> {
  done(value: T): void;
  failed(error: unknown): void;
}

/** A job that runs in slices, between which requests are answered. */
export class Task<T> {
  private over = false;

  constructor(
    private readonly job: Job<T>,
    private readonly handlers: Handlers<T>,
  ) {}

  /** Runs the first slice at once. Returns whether there is more to do. */
  start(): boolean {
    this.slice();
    return !this.over;
  }

  /** Neither handler is called after this. */
  cancel(): void {
    this.over = true;
    this.job.return(undefined as T);
  }

  private slice(): void {
    if (this.over) return;
    const deadline = performance.now() + SLICE_MS;
    try {
      let step = this.job.next();
      while (!step.done && !step.value && performance.now() < deadline) step = this.job.next();
      if (step.done) {
        this.over = true;
        this.handlers.done(step.value);
      } else if (step.value) setTimeout(() => this.slice(), step.value);
      else setImmediate(() => this.slice());
    } catch (error) {
      this.over = true;
      this.handlers.failed(error);
    }
  }
}

/** What the user asked for cannot be done. The message says why. */
export class Refused extends Error {}
