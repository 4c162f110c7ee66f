// Past a limit a refusal comes soon, under a small heap. Below the limits, cost grows no faster than the job.
import { spawnSync } from 'node:child_process';
import { atMost, type Benchmark, figure, type Row } from './benchmark.ts';
import { jobs, MESH, pastLimits, pastOtherLimits } from './limit-cases.ts';
import { type Files, inScratchFolder, NOC } from './scratch.ts';
import { REPORT_USAGE, type Usage, usageIn } from './usage.ts';

const SMALL_HEAP = 256;
/** Start-up's cost differs by this share from run to run. */
const NOISE = 0.1;

interface Run extends Usage {
  readonly status: number | null;
  readonly output: string;
}

/** Runs `noc COMMAND FILE OPTIONS` in a scratch folder that holds the files. */
function usageOf(files: Files, [command, ...options]: string[] = ['run']): Run {
  return inScratchFolder(files, (cwd) => {
    const node = [`--max-old-space-size=${SMALL_HEAP}`, ...REPORT_USAGE];
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [...node, NOC, command, Object.keys(files)[0], ...options],
      { cwd, encoding: 'utf8', maxBuffer: 2 ** 30, timeout: 120_000 },
    );
    return { status, output: `${stderr}${stdout.slice(0, 1000)}`, ...usageIn(stderr) };
  });
}

function succeeding(...run: Parameters<typeof usageOf>): Usage {
  const usage = usageOf(...run);
  if (usage.status !== 0 && usage.status !== 1) throw new Error(usage.output);
  return usage;
}

function refusal(name: string, files: Files, command?: string[]): Row {
  const { status, output, seconds } = usageOf(files, command);
  // A sweep's size stands on the command line.
  const placed = command?.[0] === 'sweep' || /^\S+:\d+(:\d+)?: error: /m.test(output);
  if (status !== 2 || !placed) throw new Error(`${name} is not refused at a line:\n${output}`);
  return atMost(`refusing ${name}`, seconds, 2, 's');
}

/** The small jobs differ by less than one run's noise. */
function leastOf(rounds: number, run: () => Usage): Usage {
  const runs = Array.from({ length: rounds }, run);
  return {
    seconds: Math.min(...runs.map(({ seconds }) => seconds)),
    megabytes: Math.min(...runs.map(({ megabytes }) => megabytes)),
  };
}

/** Start-up is taken off both, or it would hide the growth. */
function growth(name: string, usual: number, rounds: number, run: (size: number) => Usage): Row[] {
  const [least, small, large] = [10, usual, 10 * usual].map((size) => leastOf(rounds, () => run(size)));
  const title = `${(10 * usual).toLocaleString('en-US')} ${name} against a tenth`;
  const row = (of: keyof Usage, what: string, unit: string): Row => {
    const label = `${title}: ${what} (${figure(large[of], unit)})`;
    const tenth = small[of] - least[of];
    if (tenth < NOISE * least[of]) return { name: label, measured: 'no ratio: a tenth is lost in start-up' };
    return atMost(label, (large[of] - least[of]) / tenth, 10, 'x');
  };
  return [row('seconds', 'time', 's'), row('megabytes', 'memory', 'MB')];
}

function sweep(points: number): Usage {
  const files = { 'a.noc': `param c = 0\n${MESH}send 0 -> 1 { cycle = c }` };
  return succeeding(files, ['sweep', '--vary', `c=1..${points}`, '--jobs', '1', '--out', 'out']);
}

export const benchmark: Benchmark = ({ rounds }) => [
  ...Object.entries(pastLimits).map(([name, files]) => refusal(name, files())),
  ...Object.entries(pastOtherLimits).map(([name, [files, command]]) => refusal(name, files(), command)),
  ...Object.entries(jobs).flatMap(([name, job]) =>
    ['run', 'check'].flatMap((command) =>
      growth(`${name}, \`${command}\``, job.usual, rounds, (size) => succeeding(job.files(size), [command])),
    ),
  ),
  ...growth('sweep points', 300, rounds, sweep),
];
