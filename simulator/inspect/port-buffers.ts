// A router's buffers, of whatever kind, summed by where they stand: behind an input port, or before an output port.
import type { Queue } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { RouterBank } from '../router/router.ts';

export const sides = ['input', 'output'] as const;
export type Side = (typeof sides)[number];

/** In flits, by `wiring.firstOutput[router] + port`. */
export type ByPort = Readonly<Record<Side, Float64Array>>;

export function emptyPorts({ wiring }: Simulation): ByPort {
  return { input: new Float64Array(wiring.firstInjection), output: new Float64Array(wiring.firstInjection) };
}

export function portCapacities(simulation: Simulation): ByPort {
  const sums = emptyPorts(simulation);
  simulation.bankOf.forEach((bank, router) => {
    for (const queue of bank.queues(router, true)) add(simulation, sums, queue, queue.capacity);
  });
  return sums;
}

/** Adds the flits that each port holds now, times `weight`. */
export function addOccupancies(simulation: Simulation, sums: ByPort, weight = 1): ByPort {
  const { wiring, buffers, banks } = simulation;
  // Input buffers are read without views, since a report does this thousands of times.
  for (let lane = 0; lane < wiring.firstEjectionLane; lane++) {
    const flits = buffers.occupancy(lane);
    if (flits > 0 && wiring.channel[lane] >= 0)
      sums.input[wiring.firstOutput[wiring.router[lane]] + wiring.port[lane]] += weight * flits;
  }
  for (const queue of banks.flatMap(occupiedFurtherQueues))
    add(simulation, sums, queue, weight * queue.occupancy);
  return sums;
}

export function occupiedFurtherQueues(bank: RouterBank): Queue[] {
  if (!bank.furtherQueues) return [];
  const queues = [...bank.occupied()].flatMap((router) => bank.furtherQueues?.(router) ?? []);
  return queues.filter(({ occupancy }) => occupancy > 0);
}

function add({ wiring }: Simulation, sums: ByPort, queue: Queue, flits: number): void {
  if (queue.port < 0 || queue.capacity === Infinity) return;
  sums[queue.role === 'output' ? 'output' : 'input'][wiring.firstOutput[queue.router] + queue.port] += flits;
}
