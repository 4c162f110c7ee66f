import { WorkSet } from '../kernel/bits.ts';
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents } from '../kernel/events.ts';
import type { Queue } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { InputQueue } from './input-queue.ts';
import type { RouterBank } from './router.ts';

/** What router kinds share that keep their flits in the kernel's input buffers. A unit is one of `routers`. */
export abstract class InputBufferedBank implements RouterBank {
  /** The most that any of its routers has. */
  readonly maxPorts: number;
  /** Counts each unit's flits. */
  readonly work: WorkSet;
  private readonly grant: Emitter;

  constructor(
    readonly simulation: Simulation,
    readonly routers: readonly number[],
  ) {
    this.maxPorts = routers.reduce((most, router) => Math.max(most, simulation.wiring.ports(router)), 0);
    this.work = simulation.state.add(new WorkSet(routers.length));
    this.grant = simulation.emitter(CoreEvents.switchGrant);
  }

  abstract receive(lane: number, flit: number): void;
  abstract step(): void;

  idle(): boolean {
    return this.work.size === 0;
  }

  input(lane: number): Queue {
    return new InputQueue(this.simulation, lane);
  }

  queues(router: number): Queue[] {
    return InputQueue.allOf(this.simulation, router);
  }

  occupied(): number[] {
    return this.work.list().map((unit) => this.routers[unit]);
  }

  /** Call it once `flit` has left `lane` for the downstream lane `to`. */
  announceGrant(lane: number, flit: number, to: number): void {
    if (!this.grant.on) return;
    const { wiring } = this.simulation;
    this.grant.with(wiring.outputPort(wiring.channel[to]), wiring.vcOf(to)).atInput(lane, flit);
  }
}
