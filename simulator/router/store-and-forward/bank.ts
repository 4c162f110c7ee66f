// A packet competes for its output only when all of it has arrived and the next buffer has room for all of it.
// A grant takes a cycle, and then the packet has its input and its link to itself, a flit a cycle.
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing } from '../../kernel/waits.ts';
import type { Place } from '../../parts/part.ts';
import { CountingBank } from '../counting.ts';
import { BankInput } from '../input-queue.ts';
import { StallReporter } from '../stalls.ts';
import { freeLane, route, waitForWay } from '../ways.ts';
import { ListArbiters } from './arbiters.ts';
import { VcSelectors } from './selectors.ts';
import type { StoreSettings } from './settings.ts';

export const packetHide = defineEvent(
  'packet.hide',
  'packet',
  'a whole packet whose output is idle waits behind a blocked one',
);

class StoredInput extends BankInput<StoreAndForwardBank> {
  override wait(): Wait | undefined {
    const { bank, lane } = this;
    const { buffers } = bank.simulation;
    if (this.occupancy === 0 || buffers.held(lane) >= 0) return super.wait();
    const size = bank.sizeAtFront(lane);
    if (this.occupancy < size) return passing('packet', 'the rest of its packet');
    return waitForWay(bank.simulation, lane, buffers.front(lane), size);
  }
}

export class StoreAndForwardBank extends CountingBank {
  readonly arbiters: ListArbiters;
  readonly selectors: VcSelectors;
  // By port, at `unit * maxPorts + port`: the input lane whose packet is crossing, or -1.
  readonly granted: Int32Array;
  private readonly reading: Int32Array;

  // By port of the router that is being visited: the input's request.
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly wanted: Int32Array;
  private readonly stalls: StallReporter;
  private readonly hidden: Emitter;

  constructor(
    private readonly settings: StoreSettings,
    private readonly place: Place | undefined,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state } = simulation;
    this.arbiters = new ListArbiters(this, settings);
    this.selectors = new VcSelectors(this, settings.vc_timeout);
    this.granted = state.int32(routers.length * this.maxPorts, -1);
    this.reading = state.int32(routers.length * this.maxPorts, -1);
    [this.from, this.to, this.wanted] = [0, 1, 2].map(() => new Int32Array(this.maxPorts));
    this.stalls = new StallReporter(simulation);
    this.hidden = simulation.emitter(packetHide);
  }

  override receive(lane: number, flit: number): void {
    const { packets, flits, monitors } = this.simulation;
    super.receive(lane, flit);
    const packet = flits.packetOf(flit);
    if (packets.size[packet] <= this.settings.depth || monitors.halted) return;
    const message = `Packet ${packets.id[packet]} has ${packets.size[packet]} flits, and cannot be stored in a buffer of ${this.settings.depth}. Raise \`depth\``;
    monitors.fail('limit', message, this.place);
  }

  step(): void {
    const { work, stalls, reading, wanted } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const ports = this.simulation.wiring.ports(this.routers[unit]);
      const first = unit * this.maxPorts;
      // Requests come first, so a link that carries a tail now is granted again only in the next cycle.
      for (let port = 0; port < ports; port++)
        wanted[port] = reading[first + port] < 0 ? this.request(unit, port) : -1;
      if (stalls.stall.on) stalls.before(this.waiting(unit));
      for (let port = 0; port < ports; port++) if (reading[first + port] >= 0) this.forward(unit, port);
      for (let port = 0; port < ports; port++)
        if (wanted[port] >= 0) this.arbitrate(unit, wanted[port], ports);
      if (stalls.stall.on) stalls.after(() => false);
      if (this.hidden.on) for (const lane of this.waiting(unit)) this.announceHidden(unit, lane);
    }
  }

  override input(lane: number): Queue {
    return new StoredInput(this, lane);
  }

  sizeAtFront(lane: number): number {
    const { packets, flits, buffers } = this.simulation;
    return packets.size[flits.packetOf(buffers.front(lane))];
  }

  /** Returns the output that an input asks for, or -1. */
  private request(unit: number, port: number): number {
    const { simulation, selectors } = this;
    const { wiring, buffers } = simulation;
    const router = this.routers[unit];
    const first = wiring.inputLane(router, port);
    const vcs = selectors.vcs[unit * this.maxPorts + port];
    const visible = vcs > 1 ? first + selectors.select(unit, port) : first;
    let output = -1;
    for (let lane = first; lane < first + vcs; lane++) {
      if (buffers.occupancy(lane) === 0) continue;
      const size = this.sizeAtFront(lane);
      if (buffers.occupancy(lane) < size || !route(simulation, lane, buffers.front(lane))) continue;
      const to = lane === visible ? freeLane(simulation, lane, size) : -1;
      if (to < 0) continue;
      this.from[port] = lane;
      this.to[port] = to;
      output = this.portTo(to);
    }
    return output >= 0 && this.granted[unit * this.maxPorts + output] < 0 ? output : -1;
  }

  private arbitrate(unit: number, output: number, ports: number): void {
    const { routes, buffers } = this.simulation;
    const { wanted } = this;
    const winner = this.arbiters.grant(unit, output, wanted);
    const lane = this.from[winner];
    for (let port = 0; port < ports; port++) if (wanted[port] === output) wanted[port] = -1;
    this.reading[unit * this.maxPorts + winner] = this.granted[unit * this.maxPorts + output] = lane;
    routes.acquire(lane, buffers.front(lane), this.to[winner]);
    this.selectors.hold(unit, winner);
  }

  private forward(unit: number, port: number): void {
    const { buffers, fabric, routes, flits } = this.simulation;
    const lane = this.reading[unit * this.maxPorts + port];
    const to = buffers.held(lane);
    if (fabric.credits(to) <= 0 || !fabric.clearIn(to, 0)) return;
    const size = this.sizeAtFront(lane);
    const flit = buffers.pop(lane);
    this.work.remove(unit);
    // A packet's slots come free together, with its tail's.
    fabric.release(lane, size - 1 - flits.indexOf(flit));
    fabric.sendQueued(to, flit, 0);
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (!(flit & TAIL)) return;
    this.reading[unit * this.maxPorts + port] = this.granted[unit * this.maxPorts + routes.outputOf(lane)] =
      -1;
    routes.release(lane);
    this.selectors.flip(unit, port);
  }

  /** The lanes whose front packet is whole and routed, but not granted. */
  private waiting(unit: number): number[] {
    const { simulation } = this;
    return simulation.wiring
      .inputLanes(this.routers[unit])
      .filter((lane) => simulation.routes.outputOf(lane) >= 0 && simulation.buffers.held(lane) < 0);
  }

  private announceHidden(unit: number, lane: number): void {
    const { simulation } = this;
    const { buffers, flits, routes, packets } = simulation;
    const behind = buffers.contents(lane).slice(this.sizeAtFront(lane));
    for (const packet of behind.filter((flit) => flit & TAIL).map((flit) => flits.packetOf(flit))) {
      const couldGo = routes
        .allowed(lane, packet)
        .some(
          ({ port, firstLane }) =>
            port !== routes.outputOf(lane) &&
            this.granted[unit * this.maxPorts + port] < 0 &&
            routes.available(firstLane, packets.size[packet]),
        );
      if (couldGo) this.hidden.atInput(lane, -1, simulation.packetFacts(packet));
    }
  }
}
