/** A calculation that pauses every millisecond or so, so that its caller can do other things, or drop it. */
export type Work<T> = Generator<undefined, T>;

export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

const STEPS_BETWEEN_PAUSES = 1 << 10;

/** Tells when a pause is due. It counts steps, since the simulator has no clock. */
export class Pace {
  private steps = 0;

  due(steps: number): boolean {
    this.steps += steps;
    if (this.steps < STEPS_BETWEEN_PAUSES) return false;
    this.steps = 0;
    return true;
  }
}
