// A flit is written and routed in one cycle. From the next on, each input nominates one VC that can go somewhere, and
// each output grants one input, together with a downstream VC. The branches of a multicast flit are served apart.
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents, defineEvent, Stall } from '../../kernel/events.ts';
import { type Branch, branchesOf, fork } from '../../kernel/forks.ts';
import { Holder, Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue } from '../../kernel/queue.ts';
import { Kept, type Way } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { holderOf } from '../../kernel/waits.ts';
import { Types } from '../../inspect/values.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { CountingBank } from '../counting.ts';
import { InputQueue } from '../input-queue.ts';

export const flitFork = defineEvent('flit.fork', 'flit', 'a copy of a multicast flit leaves it behind', {
  output: { type: Types.port, doc: 'The output that the copy takes.' },
  unserved: { type: Types.count, doc: 'The branches that have yet to get theirs.' },
});

/** Cycles from a grant until the flit enters its link. */
export const SEND_DELAY = 1;

/** The view of an input whose front flit has branches. */
class ForkingQueue extends InputQueue {
  constructor(
    simulation: Simulation,
    lane: number,
    private readonly branches: readonly Branch[],
  ) {
    super(simulation, lane);
  }

  protected override ways(): readonly Way[] {
    return this.branches;
  }
}

export class MulticastBank extends CountingBank {
  // By unit and port.
  /** Among an input's VCs. */
  readonly nominations: RoundRobin;
  /** Among an output's inputs. */
  readonly grants: RoundRobin;
  /** Among an output's VCs. */
  private readonly handouts: RoundRobin;
  /** By lane: the unserved branches of a multicast flit at its front. */
  private readonly forking: { branches: Map<number, Branch[]> };
  /** By unit and input VC: when its latest flit was written. */
  private readonly writtenAt: Float64Array;
  // By output of the router being visited: the lane that it prefers so far, or -1, and the lane that this would get.
  private readonly winner: Int32Array;
  private readonly prize: Int32Array;
  private readonly forked: Emitter;
  private readonly allocated: Emitter;
  private readonly routed: Emitter;
  private readonly stall: Emitter;

  constructor(
    private readonly vcs: number,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    const ports = routers.length * this.maxPorts;
    this.nominations = new RoundRobin(state, ports, vcs);
    this.grants = new RoundRobin(state, ports, this.maxPorts);
    this.handouts = new RoundRobin(state, ports, wiring.maxVcs);
    this.forking = state.add({ branches: new Map() });
    this.writtenAt = state.float64(ports * vcs);
    this.winner = new Int32Array(this.maxPorts);
    this.prize = new Int32Array(this.maxPorts);
    this.forked = simulation.emitter(flitFork);
    this.allocated = simulation.emitter(CoreEvents.vcAllocate);
    this.routed = simulation.emitter(CoreEvents.flitRoute);
    this.stall = simulation.emitter(CoreEvents.flitStall);
  }

  branches(lane: number): Branch[] | undefined {
    const { branches } = this.forking;
    return branches.size > 0 ? branches.get(lane) : undefined;
  }

  /** The number of a port's arbiters. */
  arbiter(router: number, port: number): number {
    return this.simulation.wiring.unit[router] * this.maxPorts + port;
  }

  override input(lane: number): Queue {
    const branches = this.branches(lane);
    return branches ? new ForkingQueue(this.simulation, lane, branches) : super.input(lane);
  }

  override receive(lane: number, flit: number): void {
    const { cycle } = this.simulation;
    this.writtenAt[this.slotOf(lane)] = cycle;
    super.receive(lane, flit);
  }

