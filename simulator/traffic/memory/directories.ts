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
  /** For a port, oldest first. */
  readonly waiting: { readonly message: Message; readonly arrivedAt: number }[];
  /** Soonest first. */
  readonly accesses: { readonly message: Message; readonly endsAt: number }[];
  /** When each port that is idle became so, earliest first. */
  readonly idleSince: number[];
  /** The router's input whose turn it is. */
  nextInput: number;
}

/** The lowest gets a port first. */
const enum Rank {
  Change,
  OwnCore,
  Neighbour,
}

function rankOf({ kind, core }: Message, home: number): Rank {
  return kind !== 'request' ? Rank.Change : core === home ? Rank.OwnCore : Rank.Neighbour;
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
    const at = nodes.map((): Directory => ({
      entries: new Map(),
      waiting: [],
      accesses: [],
      idleSince: new Array<number>(PORTS).fill(0),
      nextInput: 0,
    }));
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
    const { cycle } = this.simulation;
    waiting.push({ message, arrivedAt: cycle });
    if (waiting.length + accesses.filter(({ endsAt }) => endsAt > cycle).length > PORTS)
      this.port.announce(MemoryEvents.conflict, node, message);
  }

  due(node: number): number {
    const { waiting, accesses } = this.state.at[node];
    if (waiting.length > 0 && accesses.length < PORTS) return this.simulation.cycle;
    return accesses.at(0)?.endsAt ?? Infinity;
  }

  /** A packet that its router collects is first seen here a cycle later, but has had its port since it arrived. */
  step(node: number): void {
    const directory = this.state.at[node];
    const { waiting, accesses, idleSince } = directory;
    for (;;) {
      if (accesses.length > 0 && accesses[0].endsAt <= this.simulation.cycle) {
        const [{ message, endsAt }] = accesses.splice(0, 1);
        idleSince.push(endsAt);
        this.access(node, message);
      } else if (waiting.length > 0 && idleSince.length > 0) {
        const [{ message, arrivedAt }] = waiting.splice(this.nextInLine(node), 1);
        const [since] = idleSince.splice(0, 1);
        accesses.push({ message, endsAt: Math.max(since, arrivedAt) + this.accessCycles });
        accesses.sort((a, b) => a.endsAt - b.endsAt);
        if (rankOf(message, node) === Rank.Neighbour) directory.nextInput = (message.input ?? 0) + 1;
      } else return;
    }
  }

  unanswered(): Message[] {
    return this.state.at
      .flatMap(({ waiting, accesses }) => [...waiting, ...accesses].map(({ message }) => message))
      .filter(({ kind }) => kind === 'request');
  }

  /** By rank, then by the turn of the input, then by age. */
  private nextInLine(node: number): number {
    const { waiting, nextInput } = this.state.at[node];
    const order = (a: Message, b: Message): number => {
      const [first, second] = [a.input ?? 0, b.input ?? 0];
      const passed = Number(first < nextInput) - Number(second < nextInput);
      return rankOf(a, node) - rankOf(b, node) || (a.kind === 'request' ? passed || first - second : 0);
    };
    return waiting.reduce(
      (best, { message }, it) => (order(message, waiting[best].message) < 0 ? it : best),
      0,
    );
  }

  private access(node: number, message: Message): void {
    if (message.kind === 'request') this.lookUp(node, message);
    else if (message.kind === 'update') this.install(node, message, false);
    else this.invalidate(node, message);
  }

  /** An entry that names another core, or a new fetch, is still true. */
  private invalidate(node: number, message: Message): void {
    const { entries } = this.state.at[node];
    const { address, core } = message;
    const entry = entries.get(this.indexOf(address));
    if (entry?.address !== address || entry.holder !== core || entry.fetching) return;
    entries.delete(this.indexOf(address));
    this.port.announce(MemoryEvents.invalidate, node, message);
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
