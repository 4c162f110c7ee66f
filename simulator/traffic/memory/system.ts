// Joins the agents to the network. Each node is one source, which its agents share. They take in every packet that
// arrives and send new ones, so no packet waits in the network for another to leave it.
import type { EventType } from '../../kernel/events.ts';
import { freezePacket, type PacketFacts } from '../../kernel/facts.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Block } from '../../parts/part.ts';
import { PacketQueues } from '../packet-queues.ts';
import type { PacketSpec, Workload } from '../traffic.ts';
import { Controller } from './controller.ts';
import { Cores } from './cores.ts';
import { Directories } from './directories.ts';
import { type Agent, type Kind, kinds, type Message, type Port } from './protocol.ts';
import { type memorySettings, packetFlitsOf } from './settings.ts';

/** Ready, valid, last, three bits of next hop and four of type. */
const CONTROL_BITS = 10;

interface Outgoing {
  readonly at: number;
  readonly dst: number;
  readonly message: Message;
}

export class MemorySystem implements Workload, Port {
  readonly nodes: readonly number[];
  readonly directories: Directories;
  readonly controller: Controller;
  readonly cores: Cores;
  private readonly agents: readonly Agent[];
  private readonly receivers: Readonly<Record<Kind, Agent>>;
  /** `outboxes` hold each node's packets to come, soonest first. `carried` is what packets hold, by their tags. */
  private readonly mail: { outboxes: Outgoing[][]; carried: Map<number, Message>; tags: number };
  private readonly waiting: PacketQueues;

  constructor(
    private readonly block: Block<typeof memorySettings>,
    private readonly index: number,
    readonly simulation: Simulation,
  ) {
    const { settings } = block;
    this.nodes = [...simulation.model.topology.nodes.keys()];
    this.mail = simulation.state.add({ outboxes: this.nodes.map(() => []), carried: new Map(), tags: 0 });
    this.waiting = new PacketQueues(simulation, index, this.nodes.length);
    const directories = (this.directories = new Directories(simulation, settings, this));
    const controller = (this.controller = new Controller(simulation, settings, this, (it) =>
      directories.homeOf(it),
    ));
    const cores = (this.cores = new Cores(
      simulation,
      settings,
      this,
      directories,
      controller,
      block.at ?? this.nodes,
    ));
    this.agents = [directories, controller, cores];
    this.receivers = {
      request: directories,
      update: directories,
      fetch: controller,
      write: controller,
      redirect: cores,
      merged: cores,
      data: cores,
    };
  }

  send(src: number, dst: number, message: Message, delay: number): void {
    const outbox = this.mail.outboxes[src];
    const at = this.simulation.cycle + delay;
    outbox.splice(outbox.findLastIndex((it) => it.at <= at) + 1, 0, { at, dst, message });
  }

  announce(type: EventType, node: number, { address, packet }: Message, ...details: number[]): void {
    const emitter = this.simulation.emitter(type);
    if (emitter.on) emitter.with(address, ...details).atSource(node, packet);
  }

  fail(message: string): void {
    this.simulation.monitors.fail('read', message, this.block.place);
  }

  due(node: number): number {
    return this.agents.reduce((due, agent) => Math.min(due, agent.due(node)), this.nextSend(node));
  }

  ready(node: number): boolean {
    for (const agent of this.agents) agent.step(node);
    return this.nextSend(node) <= this.simulation.cycle;
  }

  create(node: number, packet: PacketSpec): void {
    const { mail } = this;
    const [{ dst, message }] = mail.outboxes[node].splice(0, 1);
    packet.dst = dst;
    packet.size = packetFlitsOf(this.block.settings);
    packet.kind = kinds.indexOf(message.kind);
    packet.origin = message.packet?.origin;
    packet.tag = mail.tags++;
    mail.carried.set(packet.tag, message);
    this.waiting.push(node, packet);
  }

  peek(node: number, position: number, packet: PacketSpec): void {
    this.waiting.peek(node, position, packet);
  }

  take(node: number, packet: PacketSpec): void {
    this.waiting.shift(node, packet);
  }

  delivered(packet: PacketFacts, tag: number): void {
    const message = this.unpack(tag);
    this.receivers[message.kind].receive(packet.dst, { ...message, packet: freezePacket(packet) });
    this.simulation.sources.wake(this.index, packet.dst);
  }

  dropped({ id }: PacketFacts, tag: number): void {
    const { kind, address } = this.unpack(tag);
    // A lost update leaves a directory pointing at the same core.
    if (kind !== 'update')
      this.fail(`Packet ${id}, a ${kind} for address ${address}, was lost, and nothing sends it again`);
  }

  owes(origin: number): boolean {
    const unsent = this.mail.outboxes.flat().map(({ message }) => message);
    const held = this.agents.flatMap((agent) => agent.unanswered());
    return [...unsent, ...held].some(({ packet }) => packet?.origin === origin);
  }

  metrics(): Record<string, number | null> {
    const { running, endedAt, reads, readCycles, timeouts } = this.cores.state;
    const { hits, misses, merges } = this.directories.state;
    // Routers, cores and the controller each have an id.
    const idBits = Math.ceil(Math.log2(2 * this.nodes.length + 1));
    return {
      run_time: running === 0 ? endedAt : null,
      reads,
      read_time_mean: reads > 0 ? readCycles / reads : null,
      read_timeouts: timeouts,
      memory_reads: this.controller.state.reads,
      memory_writes: this.controller.state.writes,
      directory_hits: hits,
      directory_misses: misses,
      directory_merges: merges,
      flit_bits: this.block.settings.payload + 2 * idBits + CONTROL_BITS,
    };
  }

  private nextSend(node: number): number {
    return this.mail.outboxes[node].at(0)?.at ?? Infinity;
  }

  private unpack(tag: number): Message {
    const message = this.mail.carried.get(tag);
    if (!message) throw new Error(`No packet has the tag ${tag}`);
    this.mail.carried.delete(tag);
    return message;
  }
}