  step(): void {
    const { work, winner } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const router = this.routers[unit];
      const ports = this.simulation.wiring.ports(router);
      for (let port = 0; port < ports; port++) winner[port] = -1;
      for (let port = 0; port < ports; port++) this.nominate(router, port);
      if (this.stall.on) this.reportStalls(router);
      for (let port = 0; port < ports; port++) if (winner[port] >= 0) this.serve(router, port);
    }
  }

  private slotOf(lane: number): number {
    const { lanes } = this.simulation;
    const at = lane << Lane.Shift;
    return lanes[at | Lane.Unit] * this.maxPorts * this.vcs + lanes[at | Lane.Input];
  }

  private nominate(router: number, port: number): void {
    const { wiring, buffers, routes } = this.simulation;
    const { vcs } = this;
    const first = wiring.inputLane(router, port);
    let vc = this.nominations.pointer[this.arbiter(router, port)];
    let nominated = false;
    for (let turn = 0; turn < vcs; turn++, vc++) {
      if (vc >= vcs) vc = 0;
      const lane = first + vc;
      if (buffers.occupancy(lane) === 0) continue;
      if (routes.outputOf(lane) < 0 || routes.reroutes) this.route(lane);
      nominated ||= this.contends(lane) && this.request(router, lane);
    }
  }

  private route(lane: number): void {
    const { routes, buffers, flits, packets } = this.simulation;
    if (buffers.held(lane) >= 0) return;
    const head = buffers.front(lane);
    const packet = flits.packetOf(head);
    if (routes.outputOf(lane) >= 0) routes.select(lane, packet);
    else if (!packets.targets.has(packet)) routes.compute(lane, head);
    else {
      const branches = branchesOf(this.simulation, lane, head);
      if (!branches) return;
      this.forking.branches.set(lane, branches);
      if (this.routed.on) for (const { port } of branches) this.routed.with(port).atInput(lane, head);
    }
  }

  /** Whether a lane that holds flits has one at its front that is routed and was written before this cycle. */
  private contends(lane: number): boolean {
    const { buffers, routes, cycle } = this.simulation;
    if (routes.outputOf(lane) < 0) return false;
    return buffers.occupancy(lane) > 1 || this.writtenAt[this.slotOf(lane)] < cycle;
  }

  /** Asks every output that the front flit needs and that has room. Returns whether there was one. */
  private request(router: number, lane: number): boolean {
    const { routes, buffers, fabric } = this.simulation;
    const held = buffers.held(lane);
    if (held >= 0) return fabric.credits(held) > 0 && this.bid(router, lane, routes.outputOf(lane), held);
    const branches = this.branches(lane);
    let asked = false;
    if (branches) {
      for (const { port, firstLane, lastLane, needed } of branches) {
        if (this.bid(router, lane, port, this.freeLane(router, port, firstLane, lastLane, needed)))
          asked = true;
      }
      return asked;
    }
    const { kept } = routes;
    for (let way = 0, at = routes.selected(lane); way < routes.ways && !asked; way++, at += Kept.Size) {
      const port = kept[at + Kept.Port];
      if (port < 0) continue;
      const to = this.freeLane(
        router,
        port,
        kept[at + Kept.FirstLane],
        kept[at + Kept.LastLane],
        kept[at + Kept.Needed],
      );
      asked = this.bid(router, lane, port, to);
    }
    return asked;
  }

  /** An output's next lane from `first` to `last` that a head can take, or -1. */
  private freeLane(router: number, port: number, first: number, last: number, needed: number): number {
    const { routes, wiring } = this.simulation;
    const next =
      wiring.firstLane[wiring.firstOutput[router] + port] + this.handouts.pointer[this.arbiter(router, port)];
    for (let to = Math.max(first, next); to <= last; to++) if (routes.available(to, needed)) return to;
    for (let to = first; to < next && to <= last; to++) if (routes.available(to, needed)) return to;
    return -1;
  }

  private bid(router: number, lane: number, output: number, to: number): boolean {
    const { fabric, wiring } = this.simulation;
    if (to < 0 || !fabric.clearIn(to, SEND_DELAY)) return false;
    const { grants, winner } = this;
    const arbiter = this.arbiter(router, output);
    const rival = winner[output];
    if (rival < 0 || grants.turn(arbiter, wiring.port[lane]) < grants.turn(arbiter, wiring.port[rival])) {
      winner[output] = lane;
      this.prize[output] = to;
    }
    return true;
  }

  private serve(router: number, output: number): void {
    const { wiring, fabric } = this.simulation;
    const lane = this.winner[output];
    const to = this.prize[output];
    const branches = this.branches(lane);
    const flit = branches ? this.takeBranch(lane, branches, to) : this.takeFlit(lane, to);
    const input = wiring.port[lane];
    this.nominations.grant(this.arbiter(router, input), wiring.vcOf(lane));
    this.grants.grant(this.arbiter(router, output), input);
    if ((flit & HEAD) !== 0) this.handouts.grant(this.arbiter(router, output), wiring.vcOf(to));
    fabric.sendQueued(to, flit, SEND_DELAY);
    if (this.grant.on) this.announceGrant(lane, flit, to);
  }

  private takeFlit(lane: number, to: number): number {
    const { routes, buffers } = this.simulation;
    if (buffers.held(lane) < 0) routes.acquire(lane, buffers.front(lane), to);
    const flit = this.pop(lane);
    if ((flit & TAIL) !== 0) routes.release(lane);
    return flit;
  }

  /** Each branch but the last gets a copy. The last gets the flit itself, which frees its slot. */
  private takeBranch(lane: number, branches: Branch[], to: number): number {
    const { simulation } = this;
    const { buffers, packets, flits, lanes, wiring, cycle } = simulation;
    const index = branches.findIndex(({ firstLane, lastLane }) => to >= firstLane && to <= lastLane);
    const [{ port, targets }] = branches.splice(index, 1);
    lanes[(lane << Lane.Shift) | Lane.Output] = branches.at(0)?.port ?? -1;
    lanes[(lane << Lane.Shift) | Lane.ChangedAt] = cycle;
    const last = branches.length === 0;
    const flit = last ? this.pop(lane) : fork(simulation, buffers.front(lane), targets);
    if (last) {
      this.forking.branches.delete(lane);
      packets.aim(flits.packetOf(flit), targets);
    } else if (this.forked.on) this.forked.with(port, branches.length).atInput(lane, flit);
    if (this.allocated.on) this.allocated.with(port, wiring.vcOf(to)).atInput(lane, flit);
    return flit;
  }

  private pop(lane: number): number {
    const { buffers, fabric, wiring } = this.simulation;
    this.work.remove(wiring.unit[wiring.router[lane]]);
    fabric.release(lane, 0);
    return buffers.pop(lane);
  }

  /** A multicast flit is held up by the first of its branches that is not served. */
  private reportStalls(router: number): void {
    const { wiring, buffers, routes, flits } = this.simulation;
    const winners = this.winner.subarray(0, wiring.ports(router));
    for (let lane = wiring.firstInputLane[router]; lane < wiring.firstInputLane[router + 1]; lane++) {
      if (buffers.occupancy(lane) === 0 || !this.contends(lane)) continue;
      const [flit, held, branches] = [buffers.front(lane), buffers.held(lane), this.branches(lane)];
      if (!branches && winners.includes(lane)) continue;
      const way =
        held >= 0
          ? { port: routes.outputOf(lane), firstLane: held, lastLane: held, needed: 1 }
          : (branches ?? routes.open(lane, flits.packetOf(flit))).find(({ port }) => winners[port] !== lane);
      if (!way) continue;
      const [reason, rival] = this.obstacle(lane, way, winners);
      this.stall.with(reason, way.port, rival).atInput(lane, flit);
    }
  }

  private obstacle(lane: number, way: Way, winners: Int32Array): [reason: number, rival: number] {
    const { simulation } = this;
    const { wiring, fabric, bankOf } = simulation;
    const frontOf = (it = -1): number =>
      it < 0 || wiring.router[it] < 0
        ? -1
        : (bankOf[wiring.router[it]].input(it).flits().at(0)?.packet.id ?? -1);
    const lanes = Array.from({ length: way.lastLane - way.firstLane + 1 }, (_, i) => way.firstLane + i);
    const free = lanes.filter((to) => [Holder.Free, lane].includes(fabric.holder(to)));
    if (free.length === 0) return [Stall.vc, holderOf(simulation, way.firstLane)?.id ?? -1];
    if (free.every((to) => fabric.credits(to) < way.needed)) return [Stall.credit, frontOf(free[0])];
    const sibling = winners.find((it) => it >= 0 && it !== lane && wiring.port[it] === wiring.port[lane]);
    return [Stall.switch, frontOf(winners[way.port] >= 0 ? winners[way.port] : sibling)];
  }
}
