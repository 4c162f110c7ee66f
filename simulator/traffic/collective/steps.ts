// Traffic in steps. In each step every source sends the same fixed list of values.
import { field, type Fields, Types } from '../../inspect/values.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { defineEvent } from '../../kernel/events.ts';
import type { PacketFacts } from '../../kernel/facts.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { limits } from '../../limits.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { integer, optional, setting, type ValuesOf } from '../../parts/settings.ts';
import { address, checkDelivery, deliverySettings } from '../delivery.ts';
import { checkResources } from '../resources.ts';
import { packetFlits } from '../sizes.ts';
import { classSettings, type Multicasts, type PacketSpec, type Tree, type Workload } from '../traffic.ts';

const step = { type: Types.count, doc: 'The number of the step, from 0.' };
const stepComplete = defineEvent('step.complete', 'packet', 'the last packet of a step leaves the network', {
  step,
  time: { type: Types.cycles, doc: 'Cycles since the step began.' },
});
const stepOverrun = defineEvent(
  'step.overrun',
  'nothing',
  "a step's deadline passes before all its values have arrived",
  {
    step,
    missing: { type: Types.count, doc: 'The deliveries that are still to come.' },
  },
);

export const stepSettings = {
  ...deliverySettings,
  packet: setting(packetFlits, 1, 'Flits in each packet.'),
  interval: setting(integer('cycles', 0, 1e9), 1, "From one of a node's values to its next."),
  steps: setting(integer('count', 1, 1e6), 1, 'How often it is all sent.'),
  period: optional(integer('cycles', 1, 1e9), 'one step', 'From the start of one step to that of the next.'),
  deadline: {
    ...optional(
      integer('cycles', 1, 1e9),
      'the period',
      'By when, from its start, all values of a step must have arrived.',
    ),
    breakOn: stepOverrun,
  },
  ...classSettings,
};

type Settings = ValuesOf<typeof stepSettings>;

export interface PlannedPacket {
  /** Which of its source's values it carries. */
  readonly value: number;
  readonly destinations: readonly number[];
  readonly kind?: number;
  readonly subnet?: number;
  readonly tree?: Tree;
}

/** What a source sends in each step, in the order of the values. */
export interface Plan {
  readonly node: number;
  readonly length: number;
  /** The destinations of all its packets, counted. */
  readonly deliveries: number;
  readonly trees: readonly Tree[];
  packet(index: number): PlannedPacket;
}

export class Steps implements Workload {
  /** With a deadline, one more source keeps the time, and sends nothing. */
  readonly nodes: readonly number[];
  readonly multicasts: Multicasts = {
    trees: (source) => this.plans.at(source)?.trees ?? [],
    treeOf: (source, sequence) => this.plans[source].packet(sequence % this.plans[source].length).tree,
  };
  private readonly deadline: number;
  private readonly period: number;
  private readonly deliveries: number;
  // By source.
  private readonly created: Float64Array;
  private readonly taken: Float64Array;
  /** By step: its deliveries so far. */
  private readonly arrived: Float64Array;
  /** `judged` is the first step that may yet overrun. */
  private readonly progress: { judged: number; complete: number; late: number; longest: number };
  private readonly completed: Emitter;
  private readonly overrun: Emitter;

  constructor(
    private readonly simulation: Simulation,
    private readonly index: number,
    private readonly settings: Settings,
    private readonly plans: readonly Plan[],
  ) {
    const { state } = simulation;
    this.period = settings.period ?? 0;
    this.deadline = settings.deadline ?? settings.period ?? Infinity;
    this.deliveries = plans.reduce((sum, plan) => sum + plan.deliveries, 0);
    const senders = plans.map(({ node }) => node);
    this.nodes = this.deadline < Infinity && this.deliveries > 0 ? [...senders, senders[0]] : senders;
    this.created = state.float64(plans.length);
    this.taken = state.float64(plans.length);
    this.arrived = state.float64(settings.steps);
    const complete = this.deliveries > 0 ? 0 : settings.steps;
    this.progress = state.add({ judged: complete, complete, late: 0, longest: 0 });
    this.completed = simulation.emitter(stepComplete);
    this.overrun = simulation.emitter(stepOverrun);
  }

  /** The cycle by which the oldest step that is neither complete nor late must be complete. */
  get nextDeadline(): number {
    const { judged } = this.progress;
    return judged < this.settings.steps ? judged * this.period + this.deadline : Infinity;
  }

