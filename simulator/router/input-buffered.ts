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
  readonly grant: Emitter;

  constructor(
    readonly simulation: Simulation,
    readonly routers: readonly number[],
  ) {
    this.maxPorts = routers.reduce((most, router) => Math.max(most, simulation.wiring.ports(router)), 0);
    this.grant = simulation.emitter(CoreEvents.switchGrant);
  }

  abstract receive(lane: number, flit: number): void;
  abstract step(): void;
  abstract idle(): boolean;

  /** A number for each port of each of its routers. */
  slot(router: number, port: number): number {
    return this.simulation.wiring.unit[router] * this.maxPorts + port;
  }

  /** The output port that leads to the downstream lane `to`. */
  protected portTo(to: number): number {
    const { wiring } = this.simulation;
    return wiring.outputPort(wiring.channel[to]);
  }

  input(lane: number): Queue {
    return new InputQueue(this.simulation, lane);
  }

  queues(router: number, all = false): Queue[] {
    const inputs = this.simulation.wiring.inputLanes(router).map((lane) => this.input(lane));
    return this.furtherQueues ? [...inputs, ...this.furtherQueues(router, all)] : inputs;
  }

  furtherQueues?(router: number, all?: boolean): Queue[];

  occupied(): number[] {
    const { wiring, buffers } = this.simulation;
    return this.routers.filter((router) => {
      for (let lane = wiring.firstInputLane[router]; lane < wiring.firstInputLane[router + 1]; lane++) {
        if (buffers.occupancy(lane) > 0) return true;
      }
      return false;
    });
  }

  /** Call it, if `grant` is on, once `flit` has left `lane` for the downstream lane `to`. */
  announceGrant(lane: number, flit: number, to: number): void {
    this.grant.with(this.portTo(to), this.simulation.wiring.vcOf(to)).atInput(lane, flit);
  }
}
