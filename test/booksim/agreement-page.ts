// Writes docs/booksim-agreement.md.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { compare, featureRows, referenceRows } from './agreement.ts';

const PAGE = fileURLToPath(new URL('../../docs/booksim-agreement.md', import.meta.url));

function cell(comparison) {
  if (!comparison) return '';
  const { ours, theirs, error, tolerance, agrees, point } = comparison;
  const digits = { overload: 3, batch: 0 }[point] ?? 1;
  const mark = !agrees ? ' **misses**' : Math.abs(error) > tolerance ? ' †' : '';
  return `${ours.toFixed(digits)} / ${theirs.toFixed(digits)} (${error < 0 ? '-' : '+'}${Math.abs(100 * error).toFixed(1)}%)${mark}`;
}

/** `columns` gives the heading of each point. */
function table(comparisons, columns) {
  const shown = comparisons.filter(({ point }) => columns.has(point));
  const rows = [...new Set(shown.map(({ name }) => name))].map((name) => [
    name.replace(/\S+/, '`$&`'),
    ...Array.from(columns.keys(), (point) =>
      cell(shown.find((it) => it.name === name && it.point === point)),
    ),
  ]);
  const header = ['Config', ...columns.values()];
  return [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function tally(comparisons) {
  const errors = comparisons.map(({ error }) => Math.abs(100 * error));
  const mean = errors.reduce((a, b) => a + b) / errors.length;
  const agreeing = comparisons.filter(({ agrees }) => agrees).length;
  return `${agreeing} of ${errors.length} figures agree. They differ by ${mean.toFixed(1)}% on average, and ${Math.max(...errors).toFixed(1)}% at most.`;
}

const [reference, features] = [referenceRows, featureRows].map((rows) => rows.map((row) => compare(row)));
const page = `# Agreement with BookSim

\`npm run agreement\` writes this page. It imports each config in \`test/booksim/data/\`, runs it with seeds 1, 2 and 3,
and compares the mean with that of BookSim 2 (commit \`28f4329\`, unmodified) over the same seeds. The two draw
different random numbers, so they agree statistically and not packet for packet. Nothing is calibrated.
\`npm run test:long\` checks every figure, and \`npm test\` a few.

Each cell is Flitscope / BookSim. Latency is the mean packet latency in cycles, and throughput the accepted flits per
node and cycle when every node offers 1. A figure agrees within 2% for latency up to 60% of the saturation rate, and
within 4% for the rest. Where 3.5 standard deviations of BookSim's seeds are more than that, they are allowed
instead, and † marks a figure that needs it.

## Experiments

${tally(reference)} \`results.csv\` has the overrides of each.

${table(
  reference,
  new Map([
    ['zero', 'Latency at 3% load'],
    ['35', 'At 35%'],
    ['60', 'At 60%'],
    ['80', 'At 80%'],
    ['overload', 'Throughput'],
  ]),
)}

## Features

Each row changes \`features.cfg\`, a 4x4 mesh, by the overrides in \`features.csv\`.
${tally(features)}

${table(
  features,
  new Map([
    ['60', 'Latency at medium load'],
    ['overload', 'Throughput'],
  ]),
)}

${table(features, new Map([['batch', 'Cycles for a batch']]))}
`;
writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
const misses = [...reference, ...features].filter(({ agrees }) => !agrees);
for (const { summary } of misses) console.error(summary);
process.exitCode = misses.length > 0 ? 1 : 0;
