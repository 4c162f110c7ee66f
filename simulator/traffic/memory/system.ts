// Joins the agents to the network. Each is a source: first the cores, then the directories, then the controller. They
// take in every packet that arrives and send new ones, so no packet waits in the network for another to leave it.
import { freezePacket, type PacketFacts } from '../../kernel/facts.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Block } from '../../parts/part.ts';
import { PacketQueues } from '../packet-queues.ts';
import type { PacketSpec, Residents, Socket, Workload } from '../traffic.ts';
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

export const roles = ['core', 'directory', 'memory'] as const;
type Role = (typeof roles)[number];

const receivers: Readonly<Record<Kind, Role>> = {
  request: 'directory',
  update: 'directory',
  invalidate: 'directory',
  fetch: 'memory',
  write: 'memory',
  redirect: 'core',
  merged: 'core',
  data: 'core',
};

export class MemorySystem implements Workload {
  readonly nodes: readonly number[];
  readonly directories: Directories;
  readonly controller: Controller;
  readonly cores: Cores;
  readonly residents: Residents;
  private readonly agents: Readonly<Record<Role, Agent>>;
  /** The nodes of the network. */
  private readonly count: number;
  /** `outboxes` hold each source's packets to come, soonest first. `carried` is what packets hold, by their tags. */
  private readonly mail: { outboxes: Outgoing[][]; carried: Map<number, Message>; tags: number };
  private readonly waiting: PacketQueues;

  constructor(
    private readonly block: Block<typeof memorySettings>,
    private readonly index: number,
    readonly simulation: Simulation,
  ) {
    const { settings } = block;
    const all = [...simulation.model.topology.nodes.keys()];
    const directories = new Directories(simulation, settings, this.portOf('directory'));
    const controller = new Controller(simulation, settings, this.portOf('memory'), (it) =>
      directories.homeOf(it),
    );
    this.cores = new Cores(
      simulation,
      settings,
      this.portOf('core'),
      directories,
      controller,
      block.at ?? all,
    );
    this.directories = directories;
    this.controller = controller;
    this.agents = { core: this.cores, directory: directories, memory: controller };
    this.count = all.length;
    this.nodes = [...all, ...all, controller.node];
    this.mail = simulation.state.add({ outboxes: this.nodes.map(() => []), carried: new Map(), tags: 0 });
    this.waiting = new PacketQueues(simulation, index, this.nodes.length);
    const socketOf = (role: Role): Socket | undefined => (role === 'core' ? undefined : role);
    this.residents = {
      sender: (source) => socketOf(this.roleOf(source)),
      receiver: (kind) => socketOf(receivers[kinds[kind]]),
      collected: (tag, input) => void this.mail.carried.set(tag, { ...this.unpack(tag), input }),
    };
  }

  roleOf(source: number): Role {
    return roles[Math.floor(source / this.count)];
  }

  due(source: number): number {
    return Math.min(this.agents[this.roleOf(source)].due(this.nodes[source]), this.nextSend(source));
  }

  ready(source: number): boolean {
    this.agents[this.roleOf(source)].step(this.nodes[source]);
    return this.nextSend(source) <= this.simulation.cycle;
  }

  create(source: number, packet: PacketSpec): void {
    const { mail } = this;
    const [{ dst, message }] = mail.outboxes[source].splice(0, 1);
    packet.dst = dst;
    packet.size = packetFlitsOf(this.block.settings);
    packet.kind = kinds.indexOf(message.kind);
    packet.origin = message.packet?.origin;
    packet.tag = mail.tags++;
    mail.carried.set(packet.tag, message);
    this.waiting.push(source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.waiting.peek(source, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.waiting.shift(source, packet);
  }

  delivered(packet: PacketFacts, tag: number): void {
    const message = this.unpack(tag);
    const role = receivers[message.kind];
    this.agents[role].receive(packet.dst, { ...message, packet: freezePacket(packet) });
    this.simulation.sources.wake(this.index, this.sourceOf(role, packet.dst));
  }

  dropped({ id }: PacketFacts, tag: number): void {
    const { kind, address } = this.unpack(tag);
    // A directory that is out of date costs only time.
    if (kind !== 'update' && kind !== 'invalidate')
      this.fail(`Packet ${id}, a ${kind} for address ${address}, was lost, and nothing sends it again`);
  }

  owes(origin: number): boolean {
    const unsent = this.mail.outboxes.flat().map(({ message }) => message);
    const held = Object.values(this.agents).flatMap((agent) => agent.unanswered());
    return [...unsent, ...held].some(({ packet }) => packet?.origin === origin);
  }

  metrics(): Record<string, number | null> {
    const { running, endedAt, reads, readCycles, timeouts } = this.cores.state;
    const { hits, misses, merges } = this.directories.state;
    // Each agent has an id.
    const idBits = Math.ceil(Math.log2(this.nodes.length));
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

  private sourceOf(role: Role, node: number): number {
    return roles.indexOf(role) * this.count + (role === 'memory' ? 0 : node);
  }

  private portOf(role: Role): Port {
    const { simulation } = this;
    return {
      send: (src, dst, message, delay) => {
        const outbox = this.mail.outboxes[this.sourceOf(role, src)];
        const at = simulation.cycle + delay;
        outbox.splice(outbox.findLastIndex((it) => it.at <= at) + 1, 0, { at, dst, message });
      },
      announce: (type, node, { address, packet }, ...details) => {
        const emitter = simulation.emitter(type);
        if (emitter.on) emitter.with(address, ...details).atSource(node, packet);
      },
      fail: (message) => this.fail(message),
    };
  }

  private fail(message: string): void {
    this.simulation.monitors.fail('read', message, this.block.place);
  }

  private nextSend(source: number): number {
    return this.mail.outboxes[source].at(0)?.at ?? Infinity;
  }

  private unpack(tag: number): Message {
    const message = this.mail.carried.get(tag);
    if (!message) throw new Error(`No packet has the tag ${tag}`);
    this.mail.carried.delete(tag);
    return message;
  }
}
