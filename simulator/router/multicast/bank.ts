// A flit is written and routed in one cycle. From the next on, each input nominates one VC that can go somewhere, and
// each output grants one input, together with a downstream VC. The branches of a multicast packet are served apart.
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents } from '../../kernel/events.ts';
import { type Branch, branchesOf, nextFlitOf } from '../../kernel/forks.ts';
import { Lane } from '../../kernel/lanes.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Block } from '../../parts/part.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { CountingBank } from '../counting.ts';
import { MulticastEvents, type settings } from './settings.ts';
import { type Entry, MulticastTables } from './tables.ts';
import { ForkingQueue, heldWay, obstacleTo, UnlistedQueue } from './waits.ts';

/** Cycles from a grant until the flit enters its link. */
export const SEND_DELAY = 1;

export class MulticastBank extends CountingBank {
  // By unit and port.
  /** Among an input's VCs. */
  readonly nominations: RoundRobin;
  /** Among an output's inputs. */
  readonly grants: RoundRobin;
  /** Among an output's VCs. */
  readonly handouts: RoundRobin;
  /** Flits in an input's VCs. */
  private readonly stored: Int32Array;
  /** By unit: the packets that have entered. */
  readonly entered: Float64Array;
  readonly tables: MulticastTables;
  private readonly vcs: number;
  /** By lane: the unfinished branches of a multicast packet at its front. */
  private readonly forking: { branches: Map<number, Branch[]> };
  /** By unit and input VC: when its latest flit was written. */
  private readonly writtenAt: Float64Array;
  // By output of the router being visited: the lane that it prefers so far, or -1, and the lane that this would get.
  private readonly winner: Int32Array;
  private readonly prize: Int32Array;
  private readonly winningBranch: (Branch | undefined)[] = [];
  private readonly forked: Emitter;
  private readonly missed: Emitter;
  private readonly allocated: Emitter;
  private readonly routed: Emitter;
  private readonly stall: Emitter;

  constructor(
    readonly block: Block<typeof settings>,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    const vcs = (this.vcs = block.settings.vcs);
    const ports = routers.length * this.maxPorts;
    this.nominations = new RoundRobin(state, ports, vcs);
    this.grants = new RoundRobin(state, ports, this.maxPorts);
    this.handouts = new RoundRobin(state, ports, wiring.maxVcs);
    this.stored = state.int32(ports);
    this.entered = state.float64(routers.length);
    this.tables = new MulticastTables(simulation);
    this.forking = state.add({ branches: new Map() });
    this.writtenAt = state.float64(ports * vcs);
    this.winner = new Int32Array(this.maxPorts);
    this.prize = new Int32Array(this.maxPorts);
    this.forked = simulation.emitter(MulticastEvents.fork);
    this.missed = simulation.emitter(MulticastEvents.miss);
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
    if (branches) return new ForkingQueue(this.simulation, lane, branches);
    const unlisted = this.simulation.buffers.occupancy(lane) > 0 && this.missingEntry(lane);
    return unlisted ? new UnlistedQueue(this.simulation, lane) : super.input(lane);
  }

  override receive(lane: number, flit: number): void {
    const { cycle, wiring } = this.simulation;
    const router = wiring.router[lane];
    this.stored[this.arbiter(router, wiring.port[lane])]++;
    this.entered[wiring.unit[router]] += flit & HEAD;
    this.writtenAt[this.slotOf(lane)] = cycle;
    super.receive(lane, flit);
  }

  step(): void {
    const { work, winner, stored } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const router = this.routers[unit];
      const ports = this.simulation.wiring.ports(router);
      for (let port = 0; port < ports; port++) winner[port] = -1;
      for (let port = 0; port < ports; port++)
        if (stored[unit * this.maxPorts + port] > 0) this.nominate(router, port);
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
    const missing = this.missingEntry(lane);
    if (missing) this.refuse(lane, missing);
    else if (routes.outputOf(lane) >= 0) routes.select(lane, packet);
    else if (!packets.targets.has(packet)) routes.compute(lane, head);
    else {
      const branches = branchesOf(this.simulation, lane, head);
      if (!branches) return;
      this.forking.branches.set(lane, branches);
      if (this.routed.on) for (const { port } of branches) this.routed.with(port).atInput(lane, head);
    }
  }

  /** The entry that the packet at the front of a lane needs, if the table has no room for it. */
  private missingEntry(lane: number): Entry | undefined {
    const { entries } = this.block.settings;
    if (entries === undefined) return undefined;
    const { wiring, flits, buffers } = this.simulation;
    const entry = this.tables.entryFor(wiring.router[lane], flits.packetOf(buffers.front(lane)));
    return entry && entry.place >= entries ? entry : undefined;
  }

