// What every benchmark shares. The machine may be noisy, so rivals run in turn and are compared by ratio.
import { compile } from '../server/language/index.ts';
import { nodeHost } from '../server/files/host.ts';
import type { Model } from '../simulator/model.ts';

export interface BenchOptions {
  /** The path of a BookSim binary to alternate with. */
  readonly booksim?: string;
  readonly rounds: number;
}

export interface Row {
  readonly name: string;
  readonly measured: string;
  /** What we aim for, and whether this run met it. */
  readonly target?: { readonly text: string; readonly met: boolean };
}

/** A file in this folder that exports `benchmark` is one suite, named after the file. */
export type Benchmark = (options: BenchOptions) => Row[] | Promise<Row[]>;

export function atMost(name: string, value: number, limit: number, unit: string): Row {
  return {
    name,
    measured: figure(value, unit),
    target: { text: `≤ ${figure(limit, unit)}`, met: value <= limit },
  };
}

export function atLeast(name: string, value: number, limit: number, unit: string): Row {
  return {
    name,
    measured: figure(value, unit),
    target: { text: `≥ ${figure(limit, unit)}`, met: value >= limit },
  };
}

export function figure(value: number, unit: string): string {
  return `${Number(value.toPrecision(3)).toLocaleString('en-US')}${unit === 'x' ? '' : ' '}${unit}`;
}

/** Processor time of this process, its compiler and collector threads included. */
export function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs the contenders in turn, `rounds` times over, and gives the median of what each returned. */
export function alternate(rounds: number, ...contenders: (() => number)[]): number[] {
  const runs = Array.from({ length: rounds }, () => contenders.map((run) => run()));
  return contenders.map((_, index) => median(runs.map((run) => run[index])));
}

export function modelOf(text: string): Model {
  const { model, diagnostics } = compile('/bench.noc', nodeHost, { text });
  if (!model) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return model;
}
