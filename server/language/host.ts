/** The files that a compilation may read. Both readers throw a `FileProblem` for what users can mend. */
export interface Host {
  /** The path that `written` stands for in the file `from`. Each file has one such path. */
  resolve(from: string, written: string): string;
  readText(path: string): string;
  /** What a `file` setting of this format gives its part. */
  read(path: string, format: string): unknown;
  /** The memory that the process may use, where a text that needs more is to be refused. */
  readonly heapBytes?: number;
}

/** Its message is a sentence that says what is wrong with the file, and what to do. */
export class FileProblem extends Error {
  constructor(
    message: string,
    /** The line at fault, where the file could be read but not understood. */
    readonly line?: number,
  ) {
    super(message);
  }
}
