// One-line descriptions, made to be read at a glance. A narrow side bar shows only their first words.
import { flitLabel, type PacketFacts } from '../kernel/facts.ts';
import { channelName, outputName } from '../kernel/names.ts';
import type { Queue } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { counted } from '../summary.ts';
import type { FlitPlace } from './locate.ts';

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

/** "(1,0) west vc0, behind 2 flits", "link (0,0) -> (1,0), due in cycle 7" */
export function placeSummary(place: FlitPlace, simulation: Simulation): string {
  const { model, wiring, cycle } = simulation;
  const routerName = (router: number): string => {
    const { name } = model.topology.routers[router];
    return name.startsWith('(') ? name : `router ${name}`;
  };
  if ('queue' in place) {
    const { queue, position } = place;
    const rank = position === 0 ? 'at the front' : `behind ${counted(position, 'flit')}`;
    return `${queue.role === 'source' ? '' : `${routerName(queue.router)} `}${queue.name}, ${rank}`;
  }
  const { lane, departsAt, arrivesAt } = place.transit;
  const channel = wiring.channel[lane];
  const sender = wiring.sender[channel];
  if (sender < 0) return `entering ${routerName(wiring.router[lane])}, due in cycle ${arrivesAt}`;
  if (cycle >= departsAt) return `${channelName(simulation, channel)}, due in cycle ${arrivesAt}`;
  return `crossing ${routerName(sender)} to ${outputName(simulation, lane)}, out in cycle ${departsAt}`;
}

/** "in (2,0), (1,0), (0,0)": the routers that hold these flits or have just sent them, foremost first. */
export function spanSummary(places: readonly FlitPlace[], { model, wiring }: Simulation): string | undefined {
  const routers = places.map((place) => {
    if ('transit' in place) return wiring.sender[wiring.channel[place.transit.lane]];
    return place.queue.role === 'source' ? -1 : place.queue.router;
  });
  const names = [...new Set(routers)].filter((it) => it >= 0).map((it) => model.topology.routers[it].name);
  return names.length > 0 ? `in ${names.join(', ')}` : undefined;
}

/** "(1,0)", or for a multicast "3 nodes". */
export function destinationsName({ dst, destinations }: PacketFacts, { topology }: Model): string {
  return destinations ? `${destinations.length} nodes` : topology.nodes[dst].name;
}
