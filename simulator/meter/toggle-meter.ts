// Energy from the bits that flits toggle. A hop's crossbar, link and buffer are all counted as the flit arrives.
import { Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, defineEvent } from '../kernel/events.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { offsets } from '../kernel/wiring.ts';
import { linkLength } from '../link/length.ts';
import { type FullFlow, FullFlows } from './full-flows.ts';
import { type ChannelComponent, type Meter, payerOf, type Span } from './meter.ts';
import { Wires } from './wires.ts';

export const flitToggle = defineEvent('flit.toggle', 'flit', 'a flit is metered at the end of a link', {
  wires: { type: Types.count, doc: 'Toggles on the wires of the link.' },
  stored: { type: Types.count, doc: 'Bits that it changed in its buffer slot; null at a node.' },
  bubble: { type: Types.cycles, doc: 'Cycles in which this link could have carried a flit, since its last.' },
  power: { type: Types.count, doc: 'Toggle energy of the whole network in this cycle, so far.' },
});
export const powerPeak = defineEvent(
  'power.peak',
  'nothing',
  "a measured cycle's toggle energy passes that of every earlier one",
);

/** The energy of one toggle. Those of links are for each millimetre. */
export type ToggleTable = Readonly<Record<'buffer' | 'crossbar' | 'wire' | 'coupling', number>>;

/** The counts of a channel are at `channel * Count.Size`. */
const enum Count {
  Buffer,
  Crossbar,
  Wire,
  Coupling,
  Size,
}

/** The flit that last crossed a wire is described at `wire * Latest.Size`. */
const enum Latest {
  Traffic,
  Id,
  Flits,
  Index,
  Size,
}

export class ToggleMeter implements Meter {
  readonly leakage = 0;
  /** By wire, which `Wiring.wireOf` names: the word on it, and the one before. */
  readonly links: Wires;
  readonly earlier: Wires;
  /** By input buffer slot. Each VC is a circular buffer. */
  readonly slots: Wires;
  /** By input lane: where its buffer starts in `slots`. */
  readonly firstSlot: Int32Array;
  /** By input lane: what its latest write replaced. */
  readonly overwritten: Wires;

  private readonly latestFlits: Float64Array;
  private fixedFlows: { traffic: number; flow: FullFlow }[] | undefined;
  private readonly crossbars: Wires;
  private readonly nextSlot: Int32Array;
  private readonly lastArrival: Float64Array;
  private readonly counts: Float64Array;
  /** `counts` as the window opened; once it has closed, the toggles in between. */
  private readonly marks: Float64Array;
  private readonly power: { cycle: number; now: number; peak: number; peakCycle: number };
  // By channel.
  private readonly lengths: Float64Array;
  private readonly widths: Int32Array;
  private readonly toggle: Emitter;
  private readonly peak: Emitter;

  constructor(
    readonly simulation: Simulation,
    private readonly table: ToggleTable,
    private readonly scales: Float64Array,
    nodeLinkLength: number,
  ) {
    const { state, wiring, model } = simulation;
    const bits = model.network.settings.flit;
    this.firstSlot = offsets(wiring.depth.subarray(0, wiring.firstEjectionLane));
    [this.links, this.earlier, this.crossbars, this.overwritten] = [0, 1, 2, 3].map(
      () => new Wires(state, wiring.lanes, bits),
    );
    this.latestFlits = state.float64(wiring.lanes * Latest.Size, -1);
    this.slots = new Wires(state, this.firstSlot[wiring.firstEjectionLane], bits);
    this.nextSlot = state.int32(wiring.firstEjectionLane);
    this.lastArrival = state.float64(wiring.channels, -1);
    this.counts = state.float64(wiring.channels * Count.Size);
    this.marks = state.float64(this.counts.length);
    this.power = state.add({ cycle: -1, now: 0, peak: 0, peakCycle: -1 });
    this.lengths = Float64Array.from(wiring.link, (link) =>
      link < 0 ? nodeLinkLength : linkLength(model, link),
    );
    this.widths = wiring.link.map((link) =>
      Math.min(bits, link < 0 ? bits : (model.links[link].settings.width ?? bits)),
    );
    this.toggle = simulation.emitter(flitToggle);
    this.peak = simulation.emitter(powerPeak);

    simulation.requireData();
    const [arrive, eject] = [CoreEvents.flitArrive, CoreEvents.flitEject].map((it) => simulation.emitter(it));
    arrive.listen(({ router, port, vc }) => {
      if (port >= 0) this.meter(wiring.inputLane(router, port, Math.max(0, vc)), arrive.flitNumber);
    });
    eject.listen(({ router, port, vc }) => {
      this.meter(wiring.firstLane[wiring.firstOutput[router] + port] + Math.max(0, vc), eject.flitNumber);
    });
  }

  latest(wire: number): Record<'traffic' | 'id' | 'size' | 'index', number> | undefined {
    const [traffic, id, size, index] = this.latestFlits.subarray(
      wire * Latest.Size,
      (wire + 1) * Latest.Size,
    );
    return traffic < 0 ? undefined : { traffic, id, size, index };
  }

  /** The file's flows that have one destination and one route. They are weighed by all meters, so only once those exist. */
  flows(): readonly { traffic: number; flow: FullFlow }[] {
    if (this.fixedFlows) return this.fixedFlows;
    const { traffic: blocks, topology } = this.simulation.model;
    const full = new FullFlows(this.simulation);
    return (this.fixedFlows = blocks.flatMap(({ part, at = [], to = [], settings }, traffic) => {
      const subnet = topology.subnets > 1 ? settings.subnet : 0;
      if (part.keyword !== 'flow' || to.length !== 1 || subnet === undefined) return [];
      return at.flatMap((src) => full.between(src, to[0], subnet) ?? []).map((flow) => ({ traffic, flow }));
    }));
  }

