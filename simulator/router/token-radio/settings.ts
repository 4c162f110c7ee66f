import { Types } from '../../inspect/values.ts';
import { CoreEvents, defineEvent } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { boolean, integer, optional, rate, setting, type ValuesOf } from '../../parts/settings.ts';
import { ROUNDING } from '../../rounding.ts';
import { depth } from '../settings.ts';

const channel = { type: Types.count, doc: 'The radio channel.' };

export const events = {
  send: defineEvent('radio.send', 'flit', 'a flit goes on the air', {
    channel,
    station: { type: Types.count, doc: 'The station that sends it.' },
  }),
  receive: defineEvent(
    'radio.receive',
    'flit',
    'a flit that has come over the air leaves the receiver, at its `port`',
  ),
  pass: defineEvent('token.pass', 'nothing', 'a station passes a token on, while the radio holds any flit', {
    channel,
    station: { type: Types.count, doc: 'The station that gets it.' },
  }),
};

export const settings = {
  bandwidth: setting(
    rate,
    { amount: 1, of: 'flits' },
    'What each channel carries, such as `32 Gbit/s`. A flit takes a whole number of cycles.',
    events.send,
  ),
  channels: setting(
    integer('count', 1, 256),
    1,
    'Channels, each with its own token. Every station can use them all.',
    events.pass,
  ),
  vcs: setting(integer('count', 1, limits.vcs), 2, 'Virtual channels at each input.', CoreEvents.vcAllocate),
  depth: { ...depth, default: 16, doc: 'Flits in each transmit buffer.' },
  output_depth: optional(integer('flits', 1, 1 << 20), 'as `depth`', 'Flits in each receive buffer.'),
  hold: optional(integer('cycles', 1), 'for one packet', 'The longest that a station keeps a token.'),
  release_early: setting(
    boolean,
    true,
    'Whether a station that cannot send passes the token on before `hold` is over.',
  ),
};

export type Settings = ValuesOf<typeof settings>;

/** Cycles that a flit is on the air. */
export function airTime({ bandwidth }: Settings): number {
  return Math.max(1, Math.ceil(1 / bandwidth.amount - ROUNDING));
}
