// What the kernel keeps in a run whose file has a `fault` block.
import { frozenQueues } from './deadlock.ts';
import { destinationsOf, type PacketFacts } from './facts.ts';
import type { Measuring } from './measuring.ts';
import { Outages } from './outages.ts';
import { Scoreboard } from './scoreboard.ts';
import { Signals } from './signals.ts';
import type { Simulation } from './simulation.ts';
import { SourceQueue } from './source-queue.ts';

interface Stuck {
  readonly packet: PacketFacts;
  readonly router: number;
}

export class Faults implements Measuring {
  readonly outages: Outages;
  readonly signals = new Signals();
  readonly scoreboard: Scoreboard;
  /** By source: the sequence numbers of its measured packets run from the first up to the second. */
  private readonly measuredFrom: Float64Array;
  private readonly measuredUntil: Float64Array;
  private readonly forks: boolean;

  constructor(private readonly simulation: Simulation) {
    this.forks = simulation.wiring.profiles.some(({ forks }) => forks);
    this.outages = new Outages(simulation);
    this.scoreboard = new Scoreboard(simulation);
    this.measuredFrom = simulation.state.float64(simulation.sources.count, Infinity);
    this.measuredUntil = simulation.state.float64(simulation.sources.count, Infinity);
  }

  window(open: boolean): void {
    (open ? this.measuredFrom : this.measuredUntil).set(this.simulation.sources.created);
  }

  /** Packets that a fault will never let through, once for each destination, with those behind them at their sources. */
  stranded(): { all: number; measured: number } {
    const { statistics, sources } = this.simulation;
    const { packets, backlogs } = this.stuck();
    const stranded = { all: 0, measured: 0 };
    const add = (count: number, measured: number): void => {
      stranded.all += count;
      stranded.measured += measured;
    };
    for (const { packet } of packets) add(1, Number(statistics.measures(packet)));
    for (const source of backlogs) {
      const from = Math.max(sources.taken[source], this.measuredFrom[source]);
      add(
        sources.backlog(source),
        Math.max(0, Math.min(sources.created[source], this.measuredUntil[source]) - from),
      );
      for (let position = 0; this.forks && position < sources.backlog(source); position++) {
        const packet = sources.peek(source, position);
        const further = destinationsOf(packet).length - 1;
        add(further, statistics.measures(packet) ? further : 0);
      }
    }
    return stranded;
  }

  /** The run ends. Returns how many measured packets are stranded. */
  close(): number {
    for (const { packet, router } of this.stuck().packets) this.scoreboard.strand(packet, router);
    return this.stranded().measured;
  }

  /** What is frozen, but not in or behind a deadlock. `backlogs` are sources. */
  private stuck(): { packets: Stuck[]; backlogs: number[] } {
    const { simulation } = this;
    const sourceQueues = simulation.model.topology.nodes.flatMap((_, node) =>
      SourceQueue.allOf(simulation, node),
    );
    const frozen = frozenQueues(simulation, true, sourceQueues);
    if (frozen.size > 0)
      for (const key of frozenQueues(simulation, false, sourceQueues).keys()) frozen.delete(key);
    const packets = new Map<string, Stuck>();
    // Routers come after sources, so a packet is placed in the network if any of it is there.
    for (const { queue } of frozen.values()) {
      for (const { packet } of queue.flits()) {
        for (const dst of destinationsOf(packet))
          packets.set(`${packet.id} ${dst}`, { packet, router: queue.router });
      }
    }
    // Source queues are numbered node by node.
    const backlogs = sourceQueues.flatMap(({ key }, index) =>
      frozen.has(key) ? simulation.injectors.waiting(index) : [],
    );
    return { packets: [...packets.values()], backlogs };
  }
}
