// One run of a sweep.
import { basename, isAbsolute } from 'node:path';
import { nodeHost } from '../../server/files/host.ts';
import { type Compilation, type Diagnostic, type Host, isError } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { explain } from '../exit.ts';
import { compileInput } from '../input.ts';
import type { Assignments } from '../report-data.ts';
import { digestOf, digestsOf } from './digests.ts';
import type { Job, Outcome, Task } from './job.ts';

export function compilePoint(job: Job, values: Assignments, seed?: number): Promise<Compilation> {
  const { file, configKeys, texts } = job;
  const host: Host = { ...nodeHost, readText: (path) => texts[path] ?? nodeHost.readText(path) };
  const overrides = [...job.overrides, ...configKeys.map((key) => `${key}=${values[key]}`)];
  const own = Object.entries(values).filter(([name]) => !configKeys.includes(name));
  const set = { ...job.set, ...Object.fromEntries(own) };
  return compileInput({ file, overrides, set, seed, text: texts[file] }, host);
}

export async function perform(job: Job, { values, repeat }: Task): Promise<Outcome> {
  try {
    let compilation = await compilePoint(job, values);
    if (compilation.model && repeat > 0) {
      compilation = await compilePoint(job, values, (compilation.model.run.settings.seed + repeat) % 2 ** 32);
    }
    const { model, diagnostics, files } = compilation;
    if (!model) return { error: inBrief(diagnostics.filter(isError)[0]) };
    const inputs = digestsOf(job, files);
    const result = new Simulation(model).result();
    const changed = Object.keys(inputs).find((name) => inputs[name] !== digestOf(job, name));
    return changed ? { error: `${changed} changed during the run.` } : { inputs, result };
  } catch (error) {
    return { error: explain(error).text.split('\n')[0] };
  }
}

/** The same words wherever the sweep runs. */
function inBrief({ place: { file, line }, message }: Diagnostic): string {
  return `${isAbsolute(file) ? `${basename(file)}:${line}` : file.replace(/^--set /, '')}: ${message}`;
}
