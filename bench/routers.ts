// Flit-hops a second of every router kind, against the default's. Each run is bundled and has a process to itself, as
// in `noc run`: in one process, the kinds would slow down the kernel code that they share.
import { buildSync } from 'esbuild';
import { join } from 'node:path';
import { Simulation } from '../simulator/kernel/simulation.ts';
import { routerParts } from '../simulator/router/index.ts';
import { alternate, atLeast, type Benchmark, figure, modelOf } from './benchmark.ts';
import { type Case, nocText } from './cases.ts';
import { timeOn } from './process.ts';

const load: Case = { side: 8, rate: 0.1, cycles: 60_000 };

/** The kinds that need more than their name in the default's file. */
const special: Partial<Record<string, (it: Case) => string>> = {
  token_radio: (it) => nocText(it, 'token_radio { bandwidth = 1 flits/cycle; channels = 5 }'),
  slotted: (it) =>
    nocText(it, 'slotted').replace(/^topology .*/, 'topology ring { size = 32 }\nrouting shortest'),
};

/** A kind that deadlocks or saturates under the default's load gets a lighter one, for longer. */
function caseFor(kind: string): { text: string; cycles: number } {
  const textOf = special[kind] ?? ((it: Case): string => nocText(it, kind));
  const carries = (it: Case): boolean =>
    new Simulation(modelOf(textOf({ ...it, cycles: it.cycles / 3 }))).result().verdict === 'completed';
  let own = load;
  while (!carries(own)) own = { ...own, rate: own.rate / 2, cycles: 2 * own.cycles };
  return { text: textOf(own), cycles: own.cycles };
}

function bundle(): string {
  return buildSync({
    entryPoints: [join(import.meta.dirname, 'flit-hop.ts')],
    bundle: true,
    minifySyntax: true,
    platform: 'node',
    write: false,
    logLevel: 'error',
  }).outputFiles[0].text;
}

export const benchmark: Benchmark = ({ rounds }) => {
  const program = bundle();
  const timerOf = (kind: string): (() => number) => {
    const { text, cycles } = caseFor(kind);
    return () => {
      const run = timeOn('flit-hop.cjs', program, process.execPath, (file) => [file, text, `${cycles}`]);
      if (run.status !== 0) throw new Error(`${kind} failed:\n${run.stderr}`);
      return Number(run.stdout);
    };
  };
  const [usual, ...others] = routerParts.map(({ variant }) => variant);
  const [reference, ...times] = alternate(rounds, ...[usual, ...others].map(timerOf));
  return [
    { name: usual, measured: figure(1000 / reference, 'million flit-hops/s') },
    ...others.map((kind, index) => atLeast(`${kind} against ${usual}`, reference / times[index], 0.2, 'x')),
  ];
};
