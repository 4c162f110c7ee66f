// Simulated cycles per second on one thread, beside BookSim's where its binary is given.
import { alternate, atLeast, type Benchmark, figure, type Row } from './benchmark.ts';
import { bookSimText, type Case, caseName, cases, nocText } from './cases.ts';
import { timeNoc, timeOn } from './process.ts';

/** Our runs are this much longer, so that they too take seconds. */
const STRETCH = 25;

function ours(it: Case): number {
  const { seconds, result } = timeNoc(nocText({ ...it, cycles: it.cycles * STRETCH }));
  return result.cycles / seconds;
}

function theirs(binary: string, it: Case): number {
  const { seconds, stdout } = timeOn('case.cfg', bookSimText(it), binary, (file) => [file]);
  const cycles = /Time taken is (\d+) cycles/.exec(stdout)?.[1];
  if (cycles === undefined) throw new Error(`${binary} did not finish a BookSim run:\n${stdout.slice(-500)}`);
  return Number(cycles) / seconds;
}

export const benchmark: Benchmark = ({ booksim, rounds }) => {
  const rows: Row[] = [];
  let product = 1;
  for (const it of cases) {
    const rival = booksim === undefined ? [] : [(): number => theirs(booksim, it)];
    const [speed, reference] = alternate(rounds, () => ours(it), ...rival);
    rows.push({ name: caseName(it), measured: figure(speed, 'cycles/s') });
    if (booksim === undefined) continue;
    rows.push(atLeast(`against BookSim's ${figure(reference, 'cycles/s')}`, speed / reference, 10, 'x'));
    product *= speed / reference;
  }
  if (booksim !== undefined) rows.push(atLeast('geometric mean', product ** (1 / cases.length), 15, 'x'));
  return rows;
};
