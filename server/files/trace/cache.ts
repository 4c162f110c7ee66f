// A trace is read once for as long as its file stays the same, however often it is compiled.
import { basename } from 'node:path';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { Trace } from '../../../simulator/traffic/trace-common.ts';
import type { Spool } from '../../../simulator/traffic/trace-spool.ts';
import { FileProblem } from '../../language/host.ts';
import { withFile } from '../text.ts';
import { readPieces } from './bytes.ts';
import type { Findings, TraceFormat } from './parser.ts';
import { NoScratchSpace, spoolOf, SpoolWriter, type Stored } from './scratch.ts';

type Outcome =
  | { readonly findings: Findings<Trace>; readonly stored: Stored }
  | { readonly message: string; readonly line: number | undefined };

/** Kept as environment data, which threads inherit as they start: a sweep's workers share one spool. */
interface Entry {
  readonly stamp: string;
  readonly outcome: Outcome;
}

/** The spool of a file that has since changed lives on while a model uses it. */
const abandoned = new FinalizationRegistry<SpoolWriter>((writer) => writer.discard());

class OutOfTime extends Error {}

/** After `seconds`, what has been read stands for the whole. */
export function readTrace(path: string, format: TraceFormat, seconds: number): Trace & { spool: Spool } {
  return withFile(path, ({ ino, size, mtimeMs, ctimeMs }) => {
    const key = `flitscope ${format.name} ${seconds} ${path}`;
    const stamp = `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
    const known = getEnvironmentData(key) as Entry | undefined;
    const outcome = known?.stamp === stamp ? known.outcome : parse(path, format, seconds);
    setEnvironmentData(key, { stamp, outcome } satisfies Entry);
    if ('message' in outcome) throw new FileProblem(outcome.message, outcome.line);
    return { ...outcome.findings, name: basename(path), spool: spoolOf(outcome.stored) };
  });
}

function parse(path: string, Format: TraceFormat, seconds: number): Outcome {
  const writer = new SpoolWriter();
  const parser = new Format(writer);
  const deadline = performance.now() + 1000 * seconds;
  try {
    try {
      readPieces(path, (piece) => {
        parser.push(piece);
        if (performance.now() > deadline) throw new OutOfTime();
      });
      parser.end();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    const outcome = { findings: parser.finish(), stored: writer.finish() };
    if (typeof outcome.stored.words === 'number') abandoned.register(outcome.stored, writer);
    return outcome;
  } catch (error) {
    writer.discard();
    if (!(error instanceof FileProblem) || error instanceof NoScratchSpace) throw error;
    return { message: error.message, line: error.line };
  } finally {
    parser.close?.();
  }
}
