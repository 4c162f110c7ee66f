// The whole command, by the clock: how a sweep gains from a second job, and how soon a tiny run ends.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { alternate, atLeast, atMost, type Benchmark, figure } from './benchmark.ts';
import { inScratchFolder, NOC } from './scratch.ts';

const files = {
  'mesh.noc': `param load = 0.2 flits/cycle
topology mesh { size = 8x8 }
traffic uniform { rate = load }
run { measure = 50000 cycles }`,
  'tiny.noc': 'topology mesh { size = 2x2 }\nsend 0 -> 3',
};

export const benchmark: Benchmark = ({ rounds }) =>
  inScratchFolder(files, (folder) => {
    const seconds = (...args: string[]): number => {
      rmSync(join(folder, 'out'), { recursive: true, force: true });
      const start = performance.now();
      execFileSync(process.execPath, args, { cwd: folder, stdio: 'pipe' });
      return (performance.now() - start) / 1000;
    };
    const sweep = (jobs: number) => () =>
      seconds(
        NOC,
        'sweep',
        'mesh.noc',
        '--vary=load=0.05..0.3:0.05',
        '--seeds=6',
        `--jobs=${jobs}`,
        '--out=out',
      );
    const [one, two] = alternate(rounds, sweep(1), sweep(2));
    const [tiny, node] = alternate(
      5 * rounds,
      () => seconds(NOC, 'run', 'tiny.noc'),
      () => seconds('-e', ''),
    );
    return [
      { name: '36 runs of an 8x8 mesh, one job', measured: figure(one, 's') },
      atLeast('Two jobs against one', one / two, 1.7, 'x'),
      atMost('`noc run` on one packet', 1000 * tiny, 250, 'ms'),
      { name: 'Node alone', measured: figure(1000 * node, 'ms') },
    ];
  });
