// What a sweep hands to a worker thread or a Slurm task, and what comes back. All of it is plain JSON.
import type { Result } from '../../simulator/result.ts';
import type { Assignments } from '../report-data.ts';

/** What all runs of a sweep share. */
export interface Job {
  /** Absolute. */
  readonly file: string;
  readonly overrides: readonly string[];
  readonly set: Assignments;
  /** The varied names that are keys of another simulator's config. */
  readonly configKeys: readonly string[];
  /** The main file and its includes as they were at the start, by path, so that they may be edited meanwhile. */
  readonly texts: Readonly<Record<string, string>>;
}

export interface Task {
  readonly values: Assignments;
  /** Added to the point's own seed. */
  readonly repeat: number;
}

/** SHA-256 by path, relative to the main file's folder. */
export type Digests = Readonly<Record<string, string>>;

export type Outcome =
  | { readonly inputs: Digests; readonly result: Result; readonly error?: undefined }
  | { readonly error: string };

export interface Executor {
  /** Settles once every task has its outcome in the store. `saved` is told of each. */
  run(tasks: readonly Task[], saved: (task: Task, outcome: Outcome) => void): Promise<void>;
  /** Ends whatever is still running. */
  stop(): Promise<void>;
}
