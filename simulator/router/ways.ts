// For router kinds that serve one head at a time, and so need no allocator.
import type { Wait } from '../kernel/queue.ts';
import { Kept, NO_WAY, type RouteLookUp } from '../kernel/routes.ts';
import { outputName } from '../kernel/names.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { NO_ROUTE, passing, waitForAny, waitForLane } from '../kernel/waits.ts';
import { list, port, setting } from '../parts/settings.ts';
import { straightOn } from '../topology/straight.ts';
import type { InputBufferedBank } from './input-buffered.ts';

export const order = setting(
  list(port),
  [],
  'The circular order of its inputs. One that is named twice gets two turns, and those left out come last.',
);

/** By unit and input port, for routers with a bypass: the opposite output, or -1. */
export function straightOutputs({ simulation, routers, maxPorts }: InputBufferedBank): Int32Array {
  const sites = simulation.model.topology.routers;
  return Int32Array.from({ length: routers.length * maxPorts }, (_, at) =>
    straightOn(sites[routers[Math.floor(at / maxPorts)]], at % maxPorts),
  );
}

/** A router's connected inputs, as ports, under the setting `order`. */
export function inputsInOrder(
  { model, wiring }: Simulation,
  router: number,
  order: readonly string[],
): number[] {
  const { ports } = model.topology.routers[router];
  return [...order, ...ports.filter((name) => !order.includes(name))]
    .map((name) => ports.indexOf(name))
    .filter((input) => input >= 0 && wiring.channel[wiring.inputLane(router, input)] >= 0);
}

/** Routes the head that came in by `lane`, or selects afresh if the routing does. Returns whether it has a way. */
export function route(
  { routes, flits }: Simulation,
  lane: number,
  head: number,
  lookUp?: RouteLookUp,
): boolean {
  if (routes.outputOf(lane) < 0) return routes.compute(lane, head, lookUp);
  return !routes.reroutes || routes.select(lane, flits.packetOf(head), lookUp);
}

/** The first downstream lane that the routed head from `lane` may take and that has room for `flits`, or -1. */
export function freeLane({ routes, wiring }: Simulation, lane: number, flits: number): number {
  const { kept } = routes;
  const first = routes.selected(lane);
  for (let way = first; way < first + routes.ways * Kept.Size; way += Kept.Size) {
    if (kept[way + Kept.Port] < 0) continue;
    for (let to = kept[way + Kept.FirstLane]; to <= kept[way + Kept.LastLane]; to++) {
      if (routes.available(to, Math.max(kept[way + Kept.Needed], Math.min(flits, wiring.window[to]))))
        return to;
    }
  }
  return -1;
}

/** Of the lanes from `first` to `last` that are free and have the credits `needed`, the one with the most; or -1. */
export function roomiestLane(
  { routes, fabric }: Simulation,
  first: number,
  last: number,
  needed: number,
): number {
  let best = -1;
  for (let to = first; to <= last; to++) {
    if (routes.available(to, needed) && (best < 0 || fabric.credits(to) > fabric.credits(best))) best = to;
  }
  return best;
}

/** What the routed head from `lane` waits for until `freeLane` finds one. */
export function waitForWay(simulation: Simulation, lane: number, head: number, flits: number): Wait {
  const { routes, wiring } = simulation;
  if (routes.outputOf(lane) === NO_WAY) return NO_ROUTE;
  if (routes.outputOf(lane) < 0) return passing('route', 'its route');
  const waitFor = (to: number, needed: number): Wait => {
    const name = outputName(simulation, to);
    return waitForLane(simulation, to, needed, `output ${name}`) ?? passing('switch', `its turn at ${name}`);
  };
  const waits: Wait[] = [];
  for (const { firstLane, lastLane, needed } of routes.open(lane, simulation.flits.packetOf(head))) {
    for (let to = firstLane; to <= lastLane; to++)
      waits.push(waitFor(to, Math.max(needed, Math.min(flits, wiring.window[to]))));
  }
  return waits.length === 1 ? waits[0] : waitForAny(waits, waits.map(({ wants }) => wants).join(' or '));
}
