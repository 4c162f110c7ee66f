// Cores replay their scripts, one read at a time, and answer other cores' reads from the words that they keep.
import type { Simulation } from '../../kernel/simulation.ts';
import type { Controller } from './controller.ts';
import type { Directories } from './directories.ts';
import { ADDRESSES, type Agent, MemoryEvents, type Message, type Port } from './protocol.ts';
import type { MemorySettings } from './settings.ts';

/** A core acts on a delivery in the next cycle. */
const REACTION = 1;

export interface Core {
  step: number;
  /** When it goes on with its script; Infinity while it waits for a read, and at the end. */
  resumesAt: number;
  /** `version` is the one that memory had when the core asked. */
  read: { readonly address: number; readonly askedAt: number; readonly version: number } | undefined;
  /** By local location. */
  readonly words: Map<number, { readonly address: number; readonly value: number }>;
  /** Reads that were sent here for a word that it lacks, oldest first. */
  waiting: { readonly message: Message; readonly until: number }[];
}

export class Cores implements Agent {
  readonly state: {
    at: Map<number, Core>;
    running: number;
    endedAt: number;
    reads: number;
    readCycles: number;
    timeouts: number;
  };

  constructor(
    private readonly simulation: Simulation,
    private readonly settings: MemorySettings,
    private readonly port: Port,
    private readonly directories: Directories,
    private readonly controller: Controller,
    nodes: readonly number[],
  ) {
    // Step -1 ends in cycle 0, so that a script is first asked during the run, where it can fail.
    const start = (): Core => ({ step: -1, resumesAt: 0, read: undefined, words: new Map(), waiting: [] });
    const at = new Map(nodes.map((node) => [node, start()]));
    this.state = simulation.state.add({
      at,
      running: nodes.length,
      endedAt: 0,
      reads: 0,
      readCycles: 0,
      timeouts: 0,
    });
  }

  receive(node: number, message: Message): void {
    const core = this.state.at.get(node);
    if (!core) return;
    if (message.kind === 'data') return this.complete(node, core, message);
    if (this.answer(node, core, message)) return;
    core.waiting.push({ message, until: this.simulation.cycle + this.settings.timeout });
    this.port.announce(MemoryEvents.wait, node, message);
  }

  due(node: number): number {
    const core = this.state.at.get(node);
    return core ? Math.min(core.resumesAt, core.waiting.at(0)?.until ?? Infinity) : Infinity;
  }

  step(node: number): void {
    const core = this.state.at.get(node);
    if (!core) return;
    const { cycle } = this.simulation;
    const expired = core.waiting.findLastIndex((it) => it.until <= cycle) + 1;
    for (const { message } of core.waiting.splice(0, expired)) {
      this.state.timeouts++;
      this.port.announce(MemoryEvents.timeout, node, message);
      this.port.send(node, this.controller.node, { ...message, kind: 'fetch' }, 0);
    }
    if (core.step < 0) this.beginStep(node, core, cycle);
    if (core.resumesAt <= cycle) this.ask(node, core);
  }

  unanswered(): Message[] {
    return [...this.state.at.values()].flatMap(({ waiting }) => waiting.map(({ message }) => message));
  }

  /** What the script gives for the core's step; -1 for nothing. */
  private scripted(key: 'compute' | 'read' | 'write', node: number, { step }: Core): number {
    const script = this.settings[key];
    if (!script) return -1;
    const { coordinates, name } = this.simulation.model.topology.nodes[node];
    const value = script({ core: node, coordinates, step });
    if (typeof value === 'number' && Number.isInteger(value) && value < ADDRESSES) return value;
    const found = typeof value === 'number' ? value : 'nothing';
    this.port.fail(
      `In step ${step} of core ${name}, \`${key}\` gives ${found}. It must be a whole number below 2^32`,
    );
    return -1;
  }

  private beginStep(node: number, core: Core, cycle: number): void {
    if (++core.step < this.settings.steps) {
      core.resumesAt = cycle + Math.max(0, this.scripted('compute', node, core));
      return;
    }
    core.resumesAt = Infinity;
    this.state.running--;
    this.state.endedAt = this.simulation.cycle;
  }

  private ask(node: number, core: Core): void {
    const address = this.scripted('read', node, core);
    if (address < 0) return this.endStep(node, core);
    const { controller } = this;
    const home = this.directories.homeOf(address);
    core.read = { address, askedAt: this.simulation.cycle, version: controller.versionOf(address) };
    core.resumesAt = Infinity;
    const kind = home === undefined ? 'fetch' : 'request';
    this.port.send(node, home ?? controller.node, { kind, address, core: node }, 0);
  }

  private endStep(node: number, core: Core): void {
    const address = this.scripted('write', node, core);
    if (address >= 0)
      this.port.send(node, this.controller.node, { kind: 'write', address, core: node }, REACTION);
    this.beginStep(node, core, this.simulation.cycle + REACTION);
  }

  /** Returns whether the core has the word. */
  private answer(node: number, { words }: Core, message: Message): boolean {
    const word = words.get(message.address % this.settings.local_words);
    if (word?.address !== message.address) return false;
    this.port.send(node, message.core, { ...message, kind: 'data', value: word.value }, REACTION);
    return true;
  }

  private complete(node: number, core: Core, message: Message): void {
    const { read } = core;
    const { value } = message;
    if (!read || value === undefined) throw new Error('A core got data that it did not ask for');
    const { address, askedAt, version } = read;
    const time = this.simulation.cycle - askedAt;
    this.check(node, address, version, value);
    this.keep(node, core, address, value);
    core.read = undefined;
    this.state.reads++;
    this.state.readCycles += time;
    core.waiting = core.waiting.filter((it) => !this.answer(node, core, it.message));
    this.port.announce(MemoryEvents.complete, node, message, value, time);
    this.endStep(node, core);
  }

  private keep(node: number, { words }: Core, address: number, value: number): void {
    const location = address % this.settings.local_words;
    const old = words.get(location)?.address ?? address;
    const home = this.directories.homeOf(old);
    words.set(location, { address, value });
    if (this.settings.invalidate && old !== address && home !== undefined)
      this.port.send(node, home, { kind: 'invalidate', address: old, core: node }, REACTION);
  }

  /** A value is right if memory held it at some time during the read. */
  private check(node: number, address: number, since: number, value: number): void {
    const { controller } = this;
    const now = controller.versionOf(address);
    for (let version = since; version <= now; version++)
      if (controller.word(address, version) === value) return;
    const { name } = this.simulation.model.topology.nodes[node];
    this.port.fail(
      `Core ${name} read ${value} from address ${address}, where memory holds ${controller.word(address, now)}. ` +
        'Directories do not keep copies coherent: share only words that are never written',
    );
  }
}
