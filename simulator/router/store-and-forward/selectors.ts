import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import type { InputBufferedBank } from '../input-buffered.ts';
import { packetKindsOf } from '../../traffic/packet-kinds.ts';

export const vcTimeout = defineEvent(
  'vc.timeout',
  'flit',
  'a VC that holds flits was not read in time, and its input shows the next',
);

/**
 * Which VC each input shows to the arbiters. It moves on after a read, or after a timeout without one. Timeouts
 * follow from the clock, so an idle input costs nothing.
 */
export class VcSelectors {
  // At `unit * maxPorts + port`.
  /** The VCs that the routing uses at this input. */
  readonly vcs: Int32Array;
  /** The VC that was shown in cycle `since`, which is Infinity during a read. */
  private readonly shown: Int32Array;
  private readonly since: Float64Array;
  private readonly expiry: Emitter;

  constructor(
    private readonly bank: InputBufferedBank,
    private readonly timeout: number,
  ) {
    const { simulation, routers, maxPorts } = bank;
    const { classes, inputClasses } = simulation.model.routing;
    // Classes are split within each packet's range of VCs, so only the full range tells which stay unused.
    const ranges = simulation.model.traffic.flatMap((block) => packetKindsOf(block));
    const ownVcs = ranges.some(({ firstVc }) => firstVc > 0);
    this.vcs = new Int32Array(routers.length * maxPorts).map((_, at) => {
      const router = routers[Math.floor(at / maxPorts)];
      const { vcs } = simulation.wiring.profiles[router];
      return inputClasses && !ownVcs
        ? classes.last(inputClasses.count(router, at % maxPorts) - 1, vcs) + 1
        : vcs;
    });
    this.shown = simulation.state.int32(this.vcs.length);
    this.since = simulation.state.float64(this.vcs.length);
    this.expiry = simulation.emitter(vcTimeout);
  }

  visible(unit: number, port: number): number {
    const at = unit * this.bank.maxPorts + port;
    return (this.shown[at] + Math.floor(this.elapsed(at) / this.timeout)) % this.vcs[at];
  }

  /** Cycles that the visible VC has been shown without a read. */
  timer(unit: number, port: number): number {
    return this.elapsed(unit * this.bank.maxPorts + port) % this.timeout;
  }

  /** `visible`, once in each cycle in which the input may ask. */
  select(unit: number, port: number): number {
    const vc = this.visible(unit, port);
    const at = unit * this.bank.maxPorts + port;
    if (!this.expiry.on || this.elapsed(at) === 0 || this.timer(unit, port) > 0) return vc;
    const { wiring, buffers } = this.bank.simulation;
    const before = wiring.inputLane(this.bank.routers[unit], port, (vc || this.vcs[at]) - 1);
    if (buffers.occupancy(before) > 0) this.expiry.atInput(before, buffers.front(before));
    return vc;
  }

  /** A read starts. */
  hold(unit: number, port: number): void {
    const at = unit * this.bank.maxPorts + port;
    this.shown[at] = this.visible(unit, port);
    this.since[at] = Infinity;
  }

  /** It ends with this cycle. */
  flip(unit: number, port: number): void {
    const at = unit * this.bank.maxPorts + port;
    this.shown[at] = (this.shown[at] + 1) % this.vcs[at];
    this.since[at] = this.bank.simulation.cycle + 1;
  }

  private elapsed(at: number): number {
    return Math.max(0, this.bank.simulation.cycle - this.since[at]);
  }
}
