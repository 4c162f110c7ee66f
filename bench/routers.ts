// Flit-hops a second of every router kind, against the default's.
import { Simulation } from '../simulator/kernel/simulation.ts';
import { routerParts } from '../simulator/router/index.ts';
import { alternate, atLeast, type Benchmark, figure, modelOf } from './benchmark.ts';
import { type Case, nocText } from './cases.ts';
import { timeFlitHop } from './process.ts';

const load: Case = { side: 8, rate: 0.1, cycles: 60_000 };

/** The kinds that need more than their name in the default's file. */
const special: Partial<Record<string, (it: Case) => string>> = {
  token_radio: (it) => nocText(it, 'token_radio { channels = 5 }'),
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

export const benchmark: Benchmark = ({ rounds }) => {
  const timerOf = (kind: string): (() => number) => {
    const { text, cycles } = caseFor(kind);
    return () => timeFlitHop(text, cycles);
  };
  const [usual, ...others] = routerParts.map(({ variant }) => variant);
  const [reference, ...times] = alternate(rounds, ...[usual, ...others].map(timerOf));
  return [
    { name: usual, measured: figure(1000 / reference, 'million flit-hops/s') },
    ...others.map((kind, index) => atLeast(`${kind} against ${usual}`, reference / times[index], 0.2, 'x')),
  ];
};