  private refuse(lane: number, entry: Entry): void {
    const { wiring, buffers, model, monitors } = this.simulation;
    const { tables, block } = this;
    const router = wiring.router[lane];
    if (this.missed.on) this.missed.atInput(lane, buffers.front(lane));
    const lack = `has no entry for source ${tables.addressOf(entry)}`;
    const message = `The multicast table of router ${model.topology.routers[router].name} ${lack}. Raise its \`entries\` to ${tables.at(router).size}`;
    monitors.fail('route', message, block.written.get('entries'));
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
    if (branches) return this.requestBranches(router, lane, branches);
    let asked = false;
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

  /** An input reads one flit in a cycle: the earliest that a branch can send, for all branches that are at it. */
  private requestBranches(router: number, lane: number, branches: readonly Branch[]): boolean {
    const { fabric } = this.simulation;
    const readable = this.readable(lane);
    const open = branches.map(({ port, firstLane, lastLane, needed, to, sent }) => {
      if (to < 0) to = this.freeLane(router, port, firstLane, lastLane, needed);
      return to >= 0 && sent < readable && fabric.credits(to) > 0 && fabric.clearIn(to, SEND_DELAY) ? to : -1;
    });
    const earliest = branches.reduce(
      (least, { sent }, i) => (open[i] < 0 ? least : Math.min(least, sent)),
      Infinity,
    );
    branches.forEach(
      (branch, i) => branch.sent === earliest && this.bid(router, lane, branch.port, open[i], branch),
    );
    return earliest < Infinity;
  }

  /** The index in the front packet of the first flit that was not written before this cycle. */
  private readable(lane: number): number {
    const { flits, buffers, cycle } = this.simulation;
    const fresh = Number(this.writtenAt[this.slotOf(lane)] === cycle);
    return flits.indexOf(buffers.front(lane)) + buffers.occupancy(lane) - fresh;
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

  private bid(router: number, lane: number, output: number, to: number, branch?: Branch): boolean {
    const { fabric, wiring } = this.simulation;
    if (to < 0 || !fabric.clearIn(to, SEND_DELAY)) return false;
    const { grants, winner } = this;
    const arbiter = this.arbiter(router, output);
    const rival = winner[output];
    if (rival < 0 || grants.turn(arbiter, wiring.port[lane]) < grants.turn(arbiter, wiring.port[rival])) {
      winner[output] = lane;
      this.prize[output] = to;
      this.winningBranch[output] = branch;
    }
    return true;
  }

  private serve(router: number, output: number): void {
    const { wiring, fabric } = this.simulation;
    const lane = this.winner[output];
    const to = this.prize[output];
    const branch = this.winningBranch[output];
    const flit = branch ? this.takeBranch(lane, branch, to) : this.takeFlit(lane, to);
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

  private takeBranch(lane: number, branch: Branch, to: number): number {
    const branches = this.branches(lane) ?? [];
    const flit = nextFlitOf(this.simulation, lane, branches, branch, to, () => this.pop(lane));
    if (branches.length === 0) this.forking.branches.delete(lane);
    if ((flit & HEAD) === 0) return flit;
    if (this.forked.on) this.announceFork(lane, flit, branch.port, branches);
    if (this.allocated.on)
      this.allocated.with(branch.port, this.simulation.wiring.vcOf(to)).atInput(lane, flit);
    return flit;
  }

  private announceFork(lane: number, head: number, output: number, branches: readonly Branch[]): void {
    const left = branches.filter(({ sent }) => sent === 0);
    if (left.length === 0) return;
    const unserved = left.filter((it) => this.winner[it.port] !== lane || this.winningBranch[it.port] !== it);
    this.forked.with(output, unserved.length).atInput(lane, head);
  }

  private pop(lane: number): number {
    const { buffers, fabric, wiring } = this.simulation;
    this.work.remove(wiring.unit[wiring.router[lane]]);
    this.stored[this.arbiter(wiring.router[lane], wiring.port[lane])]--;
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
      const output = routes.outputOf(lane);
      const ways =
        branches
          ?.filter(({ sent }) => sent === flits.indexOf(flit))
          .map((it) => (it.to < 0 ? it : heldWay(it.port, it.to))) ??
        (held >= 0 ? [heldWay(output, held)] : routes.open(lane, flits.packetOf(flit)));
      const way = ways.find(({ port }) => winners[port] !== lane);
      if (!way) continue;
      const [reason, rival] = obstacleTo(this.simulation, lane, way, winners);
      this.stall.with(reason, way.port, rival).atInput(lane, flit);
    }
  }
}
