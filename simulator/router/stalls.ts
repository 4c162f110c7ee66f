// Emits `flit.stall` by comparing a router's input buffers before and after its cycle, so that the allocators
// carry no code for it.
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, Stall } from '../kernel/events.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { holderOf } from './input-queue.ts';

interface Contender {
  readonly lane: number;
  readonly flit: number;
  readonly held: number;
  readonly hadCredit: boolean;
}

export class StallReporter {
  readonly stall: Emitter;
  private contenders: Contender[] = [];

  constructor(private readonly simulation: Simulation) {
    this.stall = simulation.emitter(CoreEvents.flitStall);
  }

  /** `lanes` are those whose front flit could get further in this cycle. */
  before(lanes: readonly number[]): void {
    const { buffers, fabric } = this.simulation;
    this.contenders = lanes.map((lane) => {
      const held = buffers.held[lane];
      return { lane, flit: buffers.front(lane), held, hadCredit: held >= 0 && fabric.credits[held] > 0 };
    });
  }

  /** `underWay` says whether a lane has been granted a stage that takes several cycles. */
  after(underWay: (lane: number) => boolean): void {
    const { buffers, routes } = this.simulation;
    const left = this.contenders.filter(
      ({ lane, flit }) => !buffers.occupancy[lane] || buffers.front(lane) !== flit,
    );
    for (const it of this.contenders) {
      const { lane, flit, held } = it;
      if (left.includes(it) || buffers.held[lane] !== held || underWay(lane)) continue;
      const reason = held < 0 ? Stall.vc : it.hadCredit ? Stall.switch : Stall.credit;
      const rival = held < 0 ? this.holder(lane) : it.hadCredit ? this.winner(it, left) : this.ahead(it);
      this.stall.with(reason, routes.outputOf(lane), rival).atInput(lane, flit);
    }
  }

  private packetId(flit: number): number {
    return this.simulation.flitFacts(flit).packet.id;
  }

  private holder(lane: number): number {
    const { simulation } = this;
    const { routes, fabric } = simulation;
    const to = routes.firstLane[lane * routes.ways];
    // A tail that left in this very cycle held the lane when allocation ran.
    const released = this.contenders.find(({ held }) => held === to);
    if (released) return this.packetId(released.flit);
    return (
      holderOf(simulation, to)?.id ?? (fabric.credits[to] < simulation.wiring.depth[to] ? this.front(to) : -1)
    );
  }

  private winner({ lane, held }: Contender, left: readonly Contender[]): number {
    const { channel } = this.simulation.wiring;
    const rival =
      left.find((it) => it.held >= 0 && channel[it.held] === channel[held]) ??
      left.find((it) => channel[it.lane] === channel[lane]);
    return rival ? this.packetId(rival.flit) : -1;
  }

  private ahead({ held, flit }: Contender): number {
    const id = this.front(held);
    return id === this.packetId(flit) ? -1 : id;
  }

  private front(lane: number): number {
    const { wiring, bankOf } = this.simulation;
    const router = wiring.router[lane];
    return router < 0 ? -1 : (bankOf[router].input(lane).flits().at(0)?.packet.id ?? -1);
  }
}
