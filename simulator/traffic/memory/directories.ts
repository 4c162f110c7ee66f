// Each address has a home, whose directory remembers which core has the word. Forgetting costs only time.
import type { Simulation } from '../../kernel/simulation.ts';
import { type Agent, MemoryEvents, type Message, type Port } from './protocol.ts';
import { type MemorySettings, packetFlitsOf } from './settings.ts';

const PORTS = 2;

export interface Entry {
  /** It stands for the tag. */
  readonly address: number;
  readonly holder: number;
  /** The holder has yet to get the word from memory. */
  readonly fetching: boolean;
}

interface Directory {
  /** The valid ones, by index. */
  readonly entries: Map<number, Entry>;
  /** For a port, in the order that they will get one. */
  readonly waiting: Message[];
  readonly accesses: { readonly message: Message; readonly endsAt: number }[];
}

export class Directories implements Agent {
  readonly state: { at: Directory[]; hits: number; misses: number; merges: number };
  private readonly homes: number;
  /** From a tail's arrival. */
  private readonly accessCycles: number;

  constructor(
    private readonly simulation: Simulation,
    private readonly settings: MemorySettings,
    private readonly port: Port,
  ) {
    const { nodes } = simulation.model.topology;
    const at = nodes.map((): Directory => ({ entries: new Map(), waiting: [], accesses: [] }));
    this.state = simulation.state.add({ at, hits: 0, misses: 0, merges: 0 });
    this.homes = nodes.length;
    this.accessCycles = Math.max(1, settings.lookup - (packetFlitsOf(settings) - 1));
  }

  /** Nothing where there are no directories. */
  homeOf(address: number): number | undefined {
    return this.settings.entries > 0 ? address % this.homes : undefined;
  }

  receive(node: number, message: Message): void {
    const { waiting, accesses } = this.state.at[node];
    const rank = ({ kind, core }: Message): number => (kind === 'update' ? 0 : core === node ? 1 : 2);
    const ending = accesses.filter(({ endsAt }) => endsAt <= this.simulation.cycle).length;
    const place = waiting.findLastIndex((it) => rank(it) <= rank(message)) + 1;
    waiting.splice(place, 0, message);
    if (waiting.length + accesses.length - ending > PORTS)
      this.port.announce(MemoryEvents.conflict, node, message);
  }

  due(node: number): number {
    const { waiting, accesses } = this.state.at[node];
    if (waiting.length > 0 && accesses.length < PORTS) return this.simulation.cycle;
    return accesses.at(0)?.endsAt ?? Infinity;
  }

  step(node: number): void {
    const { waiting, accesses } = this.state.at[node];
    const { cycle } = this.simulation;
    for (const { message } of accesses.splice(0, accesses.findLastIndex((it) => it.endsAt <= cycle) + 1)) {
      if (message.kind === 'update') this.install(node, message, false);
      else this.lookUp(node, message);
    }
    for (const message of waiting.splice(0, PORTS - accesses.length))
      accesses.push({ message, endsAt: cycle + this.accessCycles });
  }

  unanswered(): Message[] {
    return this.state.at
      .flatMap(({ waiting, accesses }) => [...waiting, ...accesses.map(({ message }) => message)])
      .filter(({ kind }) => kind === 'request');
  }

  private indexOf(address: number): number {
    return Math.floor(address / this.homes) % this.settings.entries;
  }

  private lookUp(node: number, message: Message): void {
    const { state, port } = this;
    const entry = state.at[node].entries.get(this.indexOf(message.address));
    if (entry?.address === message.address) {
      state[entry.fetching ? 'merges' : 'hits']++;
      port.announce(entry.fetching ? MemoryEvents.merge : MemoryEvents.hit, node, message, entry.holder);
      return port.send(node, entry.holder, { ...message, kind: entry.fetching ? 'merged' : 'redirect' }, 0);
    }
    state.misses++;
    port.announce(MemoryEvents.miss, node, message);
    this.install(node, message, true);
    port.send(node, this.settings.controller ?? 0, { ...message, kind: 'fetch' }, 0);
  }

  private install(node: number, message: Message, fetching: boolean): void {
    const { entries } = this.state.at[node];
    const { address, core } = message;
    const old = entries.get(this.indexOf(address));
    entries.set(this.indexOf(address), { address, holder: core, fetching });
    if (old && old.address !== address)
      this.port.announce(MemoryEvents.overwrite, node, message, old.address);
  }
}
