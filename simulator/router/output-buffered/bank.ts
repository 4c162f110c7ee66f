import { Types } from '../../inspect/values.ts';
import { BitRows } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent, Stall } from '../../kernel/events.ts';
import { Holder, Lane } from '../../kernel/lanes.ts';
import { outputName } from '../../kernel/names.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Queue } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { Priorities } from '../allocation/allocators.ts';
import type { ArbiterKind } from '../allocation/arbiters.ts';
import { Contest } from '../allocation/contest.ts';
import { Arrivals } from '../arrivals.ts';
import { QueueingBank } from '../queueing.ts';
import { route } from '../ways.ts';
import { SwitchInput } from './switch-input.ts';

export interface OutputBuffering {
  readonly vcs: number;
  readonly output_depth: number;
  readonly arbiter: ArbiterKind | 'first_come';
  readonly router_delay: number;
}

/** The last cycle of `router_delay` is spent between winning the link and entering it. */
export const SEND_DELAY = 1;

export const flitWait = defineEvent(
  'flit.wait',
  'flit',
  'a cycle ends with a flit at the front of a buffer',
  {
    waited: { type: Types.cycles, doc: 'How long it has been in this router.' },
  },
);

export class OutputBufferedBank extends QueueingBank {
  /** Among the VCs of an input, the inputs that want an output, and the VCs that want its link. */
  readonly atInputs: Contest;
  readonly atOutputs: Contest;
  readonly atLinks: Contest;
  /** By unit: the input VCs, and the output VCs, that hold flits. */
  private readonly arrived: BitRows;
  private readonly leaving: BitRows;
  /** Input VCs that are left out of `arrived` until an output VC gets room or comes free. That only saves time. */
  private readonly parked: BitRows;
  private readonly priorities: Priorities;
  private readonly arrivals: Arrivals;
  private readonly firstCome: boolean;
  private readonly waits: Emitter;
  // Within one router's step.
  /** By input VC: the downstream lane that it asks for. */
  private readonly wanted: Int32Array;
  private readonly contenders: number[] = [];

  constructor(
    private readonly settings: OutputBuffering,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    const { state, wiring } = simulation;
    super(simulation, routers, () => wiring.maxVcs);
    const arbiter = settings.arbiter === 'first_come' ? 'matrix' : settings.arbiter;
    const contest = (candidates: number): Contest =>
      new Contest(state, arbiter, routers.length, this.maxPorts, candidates);
    this.atInputs = contest(settings.vcs);
    this.atOutputs = contest(this.maxPorts);
    this.atLinks = contest(wiring.maxVcs);
    this.arrived = state.add(new BitRows(routers.length, this.maxPorts * settings.vcs));
    this.leaving = state.add(new BitRows(routers.length, this.maxPorts * wiring.maxVcs));
    this.parked = state.add(new BitRows(routers.length, this.maxPorts * settings.vcs));
    this.priorities = new Priorities(simulation, arbiter);
    this.arrivals = new Arrivals(simulation);
    this.firstCome = settings.arbiter === 'first_come';
    this.waits = simulation.emitter(flitWait);
    this.wanted = new Int32Array(this.maxPorts * settings.vcs);
  }

  override receive(lane: number, flit: number): void {
    const { lanes } = this.simulation;
    this.arrived.set(lanes[(lane << Lane.Shift) | Lane.Unit], lanes[(lane << Lane.Shift) | Lane.Input]);
    this.arrivals.note(flit);
    super.receive(lane, flit);
  }

  /** Outputs go first, so that a slot can be filled in the cycle that it is freed. */
  readonly step = (): void => {
    const { faults, routes } = this.simulation;
    const parks = !this.stall.on && !this.waits.on && !faults && !routes.reroutes;
    for (let unit = this.work.next(0); unit >= 0; unit = this.work.next(unit + 1)) {
      if (!parks) this.parked.moveTo(this.arrived, unit);
      if (this.leaving.next(unit, 0) >= 0) this.useLinks(unit);
      if (this.arrived.next(unit, 0) >= 0) this.useSwitch(unit, parks);
      if (this.waits.on) this.announceWaits(unit);
    }
  };

  override input(lane: number): Queue {
    return new SwitchInput(this, lane);
  }

  /** The buffer that feeds the downstream lane `to`. */
  output(to: number): Queue {
    const { wiring } = this.simulation;
    const channel = wiring.channel[to];
    const [router, port, vc] = [wiring.sender[channel], wiring.outputPort(channel), wiring.vcOf(to)];
    const name = `output ${outputName(this.simulation, to)}`;
    const place = { role: 'output', name, router, port, vc, capacity: this.settings.output_depth } as const;
    return this.fifos.view(this.slot(router, port) * wiring.maxVcs + vc, place, () => this.waitToSend(to));
  }