  window(open: boolean): void {
    const { counts, marks } = this;
    marks.set(open ? counts : counts.map((count, at) => count - marks[at]));
  }

  spent(component: ChannelComponent, channel: number, span: Span): number {
    const count = (which: Count): number => this.count(channel, which, span);
    if (component === 'link') return this.linkEnergy(channel, count(Count.Wire), count(Count.Coupling));
    if (component === 'arbiter') return 0;
    return this.table[component] * count(component === 'buffer' ? Count.Buffer : Count.Crossbar);
  }

  most(component: ChannelComponent, channel: number): number {
    if (component === 'link') return this.linkEnergy(channel, this.widths[channel], this.widths[channel] - 1);
    return component === 'arbiter' ? 0 : this.table[component] * this.simulation.payloads.bits;
  }

  metrics(): Record<string, number | null> {
    const { wiring, statistics, payloads, cycle } = this.simulation;
    let [onWires, wires, stored, written, idle] = [0, 0, 0, 0, 0];
    wiring.vcs.forEach((vcs, channel) => {
      if (vcs === 0) return;
      if (statistics.carried(channel) === 0) idle++;
      onWires += this.count(channel, Count.Wire, 'window');
      wires += this.widths[channel] * wiring.wires[channel];
      stored += this.count(channel, Count.Buffer, 'window');
      if (wiring.router[wiring.firstLane[channel]] >= 0)
        written += statistics.carried(channel) * payloads.bits;
    });
    return {
      peak_power: this.power.peak,
      last_power: this.power.cycle === cycle ? this.power.now : 0,
      flow_weight: this.flows().reduce((sum, { flow }) => sum + flow.power, 0),
      idle_links: idle,
      link_activity: statistics.cycles > 0 ? onWires / wires / statistics.cycles : null,
      buffer_activity: written > 0 ? stored / written : null,
    };
  }

  private count(channel: number, which: Count, span: Span): number {
    const at = channel * Count.Size + which;
    if (span === 'run') return this.counts[at];
    return this.simulation.statistics.window.open ? this.counts[at] - this.marks[at] : this.marks[at];
  }

  private linkEnergy(channel: number, toggles: number, opposed: number): number {
    return this.lengths[channel] * (this.table.wire * toggles + this.table.coupling * opposed);
  }

  private meter(lane: number, flit: number): void {
    const { simulation, counts, links, table } = this;
    const { wiring, cycle } = simulation;
    const channel = wiring.channel[lane];
    if (channel < 0) return;
    const data = simulation.payloads.of(flit);
    const wire = wiring.wireOf(lane);
    const buffered = wiring.router[lane] >= 0;
    const crossed = wiring.sender[channel] < 0 ? 0 : this.crossbars.drive(wire, data);
    const stored = buffered ? this.store(lane, data) : 0;
    this.earlier.copy(wire, links, wire);
    this.noteFlit(wire, flit);
    const toggles = links.drive(wire, data, this.widths[channel]);
    const at = channel * Count.Size;
    counts[at + Count.Buffer] += stored;
    counts[at + Count.Crossbar] += crossed;
    counts[at + Count.Wire] += toggles;
    counts[at + Count.Coupling] += links.opposed;
    this.draw(
      this.scale('buffer', channel) * table.buffer * stored +
        this.scale('crossbar', channel) * table.crossbar * crossed +
        this.scale('link', channel) * this.linkEnergy(channel, toggles, links.opposed),
    );
    const bubble = Math.max(0, cycle - this.lastArrival[channel] - Math.ceil(wiring.interval[channel]));
    this.lastArrival[channel] = cycle;
    if (!this.toggle.on) return;
    this.toggle.with(toggles, buffered ? stored : -1, bubble, this.power.now);
    if (buffered) this.toggle.atInput(lane, flit);
    else this.toggle.atOutput(lane, flit);
  }

  private noteFlit(wire: number, flit: number): void {
    const { packets, flits } = this.simulation;
    const [packet, at] = [flits.packetOf(flit), wire * Latest.Size];
    this.latestFlits[at + Latest.Traffic] = packets.traffic[packet];
    this.latestFlits[at + Latest.Id] = packets.id[packet];
    this.latestFlits[at + Latest.Flits] = packets.size[packet];
    this.latestFlits[at + Latest.Index] = flits.indexOf(flit);
  }

  private store(lane: number, data: Uint32Array): number {
    const slot = this.nextSlot[lane];
    this.nextSlot[lane] = (slot + 1) % this.simulation.wiring.depth[lane];
    this.overwritten.copy(lane, this.slots, this.firstSlot[lane] + slot);
    return this.slots.drive(this.firstSlot[lane] + slot, data);
  }

  private scale(component: ChannelComponent, channel: number): number {
    const payer = payerOf(this.simulation.wiring, component, channel);
    return payer < 0 ? 0 : this.scales[payer];
  }

  private draw(energy: number): void {
    const { power } = this;
    const { cycle, statistics } = this.simulation;
    power.now = (power.cycle === cycle ? power.now : 0) + energy;
    power.cycle = cycle;
    if (!statistics.window.open || power.now <= power.peak) return;
    const first = power.peakCycle !== cycle;
    power.peak = power.now;
    power.peakCycle = cycle;
    if (first && this.peak.on) this.peak.atRouter(-1, -1, -1);
  }
}
