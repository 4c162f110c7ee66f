// Flit-hops a second of every router kind that fits a mesh, against the default's.
import { routerParts } from '../simulator/router/index.ts';
import { alternate, atLeast, type Benchmark, fits } from './benchmark.ts';
import { nocText } from './cases.ts';
import { nanosecondsPerFlitHop } from './scale.ts';

const load = { side: 8, rate: 0.1, cycles: 60_000 };

export const benchmark: Benchmark = ({ rounds }) => {
  const [usual, ...others] = routerParts
    .map(({ variant }) => variant)
    .filter((kind) => fits(nocText(load, kind)));
  // The default runs first, before other kinds have shaped the compiled code that they share.
  const time = (kind: string): number => alternate(rounds, () => nanosecondsPerFlitHop(load, kind))[0];
  const reference = time(usual);
  return others.map((kind) => atLeast(`${kind} against ${usual}`, reference / time(kind), 0.2, 'x'));
};
