import type { Simulation } from '../../kernel/simulation.ts';
import type { Rings, Stop } from './rings.ts';
import type { Slots } from './slots.ts';

/**
 * Initialisation. One packet goes clockwise from the supervisor, and each router takes the next number from it.
 * A bridge sends it round its lower ring first, and so learns the range of numbers there.
 */
export class Supervisor {
  /** By router; -1 until it has one. */
  readonly ids: Int32Array;
  /** By bridge: the highest id below it, or -1. */
  readonly lastBelow: Int32Array;
  /** `stop` is the one that the packet reaches next, or -1 when it is back. */
  private readonly packet: { stop: number; arrivesAt: number; data: number };

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
  ) {
    const { state } = simulation;
    this.ids = state.int32(rings.stopsAt.length, -1);
    this.lastBelow = state.int32(rings.stopsAt.length, -1);
    this.packet = state.add({ stop: -1, arrivesAt: 0, data: 0 });
    if (rings.supervisor < 0) return;
    this.ids[rings.supervisor] = 0;
    this.send(rings.stopsAt[rings.supervisor][0], 0);
  }

  get initialising(): boolean {
    return this.packet.stop >= 0;
  }

  /** The latest number that the packet has given out. */
  get data(): number {
    return this.packet.data;
  }

  /** The slot that carries the packet, or -1. */
  slot(slots: Slots): number {
    return this.initialising ? slots.passing(this.rings.stops[this.packet.stop], this.packet.arrivesAt) : -1;
  }

  step(): void {
    const { packet, rings, ids } = this;
    const { cycle } = this.simulation;
    if (cycle < packet.arrivesAt) return;
    const stop = rings.stops[packet.stop];
    const { router } = stop;
    if (ids[router] < 0) ids[router] = ++packet.data;
    if (stop.descends) this.lastBelow[router] = packet.data;
    const own = rings.stopsAt[router].filter((it) => it.clockwise === it);
    const onward = own[(own.indexOf(stop) + 1) % own.length];
    if (onward === rings.stopsAt[rings.supervisor][0]) packet.stop = -1;
    else this.send(onward, onward === stop ? cycle : cycle + 1);
  }

  private send(from: Stop, cycle: number): void {
    this.packet.stop = from.next.id;
    this.packet.arrivesAt = cycle + from.latency;
  }
}
