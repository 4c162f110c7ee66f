import { Types } from '../../inspect/values.ts';
import { CoreEvents, defineEvent } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { integer, optional, setting } from '../../parts/settings.ts';
import { depth } from '../settings.ts';

export const MulticastEvents = {
  fork: defineEvent('flit.fork', 'flit', "a copy of a multicast packet's head leaves it behind", {
    output: { type: Types.port, doc: 'The output that the copy takes.' },
    unserved: { type: Types.count, doc: 'The branches that must wait for a later cycle.' },
  }),
  miss: defineEvent(
    'table.miss',
    'flit',
    "a multicast packet is not in a router's table, which ends the run",
  ),
} as const;

export const settings = {
  vcs: setting(integer('count', 1, limits.vcs), 4, 'Virtual channels at each input.', CoreEvents.vcAllocate),
  depth,
  entries: {
    ...optional(
      integer('count', 0),
      'as many as it needs',
      'Entries of its multicast table. Trees are loaded by traffic block and then by source, until it is full.',
    ),
    breakOn: MulticastEvents.miss,
  },
};
