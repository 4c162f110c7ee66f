import { join } from 'node:path';
import { candidatesOf } from '../cli/peak-power/flows.ts';
import { type PeakTraffic, peakTrafficOf } from '../cli/peak-power/index.ts';
import { nodeHost } from '../server/files/host.ts';
import { compile } from '../server/language/index.ts';
import { RandomStreams } from '../simulator/kernel/random.ts';
import { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';
import { figure } from '../simulator/summary.ts';
import { compared, type Row, simulateSample, type Study, within } from './study.ts';

type Overrides = Readonly<Record<string, string>>;

const NODES = 64;
const PERMUTATIONS = 10;
const FULL_LOAD = 'rate = 1 flits/cycle; packet = 5 flits';
const NOT_GATES =
  'The published power comes from gates, with leakage; ours counts only toggles of data, all alike.';
const OUR_LAYOUT = `The source does not give its layout, so this one is ours. ${NOT_GATES}`;

/** `network` is one of the samples that have no traffic. */
export function runWith(network: string, traffic: string, set: Overrides = {}): Result {
  const path = join(import.meta.dirname, '../samples/models/peak-power-traffic/experiment.noc');
  const { model, diagnostics } = compile(path, nodeHost, {
    text: `include "${network}.noc"\n${traffic}`,
    set,
  });
  if (!model) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return new Simulation(model).result();
}

export function generate(network: string, set: Overrides = {}): Promise<PeakTraffic> {
  const { model } = simulateSample(`peak-power-traffic/${network}.noc`, set);
  return peakTrafficOf(model, { pairs: 'all', packet: 5, timeLimit: 60 });
}

export function baseline(network: string, pattern: string, data: string): Result {
  return runWith(network, `traffic ${pattern} { ${FULL_LOAD}; data = ${data} }`);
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
      (dst, src) => `flow ${src} -> ${dst} { ${FULL_LOAD}; vcs = 0; data = alternating }`,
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
    { ...row, agreement: 'independent', note: 'Within 25%.' },
    within(ratio, published, 0.25),
    cause,
  );
}

export const study: Study = {
  title: 'Peak-power traffic',
  async run() {
    const generated = await generate('mesh');
    const peak = runWith('mesh', generated.text);
    const used = generated.flows.flatMap(({ channels }) => channels).length;
    const { all, full } = rarity();
    const share = (100 * full) / all;
    const best = Math.max(...randomPermutations().map(({ energy }) => energy.total)) / peak.energy.total;
    const mixed = async (network: string): Promise<Row> =>
      ratioRow(
        `uniform with crafted data, mixed ${network}`,
        2,
        runWith(network, (await generate(network)).text),
        baseline(network, 'uniform', 'alternating'),
        OUR_LAYOUT,
      );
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
      await mixed('domains'),
      await mixed('widths'),
    ];
  },
};
