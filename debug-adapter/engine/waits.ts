// Who waits for whom: from one buffer, along the blockers that its router names, down to the root.
import type { Blocker, Queue, Wait } from '../../simulator/kernel/queue.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import { SourceQueue } from '../../simulator/kernel/source-queue.ts';
import { listed, queueText } from './format.ts';

export interface WaitStep {
  readonly packet: number;
  readonly router: number;
  /** The link that feeds the buffer where it waits, if one does. */
  readonly link?: number;
  /** "Packet 12 in (1,0) west vc0 waits for a credit from east vc1." */
  readonly text: string;
}

export interface Chain {
  readonly steps: readonly WaitStep[];
  /** The buffers that it passes, in order. */
  readonly queues: readonly Queue[];
  /** `circle`: it comes back to one of its buffers. `moving`: the last packet is blocked by nothing. */
  readonly end: 'circle' | 'moving' | 'stuck';
}

const MOST_BLOCKERS_NAMED = 4;

export function stepAt(simulation: Simulation, queue: Queue, packet: number, text: string): WaitStep {
  const link = feederOf(simulation, queue);
  return { packet, router: queue.router, ...(link >= 0 && { link }), text };
}

/** The wait of a buffer's front flit. */
export function waitStep(simulation: Simulation, queue: Queue, wait: Wait): WaitStep {
  const { id } = queue.flits()[0].packet;
  const text = `Packet ${id} in ${queueText(queue, simulation.model)} waits for ${wait.wants}${blockersText(wait, id)}.`;
  return stepAt(simulation, queue, id, text);
}

function feederOf({ wiring }: Simulation, { role, router, port }: Queue): number {
  const channel = role === 'input' ? wiring.channel[wiring.inputLane(router, port)] : -1;
  return channel < 0 ? -1 : wiring.link[channel];
}

/** ": packet 7 holds east vc0 and packet 9 holds east vc1". Nothing where they leave it a way on. */
export function blockersText({ wants, blockers, stuck }: Wait, waiter: number): string {
  if (!stuck) return '';
  const phrases = blockers.map(({ packet, does }) => {
    const who =
      packet?.id === waiter ? 'an earlier flit of its own' : packet ? `packet ${packet.id}` : 'a packet';
    // Not "output east: packet 7 holds east".
    return `${who} ${does.replace(/(?<=^holds ).*/, (held) => (wants.endsWith(` ${held}`) ? 'it' : held))}`;
  });
  const named = phrases.slice(0, MOST_BLOCKERS_NAMED);
  if (phrases.length > named.length) named.push(`${phrases.length - named.length} more are in the way`);
  return named.length > 0 ? `: ${listed(named)}` : '';
}

/** Starts with the front flit of `start`. Where any of several blockers would do, it follows the first. */
export function chainFrom(simulation: Simulation, start: Queue): Chain {
  const steps: WaitStep[] = [];
  const queues: Queue[] = [];
  const seen = new Set<string>();
  for (let queue: Queue | undefined = start; queue;) {
    if (seen.has(queue.key)) return { steps, queues, end: 'circle' };
    seen.add(queue.key);
    queues.push(queue);
    const wait: Wait | undefined = queue.wait();
    if (!wait) break;
    steps.push(waitStep(simulation, queue, wait));
    const blocker: Blocker | undefined = wait.stuck ? wait.blockers.at(0) : undefined;
    if (!blocker) return { steps, queues, end: wait.stuck ? 'stuck' : 'moving' };
    queue = blocker.queue;
    if (queue.occupancy > 0 || !blocker.packet) continue;

    const holder = blocker.packet.id;
    const gap = `Packet ${holder} cannot let go yet: its next flit has not reached ${queueText(queue, simulation.model)}.`;
    steps.push(stepAt(simulation, queue, holder, gap));
    queue = upstreamOf(simulation, queue, holder, blocker.packet.src);
  }
  return { steps, queues, end: 'moving' };
}

/** The buffer one hop back that holds the next flit of a packet. Nothing if that flit is on a link. */
function upstreamOf(simulation: Simulation, queue: Queue, packet: number, source: number): Queue | undefined {
  const link = feederOf(simulation, queue);
  const router = link < 0 ? -1 : simulation.model.topology.links[link].from;
  const queues =
    router < 0 ? SourceQueue.allOf(simulation, source) : simulation.bankOf[router].queues(router);
  return queues.find((it) => it.flits().at(0)?.packet.id === packet);
}
