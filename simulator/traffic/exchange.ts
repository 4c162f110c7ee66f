// The settings of traffic that reacts to deliveries: requests and replies, a limit on outstanding packets, batches.
import { type Block, type Problem, withoutEffect } from '../parts/part.ts';
import {
  boolean,
  fraction,
  integer,
  optional,
  type Range,
  setting,
  type ValuesOf,
} from '../parts/settings.ts';
import { allowedBy } from './packet-kinds.ts';
import { packetFlits } from './sizes.ts';
import { type classSettings, type PacketKind, vcRange } from './traffic.ts';

const subnet = integer('count', 0);

export const exchangeSettings = {
  reply: optional(
    packetFlits,
    'no replies',
    'Makes each packet a request, which is answered with so many flits.',
  ),
  reply_vcs: optional(vcRange, 'as `vcs`', 'The virtual channels that replies may use.'),
  reply_subnet: optional(subnet, 'as `subnet`', 'The subnet that replies take.'),
  service: setting(integer('cycles', 0), 0, "From a request's delivery until its reply is created."),
  writes: setting(
    fraction,
    0,
    'The share of requests that are writes, with sizes, VCs and subnets of their own.',
  ),
  write_packet: optional(packetFlits, 'as `packet`', 'Flits in each write request.'),
  write_vcs: optional(vcRange, 'as `vcs`', 'The virtual channels that write requests may use.'),
  write_subnet: optional(subnet, 'as `subnet`', 'The subnet that write requests take.'),
  write_reply: optional(packetFlits, 'as `reply`', 'Flits in the reply to a write.'),
  write_reply_vcs: optional(
    vcRange,
    'as `reply_vcs`',
    'The virtual channels that replies to writes may use.',
  ),
  write_reply_subnet: optional(subnet, 'as `reply_subnet`', 'The subnet that replies to writes take.'),
  outstanding: optional(
    integer('count', 1),
    'no limit',
    'A source waits while so many of its packets are unanswered or, without replies, undelivered.',
  ),
  batch: optional(integer('count', 1), 'no end', 'Each source stops after creating so many packets.'),
  batches: setting(integer('count', 1), 1, 'Batches in a row. Each starts when all of the last has arrived.'),
  batch_includes_replies: setting(
    boolean,
    false,
    "Whether a node's replies count towards its batch, as in BookSim. It then queues one request at a time.",
  ),
};

type Settings = ValuesOf<typeof exchangeSettings & typeof classSettings>;

/** Indexes into `kindsOf`. The reply to a kind comes right after it. */
export const REQUEST = 0;
export const WRITE = 2;

export function isReply(kind: number): boolean {
  return (kind & 1) === 1;
}

export interface Kind extends PacketKind {
  /** Missing where `packet` decides. */
  readonly flits: number | undefined;
}

export function kindsOf(s: Settings): Kind[] {
  const kind = (name: string, flits: number | undefined, vcs: Range | undefined, subnet?: number): Kind => ({
    name,
    flits,
    ...allowedBy({ vcs, subnet }),
  });
  if (s.reply === undefined) return [kind('data', undefined, s.vcs, s.subnet)];
  const [replyVcs, replySubnet] = [s.reply_vcs ?? s.vcs, s.reply_subnet ?? s.subnet];
  const limited = (s.outstanding ?? s.batch) !== undefined;
  const asking = (request: Kind, index: number): Kind =>
    limited ? request : { ...request, answer: index + 1 };
  const reads = [
    asking(kind('request', undefined, s.vcs, s.subnet), REQUEST),
    kind('reply', s.reply, replyVcs, replySubnet),
  ];
  if (s.writes === 0) return reads;
  return [
    ...reads,
    asking(kind('write', s.write_packet, s.write_vcs ?? s.vcs, s.write_subnet ?? s.subnet), WRITE),
    kind(
      'write_reply',
      s.write_reply ?? s.reply,
      s.write_reply_vcs ?? replyVcs,
      s.write_reply_subnet ?? replySubnet,
    ),
  ];
}

export function reacts({ reply, outstanding, batch }: Settings): boolean {
  return (reply ?? outstanding ?? batch) !== undefined;
}

const OF_WRITES = Object.keys(exchangeSettings).filter((key) => key.startsWith('write_'));
const OF_REPLIES = ['reply_vcs', 'reply_subnet', 'service', 'writes', ...OF_WRITES, 'batch_includes_replies'];

export function checkExchange(block: Block<typeof exchangeSettings>): Problem[] {
  const { reply, writes, batch } = block.settings;
  const problems: Problem[] = [];
  if (reply === undefined) problems.push(...withoutEffect(block, OF_REPLIES, 'there is no `reply`'));
  else if (writes === 0) problems.push(...withoutEffect(block, OF_WRITES, '`writes` is 0'));
  if (batch === undefined) {
    const keys = reply === undefined ? ['batches'] : ['batches', 'batch_includes_replies'];
    problems.push(...withoutEffect(block, keys, 'there is no `batch`'));
  }
  return problems;
}
