import { field, Shape, Types } from '../../inspect/values.ts';
import {
  boolean,
  expression,
  integer,
  node,
  optional,
  real,
  required,
  setting,
  type ValuesOf,
} from '../../parts/settings.ts';
import { classSettings } from '../traffic.ts';
import { MemoryEvents, PACKET_BITS } from './protocol.ts';

/** What a script is asked about. */
interface ScriptStep {
  readonly core: number;
  readonly coordinates: readonly number[];
  readonly step: number;
}

const axes = ['x', 'y', 'z'].map((axis, dimension) => {
  const read = (it: ScriptStep): number => it.coordinates[dimension] ?? (dimension === 0 ? it.core : 0);
  return [axis, field(Types.count, `The core's coordinate along ${axis}.`, read)] as const;
});

const script = new Shape<ScriptStep>('script', {
  step: field(Types.count, 'The number of the step, from 0.', (it) => it.step),
  core: field(Types.count, "The id of the core's node.", (it) => it.core),
  ...Object.fromEntries(axes),
});

const LONGEST = 1e9;

export const memorySettings = {
  steps: setting(
    integer('count', 1, 1e9),
    1,
    'Steps of each core. In a step it computes, reads, and then writes.',
  ),
  compute: optional(expression(script, Types.cycles), 'none', 'Cycles that a core computes for in a step.'),
  read: {
    ...required(
      expression(script, Types.count),
      'The address of the word that a core reads in a step, and waits for; negative for none.',
    ),
    breakOn: MemoryEvents.complete,
  },
  write: optional(
    expression(script, Types.count),
    'none',
    'The address that a core writes in a step, without waiting; negative for none.',
  ),
  local_words: setting(integer('count', 1), 4096, 'Words that a core keeps, direct-mapped by address.'),
  invalidate: setting(
    boolean,
    false,
    "Whether a core that replaces a word tells that word's home, so that no more reads are sent to it.",
    MemoryEvents.invalidate,
  ),
  timeout: setting(
    integer('cycles', 1, LONGEST),
    2048,
    'How long a read waits at a core that lacks its word, before it goes to memory.',
    MemoryEvents.timeout,
  ),
  payload: setting(
    integer('bits', 8, PACKET_BITS),
    PACKET_BITS,
    `How much of a packet's ${PACKET_BITS} bits of address and data a flit carries.`,
  ),
  entries: setting(
    integer('count', 0),
    512,
    'Entries of each direct-mapped directory. With 0, reads go straight to memory.',
    MemoryEvents.hit,
  ),
  lookup: setting(
    integer('cycles', 1, LONGEST),
    2,
    'Cycles of a directory access. It overlaps with the arrival of the flits, but ends after the last.',
  ),
  controller: optional(node, 'node 0', 'The node of the memory controller.'),
  memory_clock: optional(
    real('frequency', 1),
    'the base clock',
    "The controller's own clock. Crossing to it or from it takes two ticks of the receiving side.",
  ),
  memory_latency: setting(
    integer('count', 1, LONGEST),
    30,
    "Ticks of the controller's clock that an access takes.",
    MemoryEvents.access,
  ),
  memory_interval: setting(
    integer('count', 1, LONGEST),
    4,
    "Ticks of the controller's clock from the start of one access to the next.",
  ),
  ...classSettings,
};

export type MemorySettings = ValuesOf<typeof memorySettings>;

export function packetFlitsOf({ payload }: MemorySettings): number {
  return Math.ceil(PACKET_BITS / payload);
}
