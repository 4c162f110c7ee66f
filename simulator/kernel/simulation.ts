import { Ledger } from '../meter/ledger.ts';
import type { Model, Trigger } from '../model.ts';
import type { Result } from '../result.ts';
import type { RouterBank, RouterBlock, RouterPart } from '../router/router.ts';
import { InputBuffers } from './buffers.ts';
import { Emitter, type Listener } from './bus.ts';
import { clocked, DomainFabric } from './domains.ts';
import { CoreEvents, type EventType } from './events.ts';
import { Fabric } from './fabric.ts';
import type { FlitFacts, PacketFacts } from './facts.ts';
import { Faults } from './faults.ts';
import { Guards } from './guards.ts';
import { Injectors } from './injectors.ts';
import type { Instrument } from './instrument.ts';
import { type Measuring, metricsOf } from './measuring.ts';
import { createLanes, createSenders } from './lanes.ts';
import { Monitors } from './monitors.ts';
import { FlitTable, LiveFlit, LivePacket, PacketTable } from './packets.ts';
import { Payloads } from './payloads.ts';
import { Routes } from './routes.ts';
import { Schedule } from './schedule.ts';
import { Sinks } from './sinks.ts';
import { Sources } from './sources.ts';
import { type Snapshot, State } from './state.ts';
import { Statistics } from './statistics.ts';
import { judge } from './verdict.ts';
import { type Wiring, wiringOf } from './wiring.ts';

/** One run of a model. Batch runs and the debugger take the same path through it. */
export class Simulation {
  readonly state = new State();
  readonly seed: number;
  readonly wiring: Wiring;
  /** The records of each lane's two ends, laid out by `Sender` and `Lane`. */
  readonly senders: Int32Array;
  readonly lanes: Int32Array;
  readonly packets: PacketTable;
  readonly flits: FlitTable;
  readonly fabric: Fabric;
  readonly buffers: InputBuffers;
  readonly routes: Routes;
  readonly banks: readonly RouterBank[];
  /** By router. */
  readonly bankOf: readonly RouterBank[];
  /** Where there is only one. */
  readonly soleBank: RouterBank | undefined;
  readonly statistics: Statistics;
  readonly sources: Sources;
  readonly injectors: Injectors;
  readonly sinks: Sinks;
  /** Only where the file has a fault. */
  readonly faults: Faults | undefined;
  /** Only where the file has a protection. */
  readonly guards: Guards | undefined;
  readonly instruments: readonly Instrument[];
  readonly energy: Ledger;
  readonly monitors: Monitors;
  readonly schedule: Schedule;

  private readonly clock = this.state.add({ cycle: -1 });
  private readonly emitters = new Map<EventType, Emitter>();
  private readonly clockedBanks: Pick<RouterBank, 'step'>[] = [];
  private readonly cycleEnd: Emitter;
  private interrupted = false;
  private payloadStore: Payloads | undefined;

  constructor(readonly model: Model) {
    this.seed = model.run.settings.seed;
    this.wiring = wiringOf(model);
    this.senders = createSenders(this.state, this.wiring);
    this.lanes = createLanes(this.state, this.wiring);
    this.packets = this.state.add(new PacketTable());
    this.flits = this.state.add(new FlitTable());
    this.fabric = this.wiring.period.some((period) => period > 1) ? new DomainFabric(this) : new Fabric(this);
    this.buffers = new InputBuffers(this);
    this.routes = new Routes(this);
    const members = new Map<RouterBlock | RouterPart, number[]>();
    model.routers.forEach((block, router) => {
      const key = block.part.oneBank ? block.part : block;
      if (!members.get(key)?.push(router)) members.set(key, [router]);
    });
    const bankOf = new Array<RouterBank>(model.routers.length);
    this.banks = Array.from(members.values(), (routers) => {
      const block = model.routers[routers[0]];
      const bank = block.part.create(block, routers, this);
      for (const router of routers) bankOf[router] = bank;
      this.clockedBanks.push(clocked(bank, this.wiring.period[routers[0]], this));
      return bank;
    });
    this.bankOf = bankOf;
    this.soleBank = this.banks.length === 1 ? this.banks[0] : undefined;
    this.statistics = new Statistics(this);
    this.sources = new Sources(this);
    this.injectors = new Injectors(this);
    this.sinks = new Sinks(this);
    this.faults = model.instruments.some(({ part }) => part.keyword === 'fault')
      ? new Faults(this)
      : undefined;
    this.guards = model.instruments.some(({ part }) => part.keyword === 'protection')
      ? new Guards(this)
      : undefined;
    this.instruments = model.instruments.map((block) => block.part.create(block, this));
    this.energy = new Ledger(this);
    this.monitors = new Monitors(this);
    this.schedule = new Schedule(this);
    this.cycleEnd = this.emitter(CoreEvents.cycle);
  }

