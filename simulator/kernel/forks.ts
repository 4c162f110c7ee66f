// Multicast. A packet with several destinations is one flit, and travels as one copy until their routes part. Each
// copy is a row of the packet table under the packet's id, and with one destination left it is like any other.
import { Lane } from './lanes.ts';
import type { Target } from './packets.ts';
import { Kept, NO_WAY, type Way } from './routes.ts';
import type { Simulation } from './simulation.ts';

/** The destinations that leave a router the same way, with the route states that they have beyond it. */
export interface Branch extends Way {
  readonly targets: Target[];
}

/** Routes each destination of `head`, at the front of `lane`. Nothing if one of them cannot go on. */
export function branchesOf(simulation: Simulation, lane: number, head: number): Branch[] | undefined {
  const { packets, flits, routes, lanes } = simulation;
  const row = flits.packetOf(head);
  const targets = packets.targetsOf(row);
  const way = routes.selected(lane);
  const branches: Branch[] = [];
  const routed = targets.every((target) => {
    packets.headFor(row, target);
    if (!routes.select(lane, row)) return false;
    const { kept } = routes;
    const firstLane = kept[way + Kept.FirstLane];
    const lastLane = kept[way + Kept.LastLane];
    const next = { dst: target.dst, state: kept[way + Kept.NextState] };
    const branch = branches.find((it) => it.firstLane === firstLane && it.lastLane === lastLane);
    if (branch) branch.targets.push(next);
    else {
      const [port, needed] = [kept[way + Kept.Port], kept[way + Kept.Needed]];
      branches.push({ port, firstLane, lastLane, needed, targets: [next] });
    }
    return true;
  });
  packets.headFor(row, targets[0]);
  lanes[(lane << Lane.Shift) | Lane.Output] = routed ? branches[0].port : NO_WAY;
  return routed ? branches : undefined;
}

/** A new flit that takes some of the destinations of `flit`, which keeps the rest. */
export function fork(simulation: Simulation, flit: number, targets: readonly Target[]): number {
  const { packets, flits } = simulation;
  const row = flits.packetOf(flit);
  const copy = flits.create(packets.duplicate(row), 0, 1);
  const leaving = new Set(targets.map(({ dst }) => dst));
  packets.aim(flits.packetOf(copy), targets);
  packets.aim(
    row,
    packets.targetsOf(row).filter(({ dst }) => !leaving.has(dst)),
  );
  if (simulation.carriesData) simulation.payloads.copy(flit, copy);
  return copy;
}
