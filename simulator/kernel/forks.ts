// Multicast. A packet with several destinations travels as one copy until their routes part. Each copy is a row of the
// packet table under the packet's id, and with one destination left it is like any other.
import { Lane } from './lanes.ts';
import type { Target } from './packets.ts';
import { Kept, NO_WAY, type Way } from './routes.ts';
import type { Simulation } from './simulation.ts';

/** The destinations that leave a router the same way, with the route states that they have beyond it. */
export interface Branch extends Way {
  readonly targets: Target[];
  /** The flits that it has sent. */
  sent: number;
  /** From its head on: the downstream lane that it holds, and the row of its copy. -1 before. */
  to: number;
  row: number;
}

/** Routes each destination of `head`, at the front of `lane`. Nothing if one of them cannot go on. */
export function branchesOf(simulation: Simulation, lane: number, head: number): Branch[] | undefined {
  const { packets, flits, routes, lanes } = simulation;
  const row = flits.packetOf(head);
  const targets = packets.targetsOf(row);
  const branches: Branch[] = [];
  const routed = targets.every((target) => {
    packets.headFor(row, target);
    if (!routes.select(lane, row)) return false;
    const { kept } = routes;
    const way = routes.selected(lane);
    const firstLane = kept[way + Kept.FirstLane];
    const lastLane = kept[way + Kept.LastLane];
    const next = { dst: target.dst, state: kept[way + Kept.NextState] };
    const branch = branches.find((it) => it.firstLane === firstLane && it.lastLane === lastLane);
    if (branch) branch.targets.push(next);
    else {
      const [port, needed] = [kept[way + Kept.Port], kept[way + Kept.Needed]];
      branches.push({ port, firstLane, lastLane, needed, targets: [next], sent: 0, to: -1, row: -1 });
    }
    return true;
  });
  packets.headFor(row, targets[0]);
  lanes[(lane << Lane.Shift) | Lane.Output] = routed ? branches[0].port : NO_WAY;
  return routed ? branches : undefined;
}

/**
 * The next flit of one of the unfinished `branches` of the packet at the front of `lane`, to be sent on the lane `to`.
 * A branch that starts after all others have finished gets the packet itself, and any other a copy. `pop` takes the
 * front flit out of the buffer, once every branch has had it.
 */
export function nextFlitOf(
  simulation: Simulation,
  lane: number,
  branches: Branch[],
  branch: Branch,
  to: number,
  pop: () => number,
): number {
  const { packets, flits, buffers, fabric, lanes, cycle } = simulation;
  const packet = flits.packetOf(buffers.front(lane));
  const front = flits.indexOf(buffers.front(lane));
  const index = branch.sent++;
  if (index === 0) {
    branch.to = to;
    branch.row = branches.length === 1 ? packet : packets.duplicate(packet);
    packets.aim(branch.row, branch.targets);
    fabric.hold(to, lane, branch.row);
  }
  if (branch.sent === packets.size[packet]) {
    branches.splice(branches.indexOf(branch), 1);
    fabric.free(to);
    lanes[(lane << Lane.Shift) | Lane.Output] = branches.at(0)?.port ?? -1;
    const served = new Set(branch.targets.map(({ dst }) => dst));
    if (branches.length > 0)
      packets.aim(
        packet,
        packets.targetsOf(packet).filter(({ dst }) => !served.has(dst)),
      );
  }
  lanes[(lane << Lane.Shift) | Lane.ChangedAt] = cycle;
  if (branch.row === packet) return pop();

  const copy = flits.create(branch.row, index, packets.size[packet]);
  if (simulation.carriesData) simulation.payloads.copy(buffers.contents(lane)[index - front], copy);
  if (branches.every(({ sent }) => sent > front)) flits.destroy(pop());
  if (branches.length === 0) {
    packets.targets.delete(packet);
    packets.release(packet);
  }
  return copy;
}
