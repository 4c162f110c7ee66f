// The heat maps of the network view.
import { occupancyOf } from '../../simulator/inspect/summaries.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import { energyUnit } from '../../simulator/meter/meter.ts';
import type { Model } from '../../simulator/model.ts';
import type { Debugger } from '../engine/debugger.ts';
import type { Job } from '../engine/job.ts';
import type { Heat, HeatLayer } from './messages.ts';

type Reading = Omit<Heat, 'layer'>;

const LOAD_CYCLES = 100;

const heatLayers: readonly (Omit<HeatLayer, 'unit'> & {
  readonly unit: string | ((model: Model) => string);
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
  {
    name: 'Router energy',
    over: 'routers',
    unit: unitOfEnergy,
    read: ({ simulation, model }) =>
      sinceStart(
        simulation,
        model.topology.routers,
        (router) => simulation.energy.router(router, 'run').total,
      ),
  },
  {
    name: 'Link energy',
    over: 'links',
    unit: unitOfEnergy,
    read: ({ simulation, model }) =>
      sinceStart(simulation, model.topology.links, (link) => simulation.energy.link(link, 'run')),
  },
];

export function layersOf(model: Model): HeatLayer[] {
  return heatLayers.map(({ name, over, unit }) => ({
    name,
    over,
    unit: typeof unit === 'string' ? unit : unit(model),
  }));
}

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

function sinceStart(
  { cycle }: Simulation,
  places: readonly object[],
  measure: (id: number) => number,
): Reading {
  return { values: places.map((_, id) => Number(measure(id).toPrecision(3))), span: `cycles 0 to ${cycle}` };
}

function unitOfEnergy(model: Model): string {
  return energyUnit(model) === 'pJ' ? 'pJ' : 'relative units';
}

function isBlocked(queue: Queue): boolean {
  const wait = queue.wait();
  return wait !== undefined && (wait.stuck || wait.reason === 'credit');
}
