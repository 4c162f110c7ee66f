import { compared, listed, type Row, runSample, type Study } from './study.ts';

type Shape = 'mesh' | 'torus';

type Design = 'shared' | 'private' | 'single-stage';

/** In MHz, from the source's synthesis. */
const clocks = {
  mesh: { shared: 161.71, private: 167.31, 'single-stage': 72.37 },
  torus: { shared: 149.43, private: 154.2, 'single-stage': 65.58 },
};

/** Accepted throughput per nanosecond at full load, with sharing over that of a baseline. */
export function saturationRatio(shape: Shape, pattern: string, baseline: Design = 'private'): number {
  const set = { shape, pattern, load: 1, ...(pattern === 'uniform' && { 'traffic.self': true }) };
  const [shared, other] = (['shared', baseline] as const).map(
    (design) => runSample(`bram-sharing/${design}.noc`, set).throughput.accepted * clocks[shape][design],
  );
  return shared / other;
}

function singleStageRow(shape: Shape, published: Readonly<Record<string, number>>, cause: string): Row {
  const ratios = Object.keys(published).map((pattern) => saturationRatio(shape, pattern, 'single-stage'));
  const expected = Object.values(published);
  const row = {
    quantity: `The same over the single-stage router, ${shape}: ${Object.keys(published).join(', ')}`,
    published: listed(expected, 2),
    ours: listed(ratios, 2),
    note: 'Within 0.10.',
  };
  const agrees = ratios.every((ratio, index) => Math.abs(ratio - expected[index]) <= 0.1);
  return compared({ ...row, agreement: 'independent' }, agrees, cause);
}

function saturationRow(shape: Shape, pattern: string, published: number, cause: string): Row {
  const ratio = saturationRatio(shape, pattern);
  const quantity = `Saturation throughput with sharing over without: ${pattern}, ${shape}`;
  const row = { quantity, published: published.toFixed(2), ours: ratio.toFixed(2), note: 'Within 0.10.' };
  return compared({ ...row, agreement: 'independent' }, Math.abs(ratio - published) <= 0.1, cause);
}

function ramRow(shape: Shape, published: string): Row {
  const count = (design: string): number | null =>
    runSample(`bram-sharing/${design}.noc`, { shape, 'run.warmup': 0, 'run.measure': 1 }).metrics.rams;
  const ours = `${count('private')}, ${count('shared')}`;
  return compared(
    { quantity: `RAMs without and with sharing, ${shape}`, published, ours, agreement: 'exact' },
    ours === published,
  );
}

export const study: Study = {
  title: 'Shared block RAMs',
  run() {
    const cause =
      'The source does not define saturation. We take throughput at full load, where flows that share a RAM starve each other.';
    const baseline =
      'The source gives neither its credit timing nor how either router avoids deadlock on the torus.';
    return [
      ramRow('mesh', '64, 48'),
      ramRow('torus', '80, 48'),
      saturationRow('mesh', 'uniform', 0.85, cause),
      saturationRow('torus', 'uniform', 0.9, cause),
      saturationRow('mesh', 'neighbor', 0.5, cause),
      saturationRow('torus', 'neighbor', 0.97, cause),
      saturationRow('mesh', 'bit_complement', 0.7, cause),
      saturationRow('mesh', 'transpose', 0.97, cause),
      singleStageRow('mesh', { uniform: 1.1, bit_complement: 1.15, transpose: 1.3 }, baseline),
      singleStageRow('torus', { uniform: 1.4, neighbor: 1 / 0.6 }, baseline),
    ];
  },
};
