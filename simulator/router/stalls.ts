// Emits `flit.stall` by comparing input buffers before and after a step, so that the allocators
// carry no code for it.
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, Stall } from '../kernel/events.ts';
import { Kept } from '../kernel/routes.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { holderOf } from '../kernel/waits.ts';

interface Contender {
  readonly lane: number;
  readonly flit: number;
  readonly held: number;
  readonly hadCredit: boolean;
}

export class StallReporter {
  readonly stall: Emitter;
  private contenders: Contender[] = [];
  // The flits that left in this step, by the channel that they took and by the one that they came on.
  private sentOn = new Map<number, Contender>();
  private sentFrom = new Map<number, Contender>();

  constructor(private readonly simulation: Simulation) {
    this.stall = simulation.emitter(CoreEvents.flitStall);
  }

  /** `lanes` are those whose front flit could get further in this cycle. */
  before(lanes: readonly number[]): void {
    const { buffers, fabric } = this.simulation;
    this.contenders = lanes.map((lane) => {
      const held = buffers.held(lane);
      return { lane, flit: buffers.front(lane), held, hadCredit: held >= 0 && fabric.credits(held) > 0 };
    });
  }

  /** `underWay` says whether a lane has been granted a stage that takes several cycles. */
  after(underWay: (lane: number) => boolean): void {
    const { buffers, routes } = this.simulation;
    const moved = ({ lane, flit }: Contender): boolean =>
      buffers.occupancy(lane) === 0 || buffers.front(lane) !== flit;
    const { channel } = this.simulation.wiring;
    const left = this.contenders.filter((it) => it.held >= 0 && moved(it));
    this.sentOn = new Map(left.map((it) => [channel[it.held], it]));
    this.sentFrom = new Map(left.map((it) => [channel[it.lane], it]));
    for (const it of this.contenders) {
      const { lane, flit, held } = it;
      if (moved(it) || buffers.held(lane) !== held || underWay(lane)) continue;
      const reason = held < 0 ? Stall.vc : it.hadCredit ? Stall.switch : Stall.credit;
      const rival = held < 0 ? this.holder(lane) : it.hadCredit ? this.winner(it) : this.ahead(it);
      this.stall.with(reason, routes.outputOf(lane), rival).atInput(lane, flit);
    }
  }

  private packetId(flit: number): number {
    return this.simulation.flitFacts(flit).packet.id;
  }

  private holder(lane: number): number {
    const { simulation } = this;
    const { routes, fabric } = simulation;
    const to = routes.kept[routes.selected(lane) + Kept.FirstLane];
    // A tail that left in this very cycle held the lane when allocation ran.
    const sent = this.sentOn.get(simulation.wiring.channel[to]);
    if (sent?.held === to) return this.packetId(sent.flit);
    return (
      holderOf(simulation, to)?.id ??
      (fabric.credits(to) < simulation.wiring.window[to] ? this.front(to) : -1)
    );
  }

  private winner({ lane, held }: Contender): number {
    const { channel } = this.simulation.wiring;
    const rival = this.sentOn.get(channel[held]) ?? this.sentFrom.get(channel[lane]);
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
