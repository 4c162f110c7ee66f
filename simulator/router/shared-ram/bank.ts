// Pairs of inputs keep their flits in one dual-ported RAM. Writes always go ahead, so credits work unchanged;
// reads get the RAM ports that are left, by masking requests before switch allocation.
import { oneOf, Types } from '../../inspect/values.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import { Lane } from '../../kernel/lanes.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing } from '../../kernel/waits.ts';
import { BankInput } from '../input-queue.ts';
import { VirtualChannelBank } from '../virtual-channel/bank.ts';
import type { Settings } from '../virtual-channel/settings.ts';

export const maskReasons = ['both_write', 'partner_reads'] as const;

export const RamEvents = {
  collide: defineEvent(
    'ram.collide',
    'flit',
    'both inputs of a pair receive a flit, which leaves no port for a read',
  ),
  mask: defineEvent('ram.mask', 'flit', 'an input may not ask for the switch, for lack of a RAM port', {
    cause: { type: oneOf(maskReasons), doc: 'What took the ports.' },
    running: { type: Types.cycles, doc: 'For how many cycles on end the input has been masked.' },
  }),
  waste: defineEvent(
    'ram.waste',
    'nothing',
    "a RAM's read port goes unused, because the favoured input lost the switch",
  ),
};

export interface Rams {
  readonly pairs: readonly (readonly [string, string])[];
  readonly ram_width: number | undefined;
  readonly ram_depth: number | undefined;
}

export class SharedRamBank extends VirtualChannelBank {
  // By unit and port: see `slot`.
  /** The port that shares its RAM, or -1. */
  readonly partner: Int32Array;
  readonly maskedCycles: Float64Array;
  /** The latest cycle in which it received a flit, had a request, was masked, and won the switch. */
  readonly wroteAt: Float64Array;
  readonly askedAt: Float64Array;
  readonly maskedAt: Float64Array;
  readonly readAt: Float64Array;
  readonly maskReason: Int32Array;
  private readonly maskedSince: Float64Array;

  /** The lanes that asked for the switch in this cycle, each followed by its occupancy then. */
  private readonly asking: Int32Array;
  private askingEnd = 0;
  private readonly collide: Emitter;
  private readonly mask: Emitter;
  private readonly waste: Emitter;

  constructor(
    settings: Settings,
    private readonly rams: Rams,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(settings, routers, simulation);
    const { state, model } = simulation;
    const slots = routers.length * this.maxPorts;
    this.partner = new Int32Array(slots).fill(-1);
    for (const router of routers) {
      for (const pair of rams.pairs) {
        const [a, b] = pair.map((name) => model.topology.routers[router].ports.indexOf(name));
        if (!this.connected(router, a) || !this.connected(router, b)) continue;
        this.partner[this.slot(router, a)] = b;
        this.partner[this.slot(router, b)] = a;
      }
    }
    this.asking = new Int32Array(2 * slots * settings.vcs);
    this.maskedCycles = state.float64(slots);
    this.wroteAt = state.float64(slots, -Infinity);
    this.askedAt = state.float64(slots, -Infinity);
    this.maskedAt = state.float64(slots, -Infinity);
    this.readAt = state.float64(slots, -Infinity);
    this.maskedSince = state.float64(slots);
    this.maskReason = state.int32(slots);
    this.collide = simulation.emitter(RamEvents.collide);
    this.mask = simulation.emitter(RamEvents.mask);
    this.waste = simulation.emitter(RamEvents.waste);
  }

  override receive(lane: number, flit: number): void {
    super.receive(lane, flit);
    const slot = this.slotOf(lane);
    this.wroteAt[slot] = this.simulation.cycle;
    if (this.collide.on && this.partnerDid(this.wroteAt, slot)) this.collide.atInput(lane, flit);
  }

