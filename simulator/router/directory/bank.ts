// A wormhole router with agents inside it. A packet for one is taken out of its input buffer where another would
// cross the switch, and a packet from one starts in a buffer of the agent's own, so neither uses the node's channels.
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents, defineEvent, Stall } from '../../kernel/events.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Residents, Socket } from '../../traffic/traffic.ts';
import { passing } from '../../kernel/waits.ts';
import { InputQueue } from '../input-queue.ts';
import { route } from '../ways.ts';
import { WormholeBank } from '../wormhole.ts';

export const sockets: readonly Socket[] = ['directory', 'memory'];

export const readyDrop = defineEvent(
  'ready.drop',
  'flit',
  'an input buffer gets so full that it turns its sender off',
);

class SocketBoundInput extends InputQueue {
  constructor(
    simulation: Simulation,
    lane: number,
    private readonly socket: Socket,
  ) {
    super(simulation, lane);
  }

  override wait(): Wait {
    return passing('switch', `its turn at the ${this.socket} port`);
  }
}

export class DirectoryBank extends WormholeBank {
  /** Those of agents that have packets to send. */
  private readonly senders: { sources: number[] };
  // By unit. The directory collects packets at all inputs at once, but the memory has one port.
  /** The lane whose packet has that port, or -1. */
  private readonly atMemory: Int32Array;
  private readonly lastAtMemory: Int32Array;
  /** Of the present cycle: the lanes whose front flit is for an agent, and those that a flit has just filled. */
  private readonly inward: number[] = [];
  private readonly filled: { lane: number; flit: number }[] = [];
  private readonly events: Record<'inject' | 'depart' | 'stall' | 'unready', Emitter>;

  constructor(...args: ConstructorParameters<typeof WormholeBank>) {
    super(...args);
    const { simulation, routers } = this;
    this.senders = simulation.state.add({ sources: [] });
    this.atMemory = simulation.state.int32(routers.length, -1);
    this.lastAtMemory = simulation.state.int32(routers.length, -1);
    this.events = {
      inject: simulation.emitter(CoreEvents.flitInject),
      depart: simulation.emitter(CoreEvents.flitDepart),
      stall: simulation.emitter(CoreEvents.flitStall),
      unready: simulation.emitter(readyDrop),
    };
  }

  adopt(source: number): boolean {
    if (this.socketLane(source) < 0) return false;
    if (!this.senders.sources.includes(source)) this.senders.sources.push(source);
    return true;
  }

  ready(lane: number): boolean {
    return this.simulation.buffers.occupancy(lane) < this.simulation.wiring.window[lane];
  }

  override receive(lane: number, flit: number): void {
    const wasReady = this.events.unready.on && this.ready(lane);
    super.receive(lane, flit);
    if (wasReady && !this.ready(lane)) this.filled.push({ lane, flit });
  }

  override idle(): boolean {
    return super.idle() && this.senders.sources.length === 0;
  }

  override step(): void {
    const { senders, inward, filled } = this;
    if (senders.sources.length > 0) senders.sources = senders.sources.filter((source) => !this.admit(source));
    super.step();
    if (inward.length > 0) this.collect(inward.splice(0));
    if (filled.length === 0) return;
    for (const { lane, flit } of filled.splice(0))
      if (!this.ready(lane)) this.events.unready.atInput(lane, flit);
  }

  override input(lane: number): Queue {
    const socket = this.simulation.buffers.occupancy(lane) > 0 && this.socketAhead(lane);
    return socket ? new SocketBoundInput(this.simulation, lane, socket) : super.input(lane);
  }

  override furtherQueues(router: number): Queue[] {
    const { wiring } = this.simulation;
    return sockets.map((_, socket) => this.input(wiring.socketLane(router, socket)));
  }

  protected override prepare(unit: number, lane: number, input: number): boolean {
    const { simulation } = this;
    const { buffers, routes, sources } = simulation;
    if (!sources.hasResidents || buffers.held(lane) >= 0) return super.prepare(unit, lane, input);
    if (routes.outputOf(lane) < 0 && !route(simulation, lane, buffers.front(lane))) return false;
    if (!this.socketAhead(lane)) return super.prepare(unit, lane, input);
    this.inward.push(lane);
    return false;
  }

