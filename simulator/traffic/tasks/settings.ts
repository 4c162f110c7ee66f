import { Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';
import {
  choice,
  integer,
  list,
  name,
  optional,
  setting,
  tuple,
  type ValuesOf,
} from '../../parts/settings.ts';
import { classSettings } from '../traffic.ts';

/** The kinds of a task's packets. */
export const kinds = ['write', 'read', 'completion', 'stray'] as const;
export const enum Kind {
  Write,
  Read,
  Completion,
  Stray,
}

const task = { type: Types.count, doc: "The task's place among the file's tasks, from 1." };

export const TaskEvents = {
  start: defineEvent('task.start', 'nothing', 'a task starts on its initiator', { task }),
  finish: defineEvent('task.finish', 'nothing', "a task's last write or completion arrives", {
    task,
    duration: { type: Types.cycles, doc: 'The time since it started.' },
  }),
  miss: defineEvent('task.miss', 'nothing', "a task's deadline passes while it runs", { task }),
  read: defineEvent('task.read', 'nothing', 'an initiator hands the last word of a read to its device', {
    task,
    address: { type: Types.count, doc: 'The first word of the read.' },
    latency: { type: Types.cycles, doc: 'The time since the read left the initiator.' },
  }),
} as const;

const action = choice({
  write: 'Writes a word.',
  read: 'Reads a word.',
  stray: 'Sends a completion that nobody asked for, as a faulty device might.',
});
const words = integer('count', 1, 1 << 16);

const tasks = list<string>({ ...name, block: 'task' });

export const settings = {
  actions: setting(
    list(tuple(integer('count', 0, 2 ** 32), list(action))),
    [],
    'What it does and how often, in order, such as `[(14, write), (181, [read, write])]`. A word is one flit.',
  ),
  burst: setting(words, 1, 'Words that one read asks for. Repeated actions are grouped by so many.'),
  completion_buffer: setting(words, 64, 'Words that it may have asked for and not yet handed to its device.'),
  address: setting(integer('count', 0, 2 ** 48), 0, 'The first word. Each action goes to the next.'),
  after: setting(tasks, [], 'The tasks that must finish before it starts.', TaskEvents.start),
  runs: setting(
    integer('count', 1),
    1,
    'How often it runs. Each run waits for the same run of those in `after`.',
  ),
  after_previous: setting(
    tasks,
    [],
    'The tasks whose previous run must finish before it starts again. These close the loops of a graph.',
  ),
  start: setting(integer('cycles', 0), 0, 'It starts no earlier than this.'),
  deadline: optional(integer('cycles', 1), 'none', 'By when, from its start, a run must have finished.'),
  ...classSettings,
};

export type Settings = ValuesOf<typeof settings>;
