import { compared, type Row, runSample, type Study } from './study.ts';

type Shape = 'mesh' | 'torus';

/** In MHz, from the source's synthesis. */
const clocks = { mesh: { shared: 161.71, private: 167.31 }, torus: { shared: 149.43, private: 154.2 } };

/** Accepted throughput per nanosecond at full load, with sharing over without. */
export function saturationRatio(shape: Shape, pattern: string): number {
  const set = { shape, pattern, load: 1, ...(pattern === 'uniform' && { 'traffic.self': true }) };
  const [shared, alone] = (['shared', 'private'] as const).map(
    (design) => runSample(`bram-sharing/${design}.noc`, set).throughput.accepted * clocks[shape][design],
  );
  return shared / alone;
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
    return [
      ramRow('mesh', '64, 48'),
      ramRow('torus', '80, 48'),
      saturationRow('mesh', 'uniform', 0.85, cause),
      saturationRow('torus', 'uniform', 0.9, cause),
      saturationRow('mesh', 'neighbor', 0.5, cause),
      saturationRow('torus', 'neighbor', 0.97, cause),
      saturationRow('mesh', 'bit_complement', 0.7, cause),
      saturationRow('mesh', 'transpose', 0.97, cause),
    ];
  },
};
