// One task: a source at its initiator for reads and writes, and one at its target for completions.
import type { EventType } from '../../kernel/events.ts';
import type { PacketFacts } from '../../kernel/facts.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Block } from '../../parts/part.ts';
import { PacketQueues } from '../packet-queues.ts';
import type { Access, PacketSpec, Workload } from '../traffic.ts';
import { CompletionBuffer, type Read } from './completion-buffer.ts';
import { TaskGraph } from './graph.ts';
import { Script } from './script.ts';
import { Kind, kinds, type Settings, type settings, TaskEvents } from './settings.ts';

export const INITIATOR = 0;
const TARGET = 1;
/** A third queue, after the sources' own: words that the memory has yet to yield. */
const MEMORY = 2;

class Progress {
  /** Runs. */
  finished = 0;
  running = false;
  /** Of the present or last run. */
  startedAt = -1;
  finishedAt = -1;
  missed = false;
  writesUnderWay = 0;
  nextRequestAt = 0;
  nextReadAt = 0;
}

/** Whether a packet of this kind is over once it has arrived. */
function isPosted(kind: number): boolean {
  return kind === Kind.Write || kind === Kind.Stray;
}

/** The tag of a posted packet is its address; that of a read or completion, its number in the completion buffer. */
export class Task implements Workload {
  readonly nodes: readonly number[];
  readonly initiator: number;
  readonly settings: Settings;
  readonly graph: TaskGraph;
  readonly number: number;
  readonly progress: Progress;
  readonly script: Script;
  readonly completions: CompletionBuffer;
  private readonly target: number;
  private readonly queues: PacketQueues;

  constructor(
    { at = [], to = [], name, settings: values }: Block<typeof settings>,
    private readonly index: number,
    readonly simulation: Simulation,
  ) {
    this.nodes = [this.initiator, this.target] = [at[0], to[0]];
    this.settings = values;
    this.graph = TaskGraph.of(simulation);
    this.number = this.graph.add(this, name);
    this.progress = simulation.state.add(new Progress());
    this.script = new Script(simulation, values);
    this.completions = new CompletionBuffer(simulation, values.completion_buffer);
    this.queues = new PacketQueues(simulation, index, MEMORY + 1);
  }

  due(source: number): number {
    if (source === TARGET) return this.queues.frontTime(MEMORY);
    if (this.progress.running) return Math.min(this.requestDue(), this.missDue());
    return this.graph.mayStart(this) ? this.settings.start : Infinity;
  }

  /** The initiator is also due when the task may start, and when it misses its deadline. */
  ready(source: number): boolean {
    const { progress, graph } = this;
    const { cycle } = this.simulation;
    if (source === TARGET) return true;
    if (!progress.running) graph.nextOn(this.initiator, cycle)?.start();
    if (!progress.running) return false;
    if (this.missDue() <= cycle) this.miss();
    return this.requestDue() <= cycle;
  }