  /** The buffer that a source sends into; -1 for one that is not an agent. */
  private socketLane(source: number): number {
    const { sources, wiring, model } = this.simulation;
    const socket = sources.workloads[sources.traffic[source]].residents?.sender(sources.local(source));
    const [{ router }] = model.topology.nodes[sources.node[source]].injects;
    return socket ? wiring.socketLane(router, sockets.indexOf(socket)) : -1;
  }

  /** Moves an agent's packets into its buffer while they fit. Returns whether all did. */
  private admit(source: number): boolean {
    const { sources, packets, flits, buffers, wiring, cycle } = this.simulation;
    const { inject } = this.events;
    const lane = this.socketLane(source);
    while (sources.backlog(source) > 0) {
      const { size } = sources.peek(source, 0);
      if (buffers.occupancy(lane) + size > wiring.depth[lane]) return false;
      const packet = sources.take(source);
      packets.injectedAt[packet] = cycle;
      for (let index = 0; index < size; index++) {
        const flit = flits.create(packet, index, size);
        if (inject.on) inject.atInput(lane, flit);
        super.receive(lane, flit);
      }
    }
    return true;
  }

  private residentsOf(packet: number): Residents | undefined {
    return this.simulation.sources.workloads[this.simulation.packets.traffic[packet]].residents;
  }

  /** The channel that the routed packet at the front of a lane would take. */
  private channelAhead(lane: number): number {
    const { wiring, routes } = this.simulation;
    return wiring.firstOutput[wiring.router[lane]] + routes.outputOf(lane);
  }

  /** The agent here that the front flit is for. A failed router's agents are cut off, as its node is. */
  private socketAhead(lane: number): Socket | undefined {
    const { wiring, routes, buffers, flits, packets, faults } = this.simulation;
    if (routes.outputOf(lane) < 0 || buffers.held(lane) >= 0) return undefined;
    const channel = this.channelAhead(lane);
    if (wiring.node[channel] < 0) return undefined;
    const flit = buffers.front(lane);
    if (faults?.outages.isDown(channel) && flits.indexOf(flit) === 0) return undefined;
    const packet = flits.packetOf(flit);
    return this.residentsOf(packet)?.receiver(packets.kind[packet]);
  }

  /** `lanes` are in ascending order. */
  private collect(lanes: readonly number[]): void {
    const { atMemory, lastAtMemory } = this;
    const { wiring, buffers, routes, packets, flits } = this.simulation;
    const { stall } = this.events;
    const unitOf = (lane: number): number => wiring.unit[wiring.router[lane]];
    const toMemory = lanes.filter((lane) => this.socketAhead(lane) === 'memory');
    for (const lane of [...toMemory.filter((it) => it > lastAtMemory[unitOf(it)]), ...toMemory]) {
      if (atMemory[unitOf(lane)] < 0) atMemory[unitOf(lane)] = lastAtMemory[unitOf(lane)] = lane;
    }
    const losers = toMemory.filter((lane) => atMemory[unitOf(lane)] !== lane);
    for (const lane of stall.on ? losers : []) {
      const winner = atMemory[unitOf(lane)];
      const rival = buffers.occupancy(winner) > 0 ? packets.id[flits.packetOf(buffers.front(winner))] : -1;
      stall.with(Stall.switch, routes.outputOf(lane), rival).atInput(lane, buffers.front(lane));
    }
    for (const lane of lanes) if (!losers.includes(lane)) this.absorb(unitOf(lane), lane);
  }

  private absorb(unit: number, lane: number): void {
    const { wiring, buffers, fabric, routes, flits, packets, sinks } = this.simulation;
    const { depart } = this.events;
    const exit = wiring.firstLane[this.channelAhead(lane)];
    const flit = buffers.pop(lane);
    this.work.remove(unit);
    fabric.release(lane, 0);
    if (this.grant.on) this.announceGrant(lane, flit, exit);
    if (depart.on) depart.atOutput(exit, flit);
    if ((flit & TAIL) !== 0) {
      const packet = flits.packetOf(flit);
      this.residentsOf(packet)?.collected(packets.tag[packet], wiring.port[lane]);
      routes.forget(lane);
      if (this.atMemory[unit] === lane) this.atMemory[unit] = -1;
    }
    sinks.accept(exit, flit);
  }
}