  override furtherQueues(router: number): Queue[] {
    const { firstOutput, firstLane, vcs } = this.simulation.wiring;
    return this.connected(router, 'out').flatMap((port) => {
      const channel = firstOutput[router] + port;
      return Array.from({ length: vcs[channel] }, (_, vc) => this.output(firstLane[channel] + vc));
    });
  }

  private readonly useLinks = (unit: number): void => {
    const { leaving, atLinks, fifos, contenders } = this;
    const { wiring, flits } = this.simulation;
    const { maxVcs, firstLane } = wiring;
    const firstQueue = unit * this.maxPorts * maxVcs;
    const firstOutput = wiring.firstOutput[this.routers[unit]];
    atLinks.open(unit);
    for (let output = leaving.next(unit, 0); output >= 0; output = leaving.next(unit, output + 1)) {
      const port = (output / maxVcs) | 0;
      const vc = output - port * maxVcs;
      if (!this.canSend(firstQueue + output, firstLane[firstOutput + port] + vc, SEND_DELAY)) continue;
      atLinks.enter(port, vc, this.priorityOf(fifos.front(firstQueue + output)));
      if (this.stall.on) contenders.push(output);
    }
    for (let output; (output = contenders.pop()) !== undefined;) {
      const [port, vc] = [Math.floor(output / maxVcs), output % maxVcs];
      if (atLinks.leader[port] === vc) continue;
      const rival = flits.packetOf(fifos.front(firstQueue + port * maxVcs + atLinks.leader[port]));
      this.announceStall(firstQueue + output, firstLane[firstOutput + port] + vc, Stall.switch, rival);
    }
    for (let i = 0; i < atLinks.count; i++) {
      const port = atLinks.entered[i];
      const vc = atLinks.award(port);
      const output = port * maxVcs + vc;
      const to = firstLane[firstOutput + port] + vc;
      this.send(unit, firstQueue + output, to, SEND_DELAY);
      this.wake(unit, to);
      if (fifos.occupancy(firstQueue + output) === 0) leaving.clear(unit, output);
    }
  };

  private readonly useSwitch = (unit: number, parks: boolean): void => {
    const { arrived, atInputs, atOutputs, wanted, contenders } = this;
    const { buffers } = this.simulation;
    const { vcs } = this.settings;
    const first = this.firstLane[unit];
    atInputs.open(unit);
    for (let input = arrived.next(unit, 0); input >= 0; input = arrived.next(unit, input + 1)) {
      wanted[input] = this.laneFor(unit, first + input);
      if (wanted[input] < 0) {
        if (parks) this.park(unit, first + input, input);
        continue;
      }
      const port = (input / vcs) | 0;
      atInputs.enter(port, input - port * vcs, this.priorityOf(buffers.front(first + input)));
      if (this.stall.on) contenders.push(input);
    }
    atOutputs.open(unit);
    for (let i = 0; i < atInputs.count; i++) {
      const port = atInputs.entered[i];
      const input = port * vcs + atInputs.leader[port];
      atOutputs.enter(this.portTo(wanted[input]), port, this.priorityOf(buffers.front(first + input)));
    }
    for (let input; (input = contenders.pop()) !== undefined;) this.announceLoss(first, input);
    for (let i = 0; i < atOutputs.count; i++) {
      const port = atOutputs.award(atOutputs.entered[i]);
      const input = port * vcs + atInputs.award(port);
      this.traverse(unit, first + input, input, wanted[input]);
    }
  };

  private readonly priorityOf = (flit: number): number => {
    return (
      (this.priorities.equal ? 0 : this.priorities.of(flit)) - (this.firstCome ? this.arrivals.of(flit) : 0)
    );
  };

  /** A head that may take only an empty lane waits for credits too, of which the bank is not told. */
  private park(unit: number, lane: number, input: number): void {
    const { buffers, routes } = this.simulation;
    if (buffers.held(lane) < 0) {
      if (
        routes.outputOf(lane) < 0 ||
        routes.ways > 1 ||
        routes.kept[routes.selected(lane) + Kept.Needed] > 0
      )
        return;
    }
    this.arrived.clear(unit, input);
    this.parked.set(unit, input);
  }

  /** The lane `to` has got room in its output buffer, or has come free. */
  private wake(unit: number, to: number): void {
    if (this.parked.next(unit, 0) < 0) return;
    const holder = this.simulation.fabric.holder(to);
    if (holder === Holder.Free) return this.parked.moveTo(this.arrived, unit);
    const input = holder - this.firstLane[unit];
    if (!this.parked.has(unit, input)) return;
    this.parked.clear(unit, input);
    this.arrived.set(unit, input);
  }

