import { oneOf, Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';
import { choice, integer, optional, range, setting, type ValuesOf } from '../../parts/settings.ts';

export const alerts = [
  'none',
  'unknown_destination',
  'address_out_of_range',
  'unrequested_completion',
  'completion_at_target',
  'request_at_initiator',
] as const;
export type Alert = (typeof alerts)[number];

const ticket = { type: Types.count, doc: 'Its place in the order of the incoming buffer; -1 for none.' };
const reservations = { type: Types.count, doc: 'The reservations that the port now holds.' };

/** Their `port` is the output of an outgoing port, or the input of an incoming one. */
export const SlotEvents = {
  insert: defineEvent('slot.insert', 'flit', 'an outgoing port puts a flit in the passing slot'),
  accept: defineEvent('slot.accept', 'flit', 'an incoming port takes a flit out of its slot', { ticket }),
  bounce: defineEvent('slot.bounce', 'flit', 'an incoming port has no room, so a flit goes round again', {
    ticket,
    laps: { type: Types.count, doc: 'How often it has bounced here, this time included.' },
  }),
  reserve: defineEvent('slot.reserve', 'nothing', 'a blocked port reserves the passing slot', {
    reservations,
  }),
  release: defineEvent('slot.release', 'nothing', 'a port uses or gives up a reservation', { reservations }),
  placeholder: defineEvent('slot.placeholder', 'flit', 'an accepted read leaves its slot to its completions'),
  alert: defineEvent('slot.alert', 'flit', 'an incoming port refuses a flit, for the supervisor to remove', {
    alert: { type: oneOf(alerts), doc: 'What is wrong with it.' },
  }),
  clear: defineEvent(
    'slot.clear',
    'flit',
    'the supervisor turns an alerted read into a packet that clears its placeholders',
  ),
  cross: defineEvent('bridge.cross', 'flit', 'a bridge hands a flit to its outgoing port on another ring'),
} as const;

const flits = integer('flits', 1, 4096);

export const settings = {
  depth: setting(flits, 2, 'Flits in each incoming FIFO or reorder buffer.', SlotEvents.bounce),
  output_depth: setting(flits, 2, 'Flits in each outgoing FIFO.', SlotEvents.insert),
  reservation_budget: optional(
    integer('count', 0),
    'no limit',
    'The most reservations that an outgoing port holds at once.',
  ),
  reserve_after: setting(
    integer('cycles', 0),
    0,
    'A port reserves once it has been blocked for more than so many cycles since it last did.',
    SlotEvents.reserve,
  ),
  device: setting(
    choice({
      any: 'It takes all that is addressed to it.',
      initiator: 'It takes only the completions that it asked for, and raises an alert on the rest.',
      target: 'It raises an alert on completions.',
      supervisor:
        'It numbers the routers before any may send, and removes alerted flits and those sent to it.',
    }),
    'any',
    "What the router's node is.",
  ),
  addresses: optional(
    range(integer('count', 0)),
    'all of them',
    'The words that its node serves. A read or write of any other raises an alert.',
  ),
};

export type Settings = ValuesOf<typeof settings>;
