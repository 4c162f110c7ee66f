import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, Stall } from '../kernel/events.ts';
import { outputName } from '../kernel/names.ts';
import type { Wait } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { passing, waitForRoom } from '../kernel/waits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { FlitQueues } from './flit-queues.ts';
import { CountingBank } from './counting.ts';

const MOST_PORT_PAIRS = 1 << 24;

/** Refuses a block whose routers have too many pairs of ports to keep a queue, or a place in an arbiter, for each. */
export function checkPortPairs({ settings }: Block, { topology, routers }: Model): Problem[] {
  const sites = topology.routers.filter((_, router) => routers[router].settings === settings);
  const ports = sites.reduce((most, it) => Math.max(most, it.ports.length), 0);
  if (sites.length * ports ** 2 <= MOST_PORT_PAIRS) return [];
  const most = MOST_PORT_PAIRS.toLocaleString('en-US');
  return [
    refuse('too-large', `The routers have over ${most} pairs of ports. Use fewer routers, or fewer ports.`),
  ];
}

/** What router kinds share whose flits leave from queues past the inputs. */
export abstract class QueueingBank extends CountingBank {
  readonly fifos: FlitQueues;
  protected readonly stall: Emitter;

  /** `perOutput` gives the queues that feed each output, from the most ports that a router has. */
  constructor(simulation: Simulation, routers: readonly number[], perOutput: (ports: number) => number) {
    super(simulation, routers);
    this.fifos = new FlitQueues(simulation, routers.length * this.maxPorts * perOutput(this.maxPorts));
    this.stall = simulation.emitter(CoreEvents.flitStall);
  }

  /** Whether the front flit of `queue` could enter the link of the lane `to` in `delay` cycles. */
  protected canSend(queue: number, to: number, delay: number): boolean {
    if (!this.fifos.ready(queue)) return false;
    const { fabric } = this.simulation;
    if (fabric.credits(to) > 0) return this.isClear(to, delay);
    if (this.stall.on) this.announceStall(queue, to, Stall.credit, -1);
    return false;
  }

  protected send(unit: number, queue: number, to: number, delay: number): number {
    const flit = this.fifos.pop(queue);
    this.dispatch(unit, to, flit, delay);
    return flit;
  }

  /** `rival` is the row of the packet that has what the front flit of `queue` wants, or -1. */
  protected announceStall(queue: number, to: number, reason: number, rival: number): void {
    this.stall.with(reason, this.portTo(to), this.idOf(rival)).atOutput(to, this.fifos.front(queue));
  }

  protected idOf(packet: number): number {
    return packet < 0 ? -1 : this.simulation.packets.id[packet];
  }

  protected waitToSend(to: number): Wait {
    const output = outputName(this.simulation, to);
    return this.simulation.fabric.credits(to) > 0
      ? passing('switch', `its turn on ${output}`)
      : waitForRoom(this.simulation, to, output);
  }
}
