// A deadlock in words: each packet of the cycle, what it holds and wants, and the lines that bear on it.
import { displayPath } from '../../server/files/format.ts';
import type { Compilation } from '../../server/language/index.ts';
import { type Blocked, findKnot } from '../../simulator/kernel/deadlock.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Place } from '../../simulator/parts/part.ts';
import { counted } from '../../simulator/summary.ts';
import type { Focus } from './debugger.ts';
import { listed, queueText } from './format.ts';
import { blockersText, type WaitStep, waitStep } from './waits.ts';

/** Plain data, so that it holds at any cycle from `frozenAt` on. */
export interface DeadlockReport {
  readonly frozenAt: number;
  readonly headline: string;
  /** Each waits for the next, and the last for the first. */
  readonly steps: readonly WaitStep[];
  readonly text: string;
  readonly focus: Focus;
}

const MOST_LINES = 20;
const MOST_BUFFERS_NAMED = 4;

export function reportDeadlock(simulation: Simulation, compilation: Compilation): DeadlockReport | undefined {
  const knot = findKnot(simulation);
  if (!knot) return undefined;
  const { model } = simulation;
  const { frozenAt, cycle, frozen } = knot;
  const held = new Map<number, Set<string>>();
  for (const { queue } of frozen) {
    for (const { packet } of queue.flits()) {
      held.set(packet.id, (held.get(packet.id) ?? new Set<string>()).add(queueText(queue, model)));
    }
  }
  const steps = cycle.map(({ queue, wait }) => waitStep(simulation, queue, wait));

  // A packet may fill several buffers of the cycle. What it wants is what its foremost flit there wants.
  const foremost = new Map<number, Blocked>();
  for (const member of cycle) {
    const [{ packet, index }] = member.queue.flits();
    if (index < (foremost.get(packet.id)?.queue.flits()[0].index ?? Infinity))
      foremost.set(packet.id, member);
  }
  const { nodes, routers } = model.topology;
  const packets = Array.from(foremost, ([id, { queue, wait }]) => {
    const { src, dst } = queue.flits()[0].packet;
    const buffers = [...(held.get(id) ?? [])];
    const named = buffers.slice(0, MOST_BUFFERS_NAMED);
    if (buffers.length > named.length) named.push(`${buffers.length - named.length} more`);
    return (
      `  Packet ${id}, ${nodes[src].name} -> ${nodes[dst].name}, holds ${listed(named)}.\n` +
      `    At router ${routers[queue.router].name} it wants ${wait.wants}${blockersText(wait, id)}.`
    );
  });

  const headline = `Deadlock: ${counted(foremost.size, 'packet')} froze in cycle ${frozenAt}, each waiting for the next.`;
  const behind = held.size - foremost.size;
  const lines = linesBehind(simulation, cycle).map(({ file, line }) => {
    return `  ${displayPath(file)}:${line}: ${compilation.sources.get(file)?.lineText(line).trim() ?? ''}`;
  });
  const text = [
    headline,
    ...packets,
    ...(behind > 0 ? [`Stuck behind them: ${counted(behind, 'packet')}.`] : []),
    'These lines bear on it:',
    ...[...new Set(lines)].slice(0, MOST_LINES),
  ].join('\n');
  const [{ packet, index }] = [...foremost.values()][0].queue.flits();
  return { frozenAt, headline, steps, text, focus: { packet: packet.id, flit: index } };
}

/** The routing, the topology, the sizes of the routers in the cycle, and the traffic that fills them. */
function linesBehind({ model }: Simulation, cycle: readonly Blocked[]): Place[] {
  const sizing = [CoreEvents.vcAllocate, CoreEvents.bufferFull];
  const routers = [...new Set(cycle.map(({ queue }) => model.routers[queue.router]))].flatMap(
    ({ part, place, written }) => [
      place,
      ...Array.from(written, ([key, at]) =>
        sizing.some((it) => it === part.settings[key]?.breakOn) ? at : undefined,
      ),
    ],
  );
  const traffic = cycle.map(({ queue }) => model.traffic[queue.flits()[0].packet.traffic].place);
  const sent = traffic.filter((place) => place !== undefined).sort((a, b) => a.line - b.line);
  return [model.routingBlock.place, model.topologyBlock.place, ...routers, ...sent].filter(
    (it) => it !== undefined,
  );
}
