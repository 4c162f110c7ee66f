// The heat maps of the network view.
import { occupancyOf } from '../../simulator/inspect/summaries.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Debugger } from '../engine/debugger.ts';
import type { Job } from '../engine/job.ts';
import type { Heat, HeatLayer } from './messages.ts';

type Reading = Omit<Heat, 'layer'>;

const LOAD_CYCLES = 100;

export const heatLayers: readonly (HeatLayer & {
  read(session: Debugger, running: boolean): Reading | Job<Reading>;
})[] = [
  { name: 'Link load', over: 'links', unit: 'flits/cycle', read: linkLoad },
  {
    name: 'Occupancy',
    over: 'routers',
    unit: 'flits',
    read: ({ simulation }) => byRouter(simulation, occupancyOf),
  },
  {
    name: 'Stalls',
    over: 'routers',
    unit: 'blocked buffers',
    read: ({ simulation }) => byRouter(simulation, (queues) => queues.filter(isBlocked).length),
  },
];

export function* heatOf(session: Debugger, layer: string, running: boolean): Job<Heat | undefined> {
  const reading = heatLayers.find(({ name }) => name === layer)?.read(session, running);
  return reading && { layer, ...('values' in reading ? reading : yield* reading) };
}

function* linkLoad({ simulation, timeline }: Debugger, running: boolean): Job<Reading> {
  const carried = ({ wiring, fabric }: Simulation): number[] =>
    Array.from(wiring.linkChannel, (it) => fabric.carried[it]);
  const { cycle } = simulation;
  const now = carried(simulation);
  const wanted = Math.max(-1, cycle - LOAD_CYCLES);
  // A run is not held up for a replay, so its window starts at a checkpoint.
  const from = running ? timeline.checkpoints.atOrBefore(wanted).cycle : wanted;
  const before = yield* timeline.read(from, carried);
  const cycles = Math.max(1, cycle - from);
  return {
    values: now.map((flits, link) => Number(((flits - before[link]) / cycles).toPrecision(3))),
    span: `cycles ${from + 1} to ${cycle}`,
  };
}

function byRouter({ banks, model }: Simulation, measure: (queues: Queue[]) => number): Reading {
  const values = model.topology.routers.map(() => 0);
  for (const bank of banks)
    for (const router of bank.occupied()) values[router] = measure(bank.queues(router));
  return { values, span: 'now' };
}

function isBlocked(queue: Queue): boolean {
  const wait = queue.wait();
  return wait !== undefined && (wait.stuck || wait.reason === 'credit');
}
