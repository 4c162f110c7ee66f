import { join } from 'node:path';
import { candidatesOf } from '../cli/peak-power/flows.ts';
import { type PeakTraffic, peakTrafficOf, type Search } from '../cli/peak-power/index.ts';
import { nodeHost } from '../server/files/host.ts';
import { compile } from '../server/language/index.ts';
import { RandomStreams } from '../simulator/kernel/random.ts';
import { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';
import { figure } from '../simulator/summary.ts';
import { compared, type Row, simulateSample, type Study, within } from './study.ts';

const NODES = 64;
const PERMUTATIONS = 10;
/** Past saturation the routers carry less again, so a baseline's power is its highest at any of these loads. */
const LOADS = [0.2, 0.25, 0.3, 0.4, 0.5, 1];
/** Likewise, as shares of the rates that the relaxed program gives. */
const SHARES = [0.6, 0.7, 0.8, 0.9, 1];
const NOT_GATES =
  'The published power comes from gates, with leakage; ours counts only toggles of data, all alike.';
const OUR_LAYOUT = `The source does not give its layout, so this one is ours. ${NOT_GATES}`;

/** `network` is one of the samples that have no traffic. */
export function runWith(network: string, traffic: string): Result {
  const path = join(import.meta.dirname, '../samples/models/peak-power-traffic/experiment.noc');
  const { model, diagnostics } = compile(path, nodeHost, {
    text: `include "${network}.noc"\n${traffic}`,
  });
  if (!model) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return new Simulation(model).result();
}

export function generate(network: string, search: Partial<Search> = {}): Promise<PeakTraffic> {
  const { model } = simulateSample(`peak-power-traffic/${network}.noc`);
  return peakTrafficOf(model, { pairs: 'all', packet: 5, timeLimit: 60, ...search });
}

function hungriest(results: readonly Result[]): Result {
  return results.reduce((most, it) => (it.energy.total > most.energy.total ? it : most));
}

export function baseline(network: string, pattern: string, data: string): Result {
  return hungriest(
    LOADS.map((load) =>
      runWith(network, `traffic ${pattern} { rate = ${load} flits/cycle; packet = 5 flits; data = ${data} }`),
    ),
  );
}

/** The flows of the relaxed program, which fill the links by sharing them. */
export async function contending(network: string): Promise<Result> {
  const { text } = await generate(network, { contention: true });
  return hungriest(SHARES.map((share) => runWith(network, text.replaceAll('rate = ', `rate = ${share} * `))));
}

/** Random permutations of the mesh without self-traffic, each flow on one VC with the crafted data. */
export function randomPermutations(): Result[] {
  const random = new RandomStreams(1, 'permutations', 1);
  const results: Result[] = [];
  while (results.length < PERMUTATIONS) {
    const lots = Array.from({ length: NODES }, () => random.next(0));
    const targets = [...lots.keys()].sort((a, b) => lots[a] - lots[b]);
    if (targets.some((dst, src) => dst === src)) continue;
    const flows = targets.map(
      (dst, src) =>
        `flow ${src} -> ${dst} { rate = 1 flits/cycle; packet = 5 flits; vcs = 0; data = alternating }`,
    );
    results.push(runWith('mesh', flows.join('\n')));
  }
  return results;
}

/** Of a 3x3 mesh: its permutations without self-traffic, and those of them that use every link once. */
export function rarity(): { all: number; full: number } {
  const simulation = simulateSample('peak-power-traffic/mesh.noc', { 'topology.size': '3x3' });
  const { flows } = candidatesOf(simulation, () => true);
  const { nodes, links } = simulation.model.topology;
  const from = nodes.map((_, node) => flows.filter(({ src }) => src === node));
  const uses = new Int32Array(simulation.wiring.channels);
  const counts = { all: 0, full: 0 };
  const extend = (src: number, taken: number): void => {
    if (src === nodes.length) {
      counts.all++;
      if (links.every((_, link) => uses[simulation.wiring.linkChannel[link]] === 1)) counts.full++;
      return;
    }
    for (const { dst, channels } of from[src]) {
      if (taken & (1 << dst)) continue;
      for (const channel of channels) uses[channel]++;
      extend(src + 1, taken | (1 << dst));
      for (const channel of channels) uses[channel]--;
    }
  };
  extend(0, 0);
  return counts;
}

function ratioRow(quantity: string, published: number, peak: Result, other: Result, cause = NOT_GATES): Row {
  const ratio = peak.energy.total / other.energy.total;
  const row = {
    quantity: `Power of generated traffic over ${quantity}`,
    published: `${published}x`,
    ours: `${ratio.toFixed(1)}x`,
  };
  return compared(
    {
      ...row,
      agreement: 'independent',
      note: 'Within 25%. The baseline is at the load where it draws most.',
    },
    within(ratio, published, 0.25),
    cause,
  );
}

/** `loss` is how much less the source's best pattern with contention draws. */
async function mixedRows(network: string, loss: number): Promise<Row[]> {
  const peak = runWith(network, (await generate(network)).text);
  const uniform = baseline(network, 'uniform', 'alternating');
  const ours = 1 - (await contending(network)).energy.total / peak.energy.total;
  const lower = (share: number): string => `${(100 * share).toFixed(0)}% lower`;
  return [
    ratioRow(`uniform with crafted data, mixed ${network}`, 2, peak, uniform, OUR_LAYOUT),
    compared(
      {
        quantity: `Power with contention allowed, mixed ${network}`,
        published: lower(loss),
        ours: lower(ours),
        agreement: 'independent',
        note: 'Within 25% of that loss.',
      },
      within(ours, loss, 0.25),
      `The relaxed program has many optima, and the source does not say which it ran. ${OUR_LAYOUT}`,
    ),
  ];
}

export const study: Study = {
  title: 'Peak-power traffic',
  async run() {
    const generated = await generate('mesh');
    const peak = runWith('mesh', generated.text);
    const used = generated.flows.flatMap(({ channels }) => channels).length;
    const { all, full } = rarity();
    const share = (100 * full) / all;
    const best = hungriest(randomPermutations()).energy.total / peak.energy.total;
    return [
      compared(
        {
          quantity: 'Links of an 8x8 mesh in use',
          published: 'all 352',
          ours: figure(used),
          agreement: 'exact',
        },
        used === 352 && generated.optimal,
      ),
      compared(
        {
          quantity: 'Permutations of a 3x3 mesh that use every link once',
          published: '0.5%',
          ours: `${share.toFixed(3)}% (${full} of ${figure(all)})`,
          agreement: 'exact',
        },
        share.toFixed(1) === '0.5',
      ),
      ratioRow('uniform with random data', 6, peak, baseline('mesh', 'uniform', 'random')),
      ratioRow('uniform with crafted data', 4, peak, baseline('mesh', 'uniform', 'alternating')),
      ratioRow(
        'bit complement with crafted data',
        4,
        peak,
        baseline('mesh', 'bit_complement', 'alternating'),
      ),
      compared(
        {
          quantity: `Power of the best random permutation, of ${PERMUTATIONS}, over generated traffic`,
          published: 'clearly lower',
          ours: best.toFixed(2),
          agreement: 'independent',
          note: 'The source tried 100,000.',
        },
        best < 1,
      ),
      ...(await mixedRows('domains', 0.32)),
      ...(await mixedRows('widths', 0.36)),
    ];
  },
};
