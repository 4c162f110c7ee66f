// Whole programs, timed from outside, start-up included.
import { buildSync } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Result } from '../simulator/result.ts';
import { inScratchFolder, NOC } from './scratch.ts';
import { REPORT_USAGE, usageIn } from './usage.ts';

export interface Timed {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly status: number | null;
}

/** Runs a command whose arguments name a scratch file that holds `text`. */
export function timeOn(name: string, text: string, command: string, args: (file: string) => string[]): Timed {
  return inScratchFolder({ [name]: text }, (folder) => {
    const start = performance.now();
    const { stdout, stderr, status, error } = spawnSync(command, args(join(folder, name)), {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (error) throw error;
    return { seconds: (performance.now() - start) / 1000, stdout, stderr, status };
  });
}

function runNoc(text: string, nodeFlags: string[] = []): Timed {
  const timed = timeOn('case.noc', text, process.execPath, (file) => [
    ...nodeFlags,
    NOC,
    'run',
    file,
    '--json',
  ]);
  if (timed.status !== 0) throw new Error(`noc run failed:\n${timed.stderr || timed.stdout.slice(0, 2000)}`);
  return timed;
}

export function timeNoc(text: string): { seconds: number; result: Result } {
  const { seconds, stdout } = runNoc(text);
  return { seconds, result: JSON.parse(stdout) as Result };
}

/** The peak resident memory of `noc run`. */
export function peakMegabytes(text: string, nodeFlags: string[] = []): number {
  return usageIn(runNoc(text, [...nodeFlags, ...REPORT_USAGE]).stderr).megabytes;
}

let flitHopProgram: string | undefined;

/**
 * The nanoseconds of a flit-hop, bundled and in a process of its own, as in `noc run`. Networks that share a process slow
 * down the code that they share.
 */
export function timeFlitHop(text: string, cycles: number): number {
  flitHopProgram ??= buildSync({
    entryPoints: [join(import.meta.dirname, 'flit-hop.ts')],
    bundle: true,
    minifySyntax: true,
    platform: 'node',
    write: false,
    logLevel: 'error',
  }).outputFiles[0].text;
  const run = timeOn('flit-hop.cjs', flitHopProgram, process.execPath, (file) => [file, text, `${cycles}`]);
  if (run.status !== 0) throw new Error(`This failed:\n${text}\n${run.stderr}`);
  return Number(run.stdout);
}
