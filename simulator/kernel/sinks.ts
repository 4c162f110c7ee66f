import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { HEAD, LivePacket, TAIL } from './packets.ts';
import type { Simulation } from './simulation.ts';

/** Where flits leave the network: at a node, which takes each in the cycle that it arrives, or by being dropped. */
export class Sinks {
  private readonly view: LivePacket;
  private readonly slowReaders: boolean;
  private readonly eject: Emitter;
  private readonly deliver: Emitter;
  private readonly drop: Emitter;

  constructor(private readonly simulation: Simulation) {
    this.view = new LivePacket(simulation.packets, 0);
    this.slowReaders = simulation.sources.workloads.some((workload) => workload.keepsSlot !== undefined);
    this.eject = simulation.emitter(CoreEvents.flitEject);
    this.deliver = simulation.emitter(CoreEvents.packetDeliver);
    this.drop = simulation.emitter(CoreEvents.packetDrop);
  }

  receive(lane: number, flit: number): void {
    const { fabric, guards } = this.simulation;
    if (!(this.slowReaders && !guards && this.keepsSlot(lane, flit))) fabric.release(lane, 0);
    if (!guards?.eject(lane, flit)) this.accept(lane, flit);
  }

  /** The node takes a flit, at once unless a protection has checked it first. */
  readonly accept = (lane: number, flit: number): void => {
    const { flits, packets, statistics, sources, faults, wiring, cycle } = this.simulation;
    const packet = flits.packetOf(flit);
    const tail = (flit & TAIL) !== 0;
    if (faults && !faults.scoreboard.examine(flit, wiring.node[wiring.channel[lane]])) {
      return this.remove(flit, wiring.sender[wiring.channel[lane]], wiring.outputPort(wiring.channel[lane]));
    }
    statistics.ejected(packets.traffic[packet]);
    if ((flit & HEAD) !== 0) statistics.headEjected(packet, wiring.channel[lane]);
    if (tail) packets.deliveredAt[packet] = cycle;
    if (this.eject.on) this.eject.atOutput(lane, flit);
    flits.destroy(flit);
    if (!tail) return;

    this.view.row = packet;
    statistics.delivered(this.view);
    if (this.deliver.on) this.deliver.atOutput(lane, -1, this.view);
    faults?.scoreboard.settle(packet, wiring.sender[wiring.channel[lane]]);
    sources.workloads[packets.traffic[packet]].delivered?.(this.view, packets.tag[packet]);
    packets.release(packet);
  };

  /** Every flit of a dropped packet ends here, the tail last. The caller returns the credits. */
  discard(flit: number, router: number, port: number): void {
    this.simulation.faults?.scoreboard.note(this.simulation.flits.packetOf(flit), 'dropped');
    this.remove(flit, router, port);
  }

  private keepsSlot(lane: number, flit: number): boolean {
    const { flits, packets, sources, wiring } = this.simulation;
    const packet = flits.packetOf(flit);
    if ((flit & TAIL) === 0 || packets.dst[packet] !== wiring.node[wiring.channel[lane]]) return false;
    return sources.workloads[packets.traffic[packet]].keepsSlot?.(packet, lane) ?? false;
  }

  private remove(flit: number, router: number, port: number): void {
    const { flits, packets, statistics, sources, faults } = this.simulation;
    const packet = flits.packetOf(flit);
    flits.destroy(flit);
    if ((flit & TAIL) === 0) return;
    this.view.row = packet;
    statistics.dropped(this.view);
    if (this.drop.on) this.drop.atRouter(router, port, -1, this.view);
    faults?.scoreboard.settle(packet, router);
    sources.workloads[packets.traffic[packet]].dropped?.(this.view, packets.tag[packet]);
    packets.release(packet);
  }
}
