// The integer program: the flows of most power in all, of which no two share a channel. And its
// baseline, in which they may.
import loadHighs, { type Highs, type Model, type ModelData } from 'highs';
import type { FullFlow } from '../../simulator/meter/full-flows.ts';

export interface Solution {
  readonly flows: readonly FullFlow[];
  readonly power: number;
  readonly optimal: boolean;
  /** No choice has more power. Infinity where the solver got to no bound. */
  readonly bound: number;
}

/** The weight of the costliest flow. The solver's tolerances are absolute, and a table may be in femtojoules. */
const TOP_WEIGHT = 1000;
const TOLERANCE = 1e-4;

export async function solve(
  flows: readonly FullFlow[],
  channels: number,
  seconds: number,
): Promise<Solution> {
  const highs = await loadHighs();
  const unit = unitOf(flows);
  const deadline = performance.now() + 1000 * seconds;
  return highs.withModel(
    relaxationOf(highs, flows, channels, () => 1),
    (model) => {
      const run = (): number | undefined => {
        model.zeroAllClocks();
        model.options.set({ time_limit: Math.max(0, deadline - performance.now()) / 1000 });
        model.run();
        const solved = model.getModelStatus() === highs.constants.modelStatus.optimal;
        return solved ? model.getObjectiveValue() : undefined;
      };
      const answer = (bound: number): Solution => {
        const chosen = rounded(flows, model.getSolution().colValue);
        const power = powerOf(chosen);
        return { flows: chosen, power, optimal: power / unit >= bound - TOLERANCE, bound: bound * unit };
      };
      model.options.set({ output_flag: false, mip_rel_gap: 0 });
      const relaxed = run();
      if (relaxed === undefined) return answer(Infinity);
      dive(model, flows, relaxed, run);
      const dived = answer(relaxed);
      if (dived.optimal || performance.now() >= deadline) return dived;

      flows.forEach((_, column) => {
        model.changeColBounds(column, 0, 1);
        model.changeColIntegrality(column, highs.constants.variableType.integer);
      });
      const start = new Set(dived.flows);
      model.setSolution({ colValue: flows.map((flow) => Number(start.has(flow))) });
      const searched = answer(run() ?? Math.min(relaxed, Number(model.info.get('mip_dual_bound'))));
      return searched.power >= dived.power || searched.optimal ? searched : dived;
    },
  );
}

/** Flows may run at any part of their rate, and share a channel up to its capacity. Contention is not counted. */
export async function solveSharing(
  flows: readonly FullFlow[],
  capacities: readonly number[],
  seconds: number,
): Promise<Solution | undefined> {
  const highs = await loadHighs();
  const program = relaxationOf(
    highs,
    flows,
    capacities.length,
    ({ rate }, channel) => rate / capacities[channel],
  );
  return highs.withModel(program, (model) => {
    model.options.set({ output_flag: false, time_limit: seconds });
    model.run();
    if (model.getModelStatus() !== highs.constants.modelStatus.optimal) return undefined;
    const shares = model.getSolution().colValue;
    const chosen = flows.flatMap((flow, column) => {
      const share = Math.min(1, shares[column]);
      return share > TOLERANCE ? { ...flow, rate: share * flow.rate, power: share * flow.power } : [];
    });
    return { flows: chosen, power: powerOf(chosen), optimal: true, bound: powerOf(chosen) };
  });
}

function unitOf(flows: readonly FullFlow[]): number {
  return flows.reduce((most, { power }) => Math.max(most, power), 0) / TOP_WEIGHT;
}

function powerOf(flows: readonly FullFlow[]): number {
  return flows.reduce((sum, { power }) => sum + power, 0);
}

/**
 * Settles one fractional flow after another, long ones first, in the way that keeps more power. A regular network
 * has so many equal optima that branch and bound wanders among them, where this usually meets the bound at once.
 */
function dive(model: Model, flows: readonly FullFlow[], bound: number, run: () => number | undefined): void {
  const fix = (column: number, value: number): number | undefined => {
    model.changeColBounds(column, value, value);
    return run();
  };
  for (let best: number | undefined = bound; best !== undefined;) {
    const shares = model.getSolution().colValue;
    const merit = (column: number): number => shares[column] * flows[column].channels.length ** 2;
    const open = [...flows.keys()].filter((it) => shares[it] > TOLERANCE && shares[it] < 1 - TOLERANCE);
    if (open.length === 0) return;
    const column = open.reduce((most, it) => (merit(it) > merit(most) ? it : most));
    const taken = fix(column, 1);
    if (taken === undefined) return;
    if (taken >= best - TOLERANCE) continue;
    best = fix(column, 0);
    if (best !== undefined && best < taken) best = fix(column, 1);
  }
}

/** Takes flows by their share, then by power, while they fit. So even an unfinished solve gives valid traffic. */
function rounded(flows: readonly FullFlow[], shares: ArrayLike<number>): FullFlow[] {
  const share = (column: number): number => (shares[column] > TOLERANCE ? shares[column] : 0);
  const order = [...flows.keys()].sort((a, b) => share(b) - share(a) || flows[b].power - flows[a].power);
  const used = new Set<number>();
  const chosen: number[] = [];
  for (const column of order) {
    const { channels } = flows[column];
    if (channels.some((channel) => used.has(channel))) continue;
    for (const channel of channels) used.add(channel);
    chosen.push(column);
  }
  return chosen.sort((a, b) => a - b).map((column) => flows[column]);
}

/** The program without the demand for whole numbers. `load` is the share of a channel that a whole flow takes. */
function relaxationOf(
  highs: Highs,
  flows: readonly FullFlow[],
  channels: number,
  load: (flow: FullFlow, channel: number) => number,
): ModelData {
  const unit = unitOf(flows);
  const starts = [0];
  for (const flow of flows) starts.push(starts[starts.length - 1] + flow.channels.length);
  const indices = flows.flatMap((flow) => flow.channels);
  const values = flows.flatMap((flow) => flow.channels.map((channel) => load(flow, channel)));
  const size = { numCols: flows.length, numRows: channels };
  return {
    ...size,
    sense: highs.constants.objectiveSense.maximize,
    colCost: flows.map(({ power }) => power / unit),
    colLower: flows.map(() => 0),
    colUpper: flows.map(() => 1),
    rowLower: new Float64Array(channels).fill(-highs.infinity),
    rowUpper: new Float64Array(channels).fill(1),
    matrix: { format: 'csc', ...size, starts, indices, values },
  };
}