  create(source: number, packet: PacketSpec): void {
    if (source === INITIATOR) this.request(packet);
    else this.yieldWord(packet);
    packet.size = 1;
    this.queues.push(source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.queues.peek(source, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.queues.shift(source, packet);
    if (source === TARGET) return void this.graph.memoryBacklog[this.target]--;
    this.progress.nextRequestAt = this.simulation.cycle + 1;
    this.wake();
  }

  access(kind: number, tag: number): Access {
    if (kind === Kind.Write) return { command: 'write', address: tag, words: 1 };
    if (kind === Kind.Stray) return { command: 'completion', address: tag, words: 1 };
    const { read, index } = this.completions.find(tag);
    const entry = tag % this.settings.completion_buffer;
    return kind === Kind.Read
      ? { command: 'read', address: read.address, words: read.words, entry }
      : { command: 'completion', address: read.address + index, words: 1, entry };
  }

  accepts(kind: number): boolean {
    return kind >= Kind.Completion || this.graph.memoryBacklog[this.target] === 0;
  }

  delivered(packet: PacketFacts, tag: number): void {
    if (packet.kind === Kind.Read) return this.serve(packet, tag);
    if (packet.kind === Kind.Write) this.graph.latencies.add(packet.deliveredAt - packet.injectedAt);
    this.settle(packet.kind, tag);
  }

  owes(origin: number): boolean {
    return this.queues.holds(origin);
  }

  /** Nothing is sent again. The task goes on without the words that are lost. */
  dropped({ kind }: PacketFacts, tag: number): void {
    if (!isPosted(kind)) this.completions.find(tag).read.lost = true;
    this.settle(kind, tag);
  }

  jointMetrics(): Record<string, number | null> {
    return this.graph.metrics();
  }

  private requestDue(): number {
    const { script, progress } = this;
    if (script.done || this.queues.length(INITIATOR) > 0) return Infinity;
    if (script.reads === 0) return progress.nextRequestAt;
    if (!this.completions.hasRoom(script.reads)) return Infinity;
    return Math.max(progress.nextRequestAt, progress.nextReadAt);
  }

  private missDue(): number {
    const { missed, startedAt } = this.progress;
    return missed ? Infinity : startedAt + (this.settings.deadline ?? Infinity) + 1;
  }

  private start(): void {
    Object.assign(this.progress, { running: true, missed: false, startedAt: this.simulation.cycle });
    this.graph.running[this.initiator] = 1;
    this.script.rewind();
    this.announce(TaskEvents.start);
    if (this.script.done) this.finish();
    else this.wake();
  }

  private miss(): void {
    this.progress.missed = true;
    this.graph.counts.missed++;
    this.announce(TaskEvents.miss);
  }

  private finish(): void {
    const { progress, graph } = this;
    const { cycle } = this.simulation;
    if (this.missDue() <= cycle) this.miss();
    progress.running = false;
    progress.finished++;
    progress.finishedAt = graph.counts.endedAt = cycle;
    graph.counts.finished++;
    graph.running[this.initiator] = 0;
    this.announce(TaskEvents.finish, cycle - progress.startedAt);
    for (const task of graph.tasks) task.wake();
  }

  private request(packet: PacketSpec): void {
    const { script, progress } = this;
    const { reads } = script;
    const address = this.settings.address + script.issued;
    packet.dst = this.target;
    packet.kind = kinds.indexOf(script.next);
    packet.tag = reads > 0 ? this.completions.claim(address, reads) : address;
    if (reads > 0) progress.nextReadAt = this.simulation.cycle + reads;
    else progress.writesUnderWay++;
    script.advance();
  }

  /** The memory yields a word in each cycle, once it has done with earlier reads. */
  private serve(request: PacketFacts, tag: number): void {
    const { graph, target, simulation } = this;
    const { read } = this.completions.find(tag);
    const first = Math.max(simulation.cycle, graph.memoryFreeAt[target]);
    read.sentAt = request.injectedAt;
    graph.memoryFreeAt[target] = first + read.words;
    graph.memoryBacklog[target] += read.words;
    const { origin } = request;
    const word = {
      origin,
      dst: this.initiator,
      size: 1,
      kind: Kind.Completion,
      firstVc: 0,
      lastVc: 0,
      subnet: -1,
    };
    for (let i = 0; i < read.words; i++)
      this.queues.push(MEMORY, { ...word, createdAt: first + i, tag: tag + i });
    simulation.sources.wake(this.index, TARGET);
  }

  private yieldWord(packet: PacketSpec): void {
    const { firstVc, lastVc, subnet } = packet;
    this.queues.shift(MEMORY, packet);
    Object.assign(packet, { firstVc, lastVc, subnet });
  }

  /** A packet's words are no longer awaited. */
  private settle(kind: number, tag: number): void {
    const { progress, completions } = this;
    if (isPosted(kind)) progress.writesUnderWay--;
    else {
      const { read, index } = completions.find(tag);
      read.arrived.fill(true, index, kind === Kind.Read ? read.words : index + 1);
      completions.drain((it) => this.handOver(it));
    }
    if (this.script.done && progress.writesUnderWay + completions.occupancy === 0) this.finish();
    else this.wake();
  }

  private handOver({ address, sentAt, lost }: Read): void {
    if (lost) return;
    const latency = this.simulation.cycle - sentAt;
    this.graph.latencies.add(latency);
    this.announce(TaskEvents.read, address, latency);
  }

  private wake(): void {
    this.simulation.sources.wake(this.index, INITIATOR);
  }

  private announce(type: EventType, ...details: number[]): void {
    const emitter = this.simulation.emitter(type);
    if (emitter.on) emitter.with(this.number, ...details).atSource(this.initiator);
  }
}