  /** The cycle being simulated, or between cycles the last one that was. It is -1 at first. */
  get cycle(): number {
    return this.clock.cycle;
  }

  get carriesData(): boolean {
    return this.payloadStore !== undefined;
  }

  /** Only where some part has called `requireData`. */
  get payloads(): Payloads {
    if (!this.payloadStore) throw new Error('No part asked for flits to carry data');
    return this.payloadStore;
  }

  /** Has flits carry bits. A part calls it while it is being created. */
  requireData(): void {
    this.payloadStore ??= new Payloads(this);
  }

  get finished(): boolean {
    return this.schedule.progress.phase === 'finished';
  }

  /** Simulates the next cycle in which anything happens, or `last` if that comes first. */
  readonly advance = (last: number): void => {
    const { clock } = this;
    if (clock.cycle >= last || this.finished) return;
    clock.cycle = this.empty() ? Math.max(clock.cycle + 1, this.nextDue(last)) : clock.cycle + 1;
    this.simulateCycle();
  };

  /** Simulates up to and including cycle `last`, unless the run ends or a listener interrupts it first. */
  runUntil(last: number): void {
    this.interrupted = false;
    while (this.cycle < last && !this.finished && !this.interrupted) this.advance(last);
  }

  /** Has `runUntil` return when the present cycle ends. */
  interrupt(): void {
    this.interrupted = true;
  }

  step(): void {
    this.advance(this.cycle + 1);
  }

  /** Runs to the end, if it is not there yet. */
  result(): Result {
    while (!this.finished) this.runUntil(Infinity);
    return judge(this);
  }

  save(): Snapshot {
    return this.state.save();
  }

  restore(snapshot: Snapshot): void {
    this.state.restore(snapshot);
  }

  emitter(type: EventType): Emitter {
    const emitter = this.emitters.get(type) ?? new Emitter(type, this);
    this.emitters.set(type, emitter);
    return emitter;
  }

  /** Calls `listener` in the middle of each cycle in which the trigger holds. Returns the function that stops it. */
  watch({ event: type, routers, links, traffic, when }: Trigger, listener: Listener): () => void {
    const emitter = this.emitter(type);
    const scope = { simulation: this, event: emitter };
    return emitter.listen((event) => {
      if (routers && !(event.router >= 0 && routers[event.router])) return;
      if (links && !(event.link >= 0 && links[event.link])) return;
      if (traffic !== undefined && event.packet?.traffic !== traffic) return;
      if (!when || when(scope)) listener(event);
    });
  }

  flitFacts(flit: number): FlitFacts {
    return new LiveFlit(this.flits, this.packets, flit);
  }

  packetFacts(row: number): PacketFacts {
    return new LivePacket(this.packets, row);
  }

  runningParts(): Measuring[] {
    return [
      ...this.banks,
      ...this.sources.workloads,
      ...this.instruments,
      ...(this.faults ? [this.faults] : []),
    ];
  }

  metrics(): Record<string, number | null> {
    return metricsOf(this.runningParts());
  }

  private empty(): boolean {
    if (!this.fabric.idle() || !this.injectors.idle() || this.cycleEnd.on) return false;
    return this.banks.every((bank) => bank.idle());
  }

  /** The next cycle in which anything happens to an empty network. */
  private nextDue(last: number): number {
    let due = Math.min(this.sources.due, this.schedule.due);
    for (const instrument of this.instruments) due = Math.min(due, instrument.due?.() ?? Infinity);
    // With no traffic to come and no window to wait for, the next cycle ends the run.
    return this.sources.due === Infinity && this.schedule.due === Infinity ? 0 : Math.min(due, last);
  }

  private readonly simulateCycle = (): void => {
    for (const instrument of this.instruments) instrument.step?.();
    this.fabric.deliver();
    this.sources.step();
    this.injectors.step();
    this.routes.observe();
    for (const bank of this.clockedBanks) bank.step();
    this.fabric.announceDepartures();
    if (this.cycleEnd.on) this.cycleEnd.atRouter(-1, -1, -1);
    if (this.monitors.halted) this.schedule.finish();
    this.schedule.step();
  };
}
