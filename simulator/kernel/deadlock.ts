// A deadlock is a knot: buffers whose front flits can go on only if another of those buffers moves first.
import type { Deadlock, DeadlockChannel } from '../result.ts';
import { linkName } from '../topology/topology.ts';
import type { Queue, Wait } from './queue.ts';
import type { Simulation } from './simulation.ts';

export interface Blocked {
  readonly queue: Queue;
  readonly wait: Wait;
}

export interface Knot {
  /** Each waits for the next, and the last for the first. */
  readonly cycle: readonly Blocked[];
  /** The cycle, and all else that its members wait for. */
  readonly core: readonly Blocked[];
  /** The core, and all that is stuck behind it or in other knots. */
  readonly frozen: readonly Blocked[];
  /** The last cycle in which the core changed. */
  readonly frozenAt: number;
}

type Graph = Map<string, Blocked>;

export function findKnot(simulation: Simulation): Knot | undefined {
  const frozen = frozenQueues(simulation);
  if (frozen.size === 0) return undefined;
  const [first] = closedComponents(frozen)
    .map((core) => ({ core, frozenAt: core.reduce((last, { queue }) => Math.max(last, queue.changedAt), 0) }))
    .sort((a, b) => a.frozenAt - b.frozenAt);
  return { ...first, cycle: cycleThrough(frozen, first.core[0]), frozen: [...frozen.values()] };
}

export function describeKnot(simulation: Simulation, { cycle, frozen, frozenAt }: Knot): Deadlock {
  const packets = new Set(frozen.flatMap(({ queue }) => queue.flits().map((flit) => flit.packet.id)));
  // The buffer that holds a wanted channel only stands between two channels of the cycle.
  const channels = cycle.filter(({ queue }, index) => {
    const waiter = cycle.at(index - 1);
    return !(waiter?.wait.reason === 'vc' && waiter.queue.router === queue.router && queue.role === 'input');
  });
  return { frozenAt, channels: channels.map((it) => describeChannel(simulation, it)), packets: packets.size };
}

function describeChannel({ model, wiring }: Simulation, { queue, wait }: Blocked): DeadlockChannel {
  const { router, port, vc } = queue;
  const site = model.topology.routers[router];
  const channel = queue.role === 'input' ? wiring.channel[wiring.inputLane(router, port)] : -1;
  const link = channel < 0 ? -1 : wiring.link[channel];
  const { id, src, dst } = queue.flits()[0].packet;
  return {
    name: link < 0 ? `${site.name} ${queue.name}` : `${linkName(model.topology, link)} vc${vc}`,
    router,
    port: port < 0 ? null : site.ports[port],
    vc: vc < 0 ? null : vc,
    link: link < 0 ? null : link,
    packet: id,
    src,
    dst,
    wants: wait.wants,
  };
}

/** The largest set of stuck queues that wait only for each other, and with `faults` also for what has failed. */
export function frozenQueues(simulation: Simulation, faults = false, further: readonly Queue[] = []): Graph {
  const stuck: Graph = new Map();
  const consider = (queue: Queue): void => {
    const wait = queue.wait();
    if (wait?.stuck && (wait.broken ? faults : wait.blockers.length > 0))
      stuck.set(queue.key, { queue, wait });
  };
  further.forEach(consider);
  for (const bank of simulation.banks)
    for (const router of bank.occupied()) bank.queues(router).forEach(consider);
  const waiters = new Map<string, string[]>();
  for (const [key, { wait }] of stuck) {
    for (const { queue } of wait.blockers) {
      const list = waiters.get(queue.key) ?? [];
      list.push(key);
      waiters.set(queue.key, list);
    }
  }
  // Whatever waits for a queue that can move may be freed by it.
  const moving = [...waiters.keys()].filter((key) => !stuck.has(key));
  for (const key of moving) {
    for (const waiter of waiters.get(key) ?? []) if (stuck.delete(waiter)) moving.push(waiter);
  }
  return stuck;
}

function blockersOf(graph: Graph, { wait }: Blocked): Blocked[] {
  return wait.blockers.flatMap(({ queue }) => graph.get(queue.key) ?? []);
}

/** The strongly connected components that nothing leads out of, by Tarjan's algorithm without recursion. */
function closedComponents(graph: Graph): Blocked[][] {
  const closed: Blocked[][] = [];
  const low = new Map<Blocked, number>();
  const open: Blocked[] = [];
  const path: { member: Blocked; index: number; rest: Blocked[] }[] = [];
  const enter = (member: Blocked): void => {
    path.push({ member, index: open.length, rest: blockersOf(graph, member) });
    low.set(member, open.push(member) - 1);
  };
  const lowOf = (member: Blocked): number => low.get(member) ?? Infinity;
  for (const root of graph.values()) {
    if (!low.has(root)) enter(root);
    while (path.length > 0) {
      const { member, index, rest } = path[path.length - 1];
      const next = rest.at(-1);
      if (next && !low.has(next)) enter(next);
      else if (next) {
        rest.pop();
        low.set(member, Math.min(lowOf(member), lowOf(next)));
      } else {
        path.pop();
        if (lowOf(member) < index) continue;
        const component = open.splice(index);
        const inside = new Set(component);
        for (const it of component) low.set(it, Infinity);
        if (component.every((it) => blockersOf(graph, it).every((to) => inside.has(to))))
          closed.push(component);
      }
    }
  }
  return closed;
}

/** A shortest cycle through `start`, which lies on one. */
function cycleThrough(graph: Graph, start: Blocked): Blocked[] {
  const previous = new Map<Blocked, Blocked>();
  const reached = [start];
  for (const member of reached) {
    for (const next of blockersOf(graph, member)) {
      if (previous.has(next)) continue;
      previous.set(next, member);
      reached.push(next);
    }
    if (previous.has(start)) break;
  }
  const cycle: Blocked[] = [];
  for (let it = previous.get(start); it && it !== start; it = previous.get(it)) cycle.push(it);
  return [start, ...cycle.reverse()];
}
