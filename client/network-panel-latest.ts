/** Runs a task one at a time. However often it is asked for during a run, one more run follows. */
export class Latest {
  private busy = false;
  private wanted = false;

  constructor(
    private readonly task: () => Promise<void>,
    private readonly onError: (message: string) => void,
  ) {}

  request(): void {
    this.wanted = true;
    if (!this.busy) void this.drain();
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.wanted) {
      this.wanted = false;
      await this.task().catch((error: unknown) => this.onError(messageOf(error)));
    }
    this.busy = false;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