  get slack(): number | null {
    return this.nextDeadline < Infinity ? this.nextDeadline - this.simulation.cycle : null;
  }

  due(source: number, created: number): number {
    if (source === this.plans.length) return this.nextDeadline;
    return created < this.settings.steps * this.plans[source].length
      ? this.timeOf(source, created)
      : Infinity;
  }

  ready(source: number): boolean {
    if (source < this.plans.length) return true;
    const step = this.progress.judged++;
    this.progress.late++;
    this.skipComplete();
    if (this.overrun.on) this.overrun.with(step, this.deliveries - this.arrived[step]).atRouter(-1, -1, -1);
    return false;
  }

  create(source: number, packet: PacketSpec): void {
    this.describe(source, this.created[source]++, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.describe(source, this.taken[source] + position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.describe(source, this.taken[source]++, packet);
  }

  /** A packet's tag is its step. */
  delivered(packet: PacketFacts, step: number): void {
    if (++this.arrived[step] < this.deliveries) return;
    const { progress, simulation } = this;
    const time = simulation.cycle - step * this.period;
    progress.complete++;
    progress.longest = Math.max(progress.longest, time);
    this.skipComplete();
    if (this.deadline < Infinity) simulation.sources.wake(this.index, this.plans.length);
    if (this.completed.on) this.completed.with(step, time).atSource(packet.dst, packet);
  }

  metrics(): Record<string, number> {
    return { late_steps: this.progress.late };
  }

  jointMetrics(all: readonly Steps[]): Record<string, number | null> {
    const done = all.every(({ progress, settings }) => progress.complete === settings.steps);
    return { step_time: done ? Math.max(...all.map((it) => it.progress.longest)) : null };
  }

  private skipComplete(): void {
    const { progress } = this;
    while (this.arrived[progress.judged] === this.deliveries) progress.judged++;
  }

  private timeOf(source: number, sequence: number): number {
    const plan = this.plans[source];
    const { value } = plan.packet(sequence % plan.length);
    return Math.floor(sequence / plan.length) * this.period + value * this.settings.interval;
  }

  private describe(source: number, sequence: number, packet: PacketSpec): void {
    const plan = this.plans[source];
    const { destinations, kind = 0, subnet = packet.subnet } = plan.packet(sequence % plan.length);
    address(packet, destinations);
    packet.createdAt = this.timeOf(source, sequence);
    packet.size = this.settings.packet;
    packet.kind = kind;
    packet.subnet = subnet;
    packet.tag = Math.floor(sequence / plan.length);
  }
}

const sourceFields: Fields<{ readonly workload: Steps }> = {
  slack: field(Types.cycles, 'Cycles left until the next deadline.', (it) => it.workload.slack),
};

/** Spread into the definition of every part that runs `Steps`. */
export const stepping = {
  keyword: 'traffic',
  events: [stepComplete, stepOverrun],
  metrics: {
    step_time: { type: Types.cycles, doc: 'The longest time from the start of a step to its last delivery.' },
    late_steps: { type: Types.count, doc: 'Steps that missed their deadline.' },
  },
  sourceFields,
  finite: () => true,
} as const;

/** `values` is how many a node has in each step, and `shared` whether any has several destinations. */
export function checkSteps(
  block: Block<typeof stepSettings>,
  values: number,
  shared: boolean,
  model: Model,
): Problem[] {
  const { steps, period, interval, packet } = block.settings;
  const problems = [...checkResources(block, model), ...(shared ? checkDelivery(block, packet, model) : [])];
  const span = (values - 1) * interval;
  if (steps > 1 && period === undefined)
    problems.push(refuse('missing-setting', 'Several steps need a `period`.', 'steps'));
  else if (period !== undefined && span > period) {
    const message = `A node takes ${span} cycles to create the values of one step. Raise \`period\`, or lower \`interval\`.`;
    problems.push(refuse('out-of-range', message, 'period'));
  }
  return problems;
}

/** Refuses plans that would hold too many destinations. */
export function checkPlanSize(entries: number, setting?: string): Problem[] {
  if (entries <= limits.queuedPackets) return [];
  const [count, limit] = [entries, limits.queuedPackets].map((it) => it.toLocaleString('en-US'));
  return [
    refuse(
      'too-large',
      `This names ${count} pairs of sender and receiver; the limit is ${limit}. Use fewer.`,
      setting,
    ),
  ];
}
