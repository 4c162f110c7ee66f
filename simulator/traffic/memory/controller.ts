// The one way to external memory. It serves accesses in the order of their arrival, on its own clock.
import { RandomStreams } from '../../kernel/random.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { type Agent, MemoryEvents, type Message, type Port } from './protocol.ts';
import type { MemorySettings } from './settings.ts';

/** Flip-flops that a pointer of the asynchronous FIFO passes to reach the other clock. */
const SYNCHRONISER = 2;

interface Access {
  readonly message: Message;
  /** In ticks of the controller's clock. */
  readonly start: number;
}

export class Controller implements Agent {
  readonly node: number;
  /** `versions` counts the writes to each address that has had any. */
  readonly state: {
    queue: Access[];
    freeAt: number;
    versions: Map<number, number>;
    reads: number;
    writes: number;
  };
  private readonly clock: number;
  private readonly baseClock: number;
  private readonly crossing: number;
  private readonly words: RandomStreams;

  constructor(
    private readonly simulation: Simulation,
    private readonly settings: MemorySettings,
    private readonly port: Port,
    /** The node of an address's directory, where there are any. */
    private readonly homeOf: (address: number) => number | undefined,
  ) {
    this.node = settings.controller ?? 0;
    this.state = simulation.state.add({ queue: [], freeAt: 0, versions: new Map(), reads: 0, writes: 0 });
    this.baseClock = simulation.model.network.settings.clock;
    this.clock = settings.memory_clock ?? this.baseClock;
    this.crossing = settings.memory_clock === undefined ? 0 : SYNCHRONISER;
    this.words = new RandomStreams(simulation.seed, 'memory words', 0);
  }

  versionOf(address: number): number {
    return this.state.versions.get(address) ?? 0;
  }

  /** What an address holds after so many writes. */
  word(address: number, version: number): number {
    return Math.floor(this.words.at(version, address) * 2 ** 32);
  }

  receive(_node: number, message: Message): void {
    const { state } = this;
    // A router that has the controller inside hands a tail over as that enters the switch.
    const arrival = this.simulation.cycle + Number(message.input !== undefined);
    const visible = Math.ceil((arrival * this.clock) / this.baseClock) + this.crossing;
    const start = Math.max(visible, state.freeAt);
    state.freeAt = start + this.settings.memory_interval;
    state.queue.push({ message, start });
  }

  due(): number {
    const { queue } = this.state;
    return queue.length > 0 ? this.cycleOf(queue[0].start) : Infinity;
  }

  step(): void {
    while (this.due() <= this.simulation.cycle) {
      const access = this.state.queue.shift();
      if (access) this.serve(access);
    }
  }

  unanswered(): Message[] {
    return this.state.queue.flatMap(({ message }) => (message.kind === 'write' ? [] : message));
  }

  /** The first base cycle at or after a tick. */
  private cycleOf(tick: number): number {
    return Math.ceil((tick * this.baseClock) / this.clock);
  }

  private serve({ message, start }: Access): void {
    const { state, port, node } = this;
    const { address, core } = message;
    const version = this.versionOf(address);
    port.announce(MemoryEvents.access, node, message);
    if (message.kind === 'write') {
      state.writes++;
      state.versions.set(address, version + 1);
      return;
    }
    state.reads++;
    const delay = this.cycleOf(start + this.settings.memory_latency) + this.crossing - this.simulation.cycle;
    port.send(node, core, { ...message, kind: 'data', value: this.word(address, version) }, delay);
    const home = this.homeOf(address);
    if (home !== undefined) port.send(node, home, { ...message, kind: 'update' }, delay);
  }
}
