// Whole programs, timed from outside, start-up included.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from '../simulator/result.ts';

const noc = join(import.meta.dirname, '../dist/noc.cjs');
const reportPeak =
  "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

export interface Timed {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a command whose arguments name a scratch file that holds `text`. */
export function timeOn(name: string, text: string, command: string, args: (file: string) => string[]): Timed {
  const folder = mkdtempSync(join(tmpdir(), 'flitscope-bench-'));
  try {
    writeFileSync(join(folder, name), text);
    const start = performance.now();
    const { stdout, stderr, error } = spawnSync(command, args(join(folder, name)), {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (error) throw error;
    return { seconds: (performance.now() - start) / 1000, stdout, stderr };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function timeNoc(text: string): { seconds: number; result: Result } {
  const { seconds, stdout } = timeOn('case.noc', text, process.execPath, (file) => [
    noc,
    'run',
    file,
    '--json',
  ]);
  return { seconds, result: JSON.parse(stdout) as Result };
}

/** The peak resident memory of `noc run`. */
export function peakMegabytes(text: string): number {
  const { stderr } = timeOn('case.noc', text, process.execPath, (file) => [
    '--import',
    reportPeak,
    noc,
    'run',
    file,
    '--json',
  ]);
  return Number(stderr.trim().split('\n').at(-1)) / 1024;
}
