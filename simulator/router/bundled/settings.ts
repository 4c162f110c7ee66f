import { Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { choice, integer, optional, real, setting, type ValuesOf } from '../../parts/settings.ts';

const output = { type: Types.port, doc: 'The output port.' };
const slot = { type: Types.count, doc: 'The slot of the central memory.' };

export const BundleEvents = {
  refuse: defineEvent('lane.refuse', 'flit', 'a head finds no lane free, and joins the queue for one', {
    output,
  }),
  release: defineEvent('lane.release', 'flit', 'a tail frees its lane', {
    output,
    output_vc: { type: Types.count, doc: 'The lane.' },
  }),
  open: defineEvent('memory.open', 'flit', "a packet's first line is copied to a node's central memory", {
    slot,
  }),
  complete: defineEvent('memory.complete', 'flit', "a packet's last line is copied to that memory", { slot }),
  full: defineEvent('memory.full', 'flit', 'a first line is held up for a cycle because no slot is free'),
  crossingFull: defineEvent('crossing.full', 'flit', 'a read is held up for a cycle by the clock crossing'),
} as const;

const words = integer('flits', 1, 1024);

export const settings = {
  scheme: setting(
    choice({
      equal: 'Every output has `lanes`. It fits any topology.',
      geometric: 'A downward output has a lane for each input that can want it, so no packet waits for one.',
      arithmetic: 'Each row down to `level` adds `increment`, and those below add nothing.',
      mixed: 'Each row down to `level` adds `increment`, and those below grow as in `geometric`.',
      controlled: 'The rows down to `level` have one lane, and those below grow as in `geometric`.',
    }),
    'equal',
    'How many lanes an output has. All but `equal` are for fat trees, with one lane upwards and from the top row.',
  ),
  lanes: setting(integer('count', 1, limits.vcs), 1, 'Lanes of each output.', BundleEvents.refuse),
  increment: setting(
    integer('count', 0),
    2,
    'How many more downward lanes a router has than its parent does. Its downward outputs share them equally.',
  ),
  level: setting(
    integer('count', 0),
    0,
    'The lowest row of the upper part of the tree. The bottom row is 0.',
  ),
  line: setting(
    words,
    8,
    'Flits that a parallelizer gathers into one line of the central memory.',
    BundleEvents.open,
  ),
  slots: setting(
    integer('count', 1, 1024),
    16,
    "Packets that a node's central memory holds.",
    BundleEvents.full,
  ),
  drain: setting(words, 8, 'Flits that a node reads from its memory at once.', BundleEvents.complete),
  client_clock: optional(
    real('frequency', 1),
    'no clock crossing',
    'The clock of its nodes (the clients), which their reads cross into.',
  ),
  cells: setting(
    integer('count', 1, 1024),
    8,
    'Cells in the ring of the clock crossing.',
    BundleEvents.crossingFull,
  ),
};

export type Settings = ValuesOf<typeof settings>;
