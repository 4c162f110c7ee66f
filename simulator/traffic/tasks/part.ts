import { field, type Fields, oneOf, Types, type Value } from '../../inspect/values.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { checkWithinRun } from '../activity.ts';
import { kindsNamed } from '../packet-kinds.ts';
import { checkResources } from '../resources.ts';
import { defineTraffic } from '../traffic.ts';
import { Kind, kinds, settings, TaskEvents } from './settings.ts';
import { INITIATOR, Task } from './task.ts';

type TaskBlock = Block<typeof settings>;

/** A task without actions takes no time, so all its runs may fall in one cycle. */
const MOST_EMPTY_RUNS = 1_000_000;

function checkOrder(block: TaskBlock, model: Model): Problem[] {
  const tasks = model.traffic.filter((it) => it.part === block.part) as unknown as TaskBlock[];
  const named = new Map(tasks.map((it) => [it.name, it]));
  for (const key of ['after', 'after_previous'] as const) {
    const unknown = block.settings[key].find((name) => !named.has(name));
    if (unknown !== undefined)
      return [
        refuse('unknown-name', `No task is called \`${unknown}\`. Name one with \`as ${unknown}\`.`, key),
      ];
  }
  const ancestors = new Set(block.settings.after);
  for (const name of ancestors) named.get(name)?.settings.after.forEach((it) => ancestors.add(it));
  if (block.name === undefined || !ancestors.has(block.name)) return [];
  const message = `\`${block.name}\` waits for itself, so it never starts. Close a loop with \`after_previous\` and \`runs\`.`;
  return [refuse('incompatible', message, 'after')];
}

function checkSizes(block: TaskBlock): Problem[] {
  const { burst, completion_buffer, runs } = block.settings;
  const packets = packetsOf(block);
  if (packets[Kind.Read] > 0 && burst > completion_buffer) {
    const message = `A read of ${burst} words never fits a completion buffer of ${completion_buffer}. Raise \`completion_buffer\`.`;
    return [refuse('out-of-range', message, 'burst')];
  }
  if (packets.some((count) => count > 0) || runs <= MOST_EMPTY_RUNS) return [];
  return [refuse('too-large', `A task without actions may run at most ${MOST_EMPTY_RUNS} times.`, 'runs')];
}

/** By kind, in one run. */
function packetsOf({ settings: { actions, burst } }: TaskBlock): number[] {
  const packets = kinds.map(() => 0);
  for (const [rounds, steps] of actions) {
    for (const step of steps) {
      packets[step === 'read' ? Kind.Completion : kinds.indexOf(step)] += rounds;
      if (step === 'read') packets[Kind.Read] += Math.ceil(rounds / burst);
    }
  }
  return packets;
}

function goes({ at = [], to = [] }: TaskBlock, kind: number, src: number, dst: number): boolean {
  return kind === Kind.Completion ? src === to[0] && dst === at[0] : src === at[0] && dst === to[0];
}

const states = ['waiting', 'running', 'finished'] as const;

function slackOf({ progress, settings: { deadline }, simulation }: Task): number | null {
  if (deadline === undefined || progress.startedAt < 0) return null;
  return progress.startedAt + deadline - (progress.running ? simulation.cycle : progress.finishedAt);
}

type Source = { readonly workload: Task; readonly source: number };

/** Null at the task's other source, its target. */
function atInitiator(read: (task: Task) => Value): (it: Source) => Value {
  return ({ workload, source }) => (source === INITIATOR ? read(workload) : null);
}

const sourceFields: Fields<Source> = {
  task: field(Types.count, "The task's place among the file's tasks, from 1.", (it) => it.workload.number),
  state: field(oneOf(states), 'How far the task is.', ({ workload: { progress, settings } }) =>
    progress.running ? 'running' : progress.finished < settings.runs ? 'waiting' : 'finished',
  ),
  awaits: field(
    Types.text,
    'The tasks that must finish before its next run.',
    atInitiator((it) => it.graph.awaited(it).join(', ')),
  ),
  runs: field(
    Types.count,
    'Its finished runs.',
    atInitiator((it) => it.progress.finished),
  ),
  words_left: field(
    Types.count,
    'Words that this run has yet to write or ask for.',
    atInitiator(({ script }) => script.words - script.issued),
  ),
  slack: field(
    Types.cycles,
    'Cycles left until its deadline; negative once it is late.',
    atInitiator(slackOf),
  ),
  completion_buffer: field(
    Types.text,
    'The words that it has claimed, oldest first: `#` has arrived, and `.` has not.',
    atInitiator((it) => it.completions.picture()),
  ),
  read_timer: field(
    Types.cycles,
    'How long until it may read again.',
    atInitiator((it) => Math.max(0, it.progress.nextReadAt - it.simulation.cycle)),
  ),
};

const LATENCY =
  "time from a request's leaving its initiator until the write arrives, or the read's last word is handed over.";

export const task = defineTraffic<typeof settings, Task>({
  keyword: 'task',
  variant: '',
  doc: 'Reads and writes of one initiator at one memory, a request a cycle at most. An initiator runs one task at a time, the first in the file that is ready.',
  settings,
  events: Object.values(TaskEvents),
  sourceFields,
  metrics: {
    tasks_finished: { type: Types.count, doc: 'Runs of tasks that finished.' },
    deadlines_missed: { type: Types.count, doc: 'Runs of tasks that missed their deadline.' },
    task_graph_time: { type: Types.cycles, doc: 'The cycle in which the last task finished, if all did.' },
    request_latency_mean: { type: Types.cycles, doc: `The mean ${LATENCY}` },
    request_latency_max: { type: Types.cycles, doc: `The longest ${LATENCY}` },
    request_throughput: { type: Types.rate, doc: 'Completed reads and writes, over `task_graph_time`.' },
  },
  check(block, model) {
    if (block.at?.length !== 1 || block.to?.length !== 1)
      return [
        refuse('incompatible', 'A task has one initiator and one target. Write a `task` for each pair.'),
      ];
    return [
      ...checkOrder(block, model),
      ...checkSizes(block),
      ...checkResources(block, model),
      ...checkWithinRun(block.settings.start, 'start', model),
    ];
  },
  finite: () => true,
  packetKinds: ({ settings }) => kindsNamed(kinds, settings),
  streams: (block) =>
    packetsOf(block).map((count, kind) => ({
      steady: false,
      subnet: block.settings.subnet ?? -1,
      sizes: [{ flits: 1, share: 1 }],
      packets: (src, dst) => (goes(block, kind, src, dst) ? count * block.settings.runs : 0),
    })),
  connects(block) {
    const packets = packetsOf(block);
    return (src, dst) => packets.some((count, kind) => count > 0 && goes(block, kind, src, dst));
  },
  create: (block, index, simulation) => new Task(block, index, simulation),
});
