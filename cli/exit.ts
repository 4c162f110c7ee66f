// How a command ends.

export const Status = {
  done: 0,
  networkFailed: 1,
  /** Also where the results cannot be written. */
  refused: 2,
  /** A fault of our own: EX_SOFTWARE of sysexits.h. */
  internal: 70,
} as const;

/** The user can mend this. The message says how. */
export class Refused extends Error {}

/** A refusal whose message is diagnostics, each of which names its own place and severity. */
export class Diagnosed extends Refused {}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'The disk is full',
  EDQUOT: 'The disk quota is used up',
  EFBIG: 'The file would be larger than is allowed',
  EACCES: 'Permission is denied',
  EPERM: 'Permission is denied',
  EROFS: 'The file system is read-only',
  ENOENT: 'There is no such file or folder',
  ENOTDIR: 'A file stands where a folder is needed',
  EEXIST: 'A file stands where a folder is needed',
  EISDIR: 'A folder stands where a file is needed',
};

/** What to tell the user, and the exit status. */
export function explain(error: unknown): { text: string; status: number } {
  if (error instanceof Diagnosed) return { text: error.message, status: Status.refused };
  if (error instanceof Refused) return { text: `error: ${error.message}`, status: Status.refused };
  const { code, syscall, path, message } = Object(error) as NodeJS.ErrnoException;
  if (code && syscall) {
    const text = code in SYSTEM_CAUSES ? `${SYSTEM_CAUSES[code]}${path ? `: ${path}` : '.'}` : message;
    return { text: `error: ${text}`, status: Status.refused };
  }
  return {
    text: `internal error: ${message ?? String(error)}\nThis is a fault in Flitscope. Please report it, with your file.`,
    status: Status.internal,
  };
}

let exiting = false;

/** Ends the process once what it has printed is out, which a pipe may delay. Only the first error is told. */
export function exitWith(error: unknown): void {
  if (exiting) return;
  exiting = true;
  const { text, status } = explain(error);
  process.exitCode = status;
  process.stdout.write('', () => process.stderr.write(`${text}\n`, () => process.exit(status)));
}
