import { Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';

export const DatapathEvents = {
  halt: defineEvent(
    'router.halt',
    'flit',
    'the flit in hand is blocked, and its router stops serving inputs',
  ),
  resume: defineEvent('router.resume', 'nothing', 'a halted router moves again', {
    halted: { type: Types.cycles, doc: 'How long it stood still.' },
  }),
  reroute: defineEvent('flit.reroute', 'flit', 'a head whose neighbour has filled up picks another output', {
    output: { type: Types.port, doc: 'The output port.' },
  }),
  reorder: defineEvent(
    'packet.reorder',
    'packet',
    'a packet leaves for its node after one that its source sent there later',
  ),
} as const;
