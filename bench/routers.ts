// Flit-hops a second of every router kind that fits a mesh, against the default's.
import { Simulation } from '../simulator/kernel/simulation.ts';
import { routerParts } from '../simulator/router/index.ts';
import { alternate, atLeast, type Benchmark, fits, modelOf } from './benchmark.ts';
import { type Case, nocText } from './cases.ts';
import { nanosecondsPerFlitHop } from './scale.ts';

const load = { side: 8, rate: 0.1, cycles: 60_000 };

/** A kind that deadlocks under that load would have no flit-hops to count, and gets a lighter one. */
function loadFor(kind: string): Case {
  const deadlocks = (it: Case): boolean =>
    new Simulation(modelOf(nocText(it, kind))).result().deadlock !== null;
  let own = load;
  while (deadlocks(own)) own = { ...own, rate: own.rate / 2 };
  return own;
}

export const benchmark: Benchmark = ({ rounds }) => {
  const [usual, ...others] = routerParts
    .map(({ variant }) => variant)
    .filter((kind) => fits(nocText(load, kind)));
  // The default runs first, before other kinds have shaped the compiled code that they share.
  const time = (kind: string): number => {
    const own = loadFor(kind);
    return alternate(rounds, () => nanosecondsPerFlitHop(own, kind))[0];
  };
  const reference = time(usual);
  return others.map((kind) => atLeast(`${kind} against ${usual}`, reference / time(kind), 0.2, 'x'));
};
