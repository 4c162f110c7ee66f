// What `noc` tells a parent that has forked it with an IPC channel.

export interface ProgressMessage {
  /** From 0 to 1. */
  readonly fraction: number;
  /** "5 of 12 runs" */
  readonly text: string;
}
