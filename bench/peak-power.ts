// How long `noc peak-power` takes to prove an optimum, loading the solver included.
import { peakTrafficOf } from '../cli/peak-power/index.ts';
import { atMost, type Benchmark, figure, median, modelOf, type Row } from './benchmark.ts';

const LIMIT_SECONDS = 10;
const NETWORKS = {
  '8x8 mesh': 'topology mesh { size = 8x8 }',
  '8x8 torus': 'topology torus { size = 8x8 }',
  '8x8 hierarchical ring': 'topology hierarchical_ring { size = 8x8 }',
  '8x8 mesh, two link widths': 'topology mesh { size = 8x8 }\nlink at (2..5, 2..5) { width = 64 bits }',
};

export const benchmark: Benchmark = async ({ rounds }) => {
  const rows: Row[] = [];
  for (const [name, text] of Object.entries(NETWORKS)) {
    const times: number[] = [];
    let proven = true;
    for (let round = 0; round < rounds; round++) {
      const before = process.cpuUsage();
      const model = modelOf(`${text}\nmeter toggles`);
      const { optimal } = await peakTrafficOf(model, {
        pairs: 'all',
        packet: 5,
        timeLimit: 2 * LIMIT_SECONDS,
      });
      const { user, system } = process.cpuUsage(before);
      times.push((user + system) / 1e6);
      proven &&= optimal;
    }
    const unproven = {
      name,
      measured: 'not proven',
      target: { text: `≤ ${figure(LIMIT_SECONDS, 's')}`, met: false },
    };
    rows.push(proven ? atMost(name, median(times), LIMIT_SECONDS, 's') : unproven);
  }
  return rows;
};