  override step(): void {
    const { asking } = this;
    const { buffers, wiring, cycle } = this.simulation;
    this.askingEnd = 0;
    super.step();
    for (let i = 0; i < this.askingEnd; i += 2) {
      if (buffers.occupancy(asking[i]) < asking[i + 1]) this.readAt[this.slotOf(asking[i])] = cycle;
    }
    for (let i = 0, last = -1; this.waste.on && i < this.askingEnd; i += 2) {
      const slot = this.slotOf(asking[i]);
      const wasted = slot !== last && this.readAt[slot] < cycle && this.partnerDid(this.maskedAt, slot);
      if (wasted) this.waste.atRouter(wiring.router[asking[i]], wiring.port[asking[i]], -1);
      last = slot;
    }
  }

  override screen(unit: number, ready: Int32Array, count: number): number {
    const { buffers, cycle } = this.simulation;
    const base = this.firstLane[unit];
    for (let i = 0; i < count; i++) this.askedAt[this.slotOf(base + ready[i])] = cycle;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const lane = base + ready[i];
      if (this.masks(lane)) continue;
      ready[kept++] = ready[i];
      this.asking[this.askingEnd++] = lane;
      this.asking[this.askingEnd++] = buffers.occupancy(lane);
    }
    return kept;
  }

  override input(lane: number): Queue {
    return new SharedInput(this, lane);
  }

  metrics(): Record<string, number> {
    let rams = 0;
    for (const router of this.routers) {
      for (let port = 0; port < this.simulation.wiring.ports(router); port++) {
        const partner = this.partner[this.slot(router, port)];
        if (this.connected(router, port) && partner < port) rams += this.ramsFor(partner < 0 ? 1 : 2);
      }
    }
    return { rams, masked_cycles: this.maskedCycles.reduce((sum, cycles) => sum + cycles, 0) };
  }

  private ramsFor(inputs: number): number {
    const { flit } = this.simulation.model.network.settings;
    const words = inputs * this.settings.vcs * this.settings.depth;
    const { ram_width = flit, ram_depth = words } = this.rams;
    return Math.ceil(flit / ram_width) * Math.ceil(words / ram_depth);
  }

  /** An input that is not receiving always finds a port. One that is must leave it to its partner. */
  private masks(lane: number): boolean {
    const { buffers, cycle } = this.simulation;
    const slot = this.slotOf(lane);
    if (this.wroteAt[slot] !== cycle) return false;
    const bothWrite = this.partnerDid(this.wroteAt, slot);
    if (!bothWrite && !this.partnerDid(this.askedAt, slot)) return false;
    if (this.maskedAt[slot] === cycle) return true;
    if (this.maskedAt[slot] !== cycle - 1) this.maskedSince[slot] = cycle;
    this.maskedAt[slot] = cycle;
    this.maskedCycles[slot]++;
    this.maskReason[slot] = maskReasons.indexOf(bothWrite ? 'both_write' : 'partner_reads');
    if (this.mask.on) {
      this.mask
        .with(this.maskReason[slot], cycle - this.maskedSince[slot] + 1)
        .atInput(lane, buffers.front(lane));
    }
    return true;
  }

  /** Whether the input that shares a RAM with `slot` has the present cycle in `times`. */
  private partnerDid(times: Float64Array, slot: number): boolean {
    const partner = this.partner[slot];
    return partner >= 0 && times[slot - (slot % this.maxPorts) + partner] === this.simulation.cycle;
  }

  private slotOf(lane: number): number {
    const { lanes } = this.simulation;
    return lanes[(lane << Lane.Shift) | Lane.Unit] * this.maxPorts + lanes[(lane << Lane.Shift) | Lane.Port];
  }

  private connected(router: number, port: number): boolean {
    const { wiring } = this.simulation;
    return port >= 0 && wiring.channel[wiring.inputLane(router, port)] >= 0;
  }
}

class SharedInput extends BankInput<SharedRamBank> {
  override wait(): Wait | undefined {
    const { bank, router } = this;
    const { model, cycle } = bank.simulation;
    const wait = super.wait();
    const slot = bank.slot(router, this.port);
    if (wait?.reason !== 'switch' || bank.maskedAt[slot] !== cycle) return wait;
    const partner = model.topology.routers[router].ports[bank.partner[slot]];
    return passing('ram', `a port of the RAM that it shares with ${partner}`);
  }
}
