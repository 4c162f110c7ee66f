import { Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';

const block = { type: Types.count, doc: 'The block.' };
const free = { type: Types.count, doc: 'Blocks that are then in the free list.' };
const queued = { type: Types.flits, doc: "Flits that are then in the output's queue." };

export const PoolEvents = {
  claim: defineEvent(
    'block.claim',
    'nothing',
    'the floating queue of an input, its `port`, takes a free block',
    { block, free },
  ),
  enqueue: defineEvent('block.enqueue', 'flit', "a flit's block joins the queue of an output, its `port`", {
    block,
    queued,
  }),
  free: defineEvent(
    'block.free',
    'flit',
    'a flit is sent from an output, its `port`, and its block is freed',
    { block, free },
  ),
  pause: defineEvent('output.pause', 'flit', 'a flit that joins a queue pauses an output, its `port`', {
    queued,
    free,
  }),
  resume: defineEvent(
    'output.resume',
    'flit',
    'a flit that is sent ends the pause of an output, its `port`',
    {
      queued,
      free,
    },
  ),
} as const;
