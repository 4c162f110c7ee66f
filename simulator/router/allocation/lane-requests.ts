import { Kept, type Routes } from '../../kernel/routes.ts';
import type { Requests } from './requests.ts';

/**
 * Has the routed head at the front of `lane` ask, as `input`, for every downstream lane that it could have.
 * Each request's label is that lane. The escape comes second to the selected way.
 */
export function requestLanes(
  routes: Routes,
  requests: Requests,
  lane: number,
  input: number,
  priority: number,
): void {
  const { kept } = routes;
  for (let way = 0; way < routes.ways; way++) {
    const at = routes.selected(lane) + way * Kept.Size;
    if (kept[at + Kept.Port] < 0) continue;
    const needed = kept[at + Kept.Needed];
    const offset = kept[at + Kept.OutputOffset];
    for (let to = kept[at + Kept.FirstLane], last = kept[at + Kept.LastLane]; to <= last; to++) {
      if (routes.available(to, needed)) requests.add(input, offset + to, to, -way, priority);
    }
  }
}