  /** The downstream lane whose output buffer the front flit of `lane` could enter now, or -1. */
  private readonly laneFor = (unit: number, lane: number): number => {
    const { buffers, routes } = this.simulation;
    const held = buffers.held(lane);
    if (held >= 0) {
      if (this.fifos.occupancy(this.queueOf(unit, held)) < this.settings.output_depth) return held;
      if (this.stall.on) this.announceBlock(unit, lane, Stall.credit, held);
      return -1;
    }
    if (!route(this.simulation, lane, buffers.front(lane))) return -1;
    const selected = routes.selected(lane);
    let to = this.freeLane(unit, selected);
    if (to < 0 && routes.ways > 1) to = this.freeLane(unit, selected + Kept.Size);
    if (to < 0 && this.stall.on)
      this.announceBlock(unit, lane, Stall.vc, routes.kept[selected + Kept.FirstLane]);
    return to;
  };

  /** Of the lanes of a kept way that a head could have, the one with the fewest flits ahead. */
  private readonly freeLane = (unit: number, way: number): number => {
    const { routes, fabric, wiring } = this.simulation;
    const { kept } = routes;
    if (kept[way + Kept.Port] < 0) return -1;
    const needed = kept[way + Kept.Needed];
    // A lane that must be empty for a new packet includes its output buffer.
    const most = needed > 0 ? 0 : this.settings.output_depth - 1;
    let best = -1;
    let bestRoom = -Infinity;
    const offset = unit * this.maxPorts * wiring.maxVcs + kept[way + Kept.OutputOffset];
    for (let to = kept[way + Kept.FirstLane]; to <= kept[way + Kept.LastLane]; to++) {
      if (!routes.available(to, needed)) continue;
      const queued = this.fifos.occupancy(offset + to);
      if (queued > most || fabric.credits(to) - queued <= bestRoom) continue;
      best = to;
      bestRoom = fabric.credits(to) - queued;
    }
    return best;
  };

  private readonly traverse = (unit: number, lane: number, input: number, to: number): void => {
    const { buffers, routes, wiring } = this.simulation;
    if (buffers.held(lane) < 0) routes.acquire(lane, buffers.front(lane), to);
    const flit = this.takeInput(lane);
    const queue = this.queueOf(unit, to);
    this.parked.clear(unit, input);
    if (buffers.occupancy(lane) === 0) this.arrived.clear(unit, input);
    this.fifos.push(queue, flit, this.settings.router_delay - SEND_DELAY);
    this.leaving.set(unit, queue - unit * this.maxPorts * wiring.maxVcs);
    if ((flit & TAIL) !== 0) {
      routes.release(lane);
      this.wake(unit, to);
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
  };

  private queueOf(unit: number, to: number): number {
    const { wiring } = this.simulation;
    const channel = wiring.channel[to];
    return (
      (unit * this.maxPorts + wiring.outputPort(channel)) * wiring.maxVcs + to - wiring.firstLane[channel]
    );
  }

  private announceWaits(unit: number): void {
    const { arrived, leaving, waits, arrivals } = this;
    const { wiring, buffers, cycle } = this.simulation;
    const router = this.routers[unit];
    for (let input = arrived.next(unit, 0); input >= 0; input = arrived.next(unit, input + 1)) {
      const lane = wiring.firstInputLane[router] + input;
      waits.with(cycle - arrivals.of(buffers.front(lane))).atInput(lane, buffers.front(lane));
    }
    for (let output = leaving.next(unit, 0); output >= 0; output = leaving.next(unit, output + 1)) {
      const channel = wiring.firstOutput[router] + Math.floor(output / wiring.maxVcs);
      const to = wiring.firstLane[channel] + (output % wiring.maxVcs);
      const flit = this.fifos.front(this.queueOf(unit, to));
      waits.with(cycle - arrivals.of(flit)).atOutput(to, flit);
    }
  }

  private announceBlock(unit: number, lane: number, reason: number, to: number): void {
    const { buffers, flits, fabric } = this.simulation;
    const queue = this.queueOf(unit, to);
    let rival = this.fifos.occupancy(queue) > 0 ? flits.packetOf(this.fifos.front(queue)) : -1;
    if (reason === Stall.vc && fabric.holder(to) !== Holder.Free) rival = fabric.holdingPacket(to);
    if (rival === flits.packetOf(buffers.front(lane))) rival = -1;
    this.stall.with(reason, this.portTo(to), this.idOf(rival)).atInput(lane, buffers.front(lane));
  }

  /** Tells of an input VC that asked for the switch, unless it has won. */
  private announceLoss(first: number, input: number): void {
    const { buffers, flits } = this.simulation;
    const { vcs } = this.settings;
    const leaderOf = (port: number): number => port * vcs + this.atInputs.leader[port];
    const output = this.portTo(this.wanted[input]);
    let winner = leaderOf(Math.floor(input / vcs));
    if (winner === input) winner = leaderOf(this.atOutputs.leader[output]);
    if (winner === input) return;
    const rival = this.idOf(flits.packetOf(buffers.front(first + winner)));
    this.stall.with(Stall.switch, output, rival).atInput(first + input, buffers.front(first + input));
  }
}
