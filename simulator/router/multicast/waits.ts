// What holds up the front flit of an input, for `why` and for `flit.stall`.
import { Stall } from '../../kernel/events.ts';
import type { Branch } from '../../kernel/forks.ts';
import { Holder } from '../../kernel/lanes.ts';
import { outputName } from '../../kernel/names.ts';
import type { Wait } from '../../kernel/queue.ts';
import type { Way } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { holderOf, passing, waitForAny, waitForRoom } from '../../kernel/waits.ts';
import { InputQueue } from '../input-queue.ts';

/** The view of an input whose front packet has branches. It gets further if any of them does. */
export class ForkingQueue extends InputQueue {
  constructor(
    private readonly network: Simulation,
    lane: number,
    private readonly branches: readonly Branch[],
  ) {
    super(network, lane);
  }

  override wait(): Wait | undefined {
    if (this.occupancy === 0) return undefined;
    const { network } = this;
    const arrived = this.flits()[0].index + this.occupancy;
    const waits = this.branches.flatMap(({ to, sent }) => {
      if (to < 0) return [];
      if (sent >= arrived) return passing('packet', 'the rest of its packet');
      const output = outputName(network, to);
      return network.fabric.credits(to) > 0
        ? passing('switch', `the switch to ${output}`)
        : waitForRoom(network, to, output);
    });
    const forLane = this.ways().length > 0 ? super.wait() : undefined;
    if (forLane) waits.push(forLane);
    return waits.length === 1
      ? waits[0]
      : waitForAny(waits, [...new Set(waits.map(({ wants }) => wants))].join(' or '));
  }

  protected override ways(): readonly Way[] {
    return this.branches.filter(({ to }) => to < 0);
  }
}

/** The view of an input whose front packet is not in the router's table. */
export class UnlistedQueue extends InputQueue {
  override wait(): Wait {
    return {
      reason: 'route',
      wants: 'an entry in the multicast table',
      blockers: [],
      stuck: true,
      broken: true,
    };
  }
}

export function heldWay(port: number, to: number): Way {
  return { port, firstLane: to, lastLane: to, needed: 1 };
}

/** Why the front flit of `lane` does not go by `way`. `winners` has the lane that each output serves, or -1. */
export function obstacleTo(
  simulation: Simulation,
  lane: number,
  way: Way,
  winners: Int32Array,
): [reason: number, rival: number] {
  const { wiring, fabric, bankOf } = simulation;
  const frontOf = (it = -1): number =>
    it < 0 || wiring.router[it] < 0
      ? -1
      : (bankOf[wiring.router[it]].input(it).flits().at(0)?.packet.id ?? -1);
  const lanes = Array.from({ length: way.lastLane - way.firstLane + 1 }, (_, i) => way.firstLane + i);
  const free = lanes.filter((to) => [Holder.Free, lane].includes(fabric.holder(to)));
  if (free.length === 0) return [Stall.vc, holderOf(simulation, way.firstLane)?.id ?? -1];
  if (free.every((to) => fabric.credits(to) < way.needed)) return [Stall.credit, frontOf(free[0])];
  const sibling = winners.find((it) => it >= 0 && it !== lane && wiring.port[it] === wiring.port[lane]);
  return [Stall.switch, frontOf(winners[way.port] >= 0 ? winners[way.port] : sibling)];
}
