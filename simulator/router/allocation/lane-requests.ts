import type { Simulation } from '../../kernel/simulation.ts';
import type { Requests } from './requests.ts';

/**
 * Has the routed head at the front of `lane` ask, as `input`, for every downstream lane that it could have.
 * Each request's label is that lane. The escape comes second to the selected way.
 */
export function requestLanes(
  { routes, wiring }: Simulation,
  requests: Requests,
  lane: number,
  input: number,
  priority: number,
): void {
  for (let way = 0; way < routes.ways; way++) {
    const index = lane * routes.ways + way;
    const port = routes.port[index];
    if (port < 0) continue;
    const first = routes.firstLane[index];
    const last = routes.lastLane[index];
    const needed = routes.needed[index];
    const offset = port * wiring.maxVcs - wiring.firstLane[wiring.channel[first]];
    for (let to = first; to <= last; to++) {
      if (routes.available(to, needed)) requests.add(input, offset + to, to, -way, priority);
    }
  }
}
