import { Types } from '../../inspect/values.ts';
import { CoreEvents, defineEvent } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { boolean, integer, setting, type ValuesOf } from '../../parts/settings.ts';
import { depth } from '../settings.ts';

/** Cycles from a head entering its queue to VC allocation, which takes one more. */
export const ROUTE_DELAY = 1;
/** Switch allocation and the crossbar. */
export const SWITCH_DELAY = 2;
export const BYPASS_DELAY = 1;

const output = { type: Types.port, doc: 'The output port.' };

export const events = {
  grant: defineEvent('bypass.grant', 'flit', 'a head that goes straight on claims the bypass', {
    output,
    overtakes: { type: Types.boolean, doc: 'Whether a queued packet wanted that output.' },
  }),
  refuse: defineEvent(
    'bypass.refuse',
    'flit',
    'a head that goes straight on cannot have the bypass, and is queued',
    { output },
  ),
  release: defineEvent('bypass.release', 'flit', 'the tail of a packet that had the bypass leaves', {
    output,
  }),
};

export const settings = {
  vcs: setting(
    integer('count', 1, limits.vcs),
    2,
    'Virtual channels at each input, each with a queue for every output.',
    CoreEvents.vcAllocate,
  ),
  depth: {
    ...depth,
    default: 5,
    doc: 'Flits in the buffer that credits count. A flit stays there only while its queue is full.',
  },
  queue_depth: setting(integer('flits', 1, 1 << 20), 4, 'Flits in each virtual output queue.'),
  bypass: setting(
    boolean,
    false,
    'Whether a packet that goes straight on, and finds its output idle, crosses in one cycle.',
    events.grant,
  ),
  interleave: setting(
    boolean,
    true,
    'Whether a packet that cannot move yields its output to other VCs. If not, VC classes do not prevent deadlock.',
  ),
};

export type Settings = ValuesOf<typeof settings>;
