// What the kernel keeps in a run whose file has a `fault` block.
import { frozenQueues } from './deadlock.ts';
import type { Measuring } from './instrument.ts';
import { Outages } from './outages.ts';
import type { Queue } from './queue.ts';
import { Scoreboard } from './scoreboard.ts';
import { Signals } from './signals.ts';
import type { Simulation } from './simulation.ts';
import { SourceQueue } from './source-queue.ts';

export class Faults implements Measuring {
  readonly outages: Outages;
  readonly signals = new Signals();
  readonly scoreboard: Scoreboard;
  /** By source: the sequence numbers of its measured packets run from the first up to the second. */
  private readonly measuredFrom: Float64Array;
  private readonly measuredUntil: Float64Array;

  constructor(private readonly simulation: Simulation) {
    this.outages = new Outages(simulation);
    this.scoreboard = new Scoreboard(simulation);
    this.measuredFrom = simulation.state.float64(simulation.sources.count, Infinity);
    this.measuredUntil = simulation.state.float64(simulation.sources.count, Infinity);
  }

  window(open: boolean): void {
    (open ? this.measuredFrom : this.measuredUntil).set(this.simulation.sources.created);
  }

  /** Packets that can never move again, those behind them at their sources included. */
  stranded(): { all: number; measured: number } {
    const { simulation } = this;
    const { sources, statistics, injectors } = simulation;
    const sourceQueues = simulation.model.topology.nodes.flatMap((_, node) =>
      SourceQueue.allOf(simulation, node),
    );
    const frozen = frozenQueues(simulation, true, sourceQueues);
    const packets = new Map<number, boolean>();
    const add = (queue: Queue): void => {
      for (const { packet } of queue.flits()) packets.set(packet.id, statistics.measures(packet));
    };
    for (const { queue } of frozen.values()) add(queue);
    const stranded = { all: packets.size, measured: [...packets.values()].filter(Boolean).length };
    // Source queues are numbered node by node.
    for (const [index, { key }] of sourceQueues.entries()) {
      for (const source of frozen.has(key) ? injectors.waiting(index) : []) {
        const from = Math.max(sources.taken[source], this.measuredFrom[source]);
        stranded.all += sources.backlog(source);
        stranded.measured += Math.max(
          0,
          Math.min(sources.created[source], this.measuredUntil[source]) - from,
        );
      }
    }
    return stranded;
  }
}
