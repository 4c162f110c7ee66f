// One-line descriptions of buffers, made to be read at a glance.
import { flitLabel } from '../kernel/facts.ts';
import type { Queue } from '../kernel/queue.ts';

const MOST_FLITS_SHOWN = 8;
const MOST_QUEUES_SHOWN = 2;

/** "3/4  [H12 B12 B12]  waiting for credit from east vc1" */
export function queueSummary(queue: Queue): string {
  const fill = Number.isFinite(queue.capacity)
    ? `${queue.occupancy}/${queue.capacity}`
    : `${queue.occupancy}`;
  if (queue.occupancy === 0) return `${fill}  empty`;
  const labels = queue.flits().map(flitLabel);
  const shown = labels.slice(0, MOST_FLITS_SHOWN).join(' ') + (labels.length > MOST_FLITS_SHOWN ? ' …' : '');
  const wait = queue.wait();
  return `${fill}  [${shown}]${wait ? `  waiting for ${wait.wants.replace(/^a (?=credit)/, '')}` : ''}`;
}

/** The first few of the queues that hold flits, each under its name. */
export function queuesSummary(queues: readonly Queue[]): string {
  const busy = queues.filter((queue) => queue.occupancy > 0);
  const shown = busy.slice(0, MOST_QUEUES_SHOWN).map((queue) => `${queue.name}  ${queueSummary(queue)}`);
  if (busy.length > shown.length) shown.push(`${busy.length - shown.length} more`);
  return shown.join(';  ') || 'empty';
}

export function occupancyOf(queues: readonly Queue[]): number {
  return queues.reduce((sum, queue) => sum + queue.occupancy, 0);
}
