import type { Source } from '../../../server/language/syntax/source.ts';
import type { Import, Importer, Translator } from '../importer.ts';
import { importedFrom } from '../wording.ts';
import { isNetworkFile } from './anynet.ts';
import { Config } from './config.ts';
import { isKey } from './keys.ts';
import { writeRouter } from './router.ts';
import { writeRouting } from './routings.ts';
import { writeRun } from './run.ts';
import { type Assignment, parseAssignments } from './syntax.ts';
import { writeTopology } from './topologies.ts';
import { TrafficClass } from './traffic.ts';

/** A network file by itself stands for the shortest config that uses it. */
function assignmentsOf(main: Source, job: Import): Assignment[] {
  if (!isNetworkFile(main)) return parseAssignments(job.config(main), job);
  return [
    { ...main.span(0, 0), key: 'topology', value: 'anynet' },
    { ...main.span(0, 0), key: 'routing_function', value: 'min' },
  ];
}

/** A path on the command line may hold anything, as the shell has already found its end. */
function overrideOf(argument: string, job: Import): Assignment[] {
  const source = job.open(`argument ${argument}`, argument);
  const path = /^network_file=(.+)/.exec(argument)?.[1];
  return path ? [{ ...source.span(), key: 'network_file', value: path }] : parseAssignments(source, job);
}

export const translate: Translator = (main, overrides, job) => {
  const { out } = job;
  const assignments = [...assignmentsOf(main, job), ...overrides.flatMap((it) => overrideOf(it, job))];
  // What is missing after a syntax error would only mislead.
  if (job.failed) return;
  const config = new Config(job, main, assignments);
  out.comment(`${importedFrom(main.path, overrides)} What that leaves out has BookSim's default.`);
  const classes = TrafficClass.allOf(config);
  for (const each of classes) each.writeLoad();
  out.gap();
  const nodes = writeTopology(config);
  out.gap();
  writeRouter(config);
  out.gap();
  const fixedVcs = writeRouting(config);
  if (nodes) for (const each of classes) each.write(nodes, fixedVcs);
  out.gap();
  writeRun(config);
};

/** A .noc file has settings such as `seed` too, but in blocks. In a config a brace comes only after `=`. */
function setsKey({ text }: Source): boolean {
  if (/^[\ufeff \t]*\w[^=\n{(/#%]*\{/m.test(text)) return false;
  for (const [, word] of text.matchAll(/^[\ufeff \t]*(\w+)[ \t]*=/gm))
    if (isKey(word.toLowerCase())) return true;
  return false;
}

export const booksim: Importer = {
  format: 'a BookSim config or network file',

  // BookSim's own examples have no extension.
  recognises: (main) => /\.cfg$/i.test(main.path) || isNetworkFile(main) || setsKey(main),

  translator: () => Promise.resolve(translate),
};
