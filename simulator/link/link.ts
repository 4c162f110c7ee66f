// Routers meet only through links. Whatever the flow control, a sender sees one number per lane, the flits
// that it may still send; a link kind says where that number starts, and when it falls and rises.
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Part, type Problem, refuse } from '../parts/part.ts';
import { integer, optional, real, type Settings } from '../parts/settings.ts';
import { profileOf, type RouterProfile, sendDelayOf } from '../router/router.ts';
import { linkName } from '../topology/topology.ts';

/** Spread into the settings of every link kind. */
export const linkSettings = {
  latency: optional(
    integer('cycles', 1, limits.delay),
    "the topology's, usually 1 cycle",
    'Cycles that a flit spends on the link.',
  ),
  width: optional(
    integer('bits', 1),
    'one flit',
    'The bits that it carries at once. A link narrower than a flit takes it in several pieces.',
  ),
  channels: optional(
    integer('count', 1, limits.vcs),
    'those of the router that it enters',
    'Physical channels side by side. The routers at both ends must have a `channels` setting.',
  ),
  clock: optional(
    real('frequency', 1),
    'that of the router that drives it',
    'How often it takes a flit, or a piece of one.',
  ),
  length: optional(
    real('length', 0),
    "the distance between its routers, at the network's `pitch`",
    'What meters charge its wires for. It does not change the latency.',
  ),
};

/** What a channel joins. */
export interface LinkEnds {
  /** Of the wire, for one piece of a flit. */
  readonly latency: number;
  /** Missing where a node sends. */
  readonly sender: RouterProfile | undefined;
  /** Cycles from the sender's decision to the flit entering the link. */
  readonly sendDelay: number;
  /** Of each lane at the receiver. */
  readonly depth: number;
}

export interface FlowControl {
  /** The sender's count while the receiver is empty. */
  readonly window: number;
  /** Cycles from a change at the receiver until the sender acts on it. 0 only where one bank has both. */
  readonly feedback: number;
  /** The count falls when word of a flit's arrival comes back, not when the flit is sent. */
  readonly countsArrivals?: boolean;
  /** The fewest cycles between two flits that the protocol allows. */
  readonly interval?: number;
}

export interface LinkPart<S extends Settings = Settings> extends Part<S> {
  readonly keyword: 'link';
  /** What a sender waits for when it may not send: "a credit". */
  readonly permission: string;
  /** Whether its sender never waits. */
  readonly unchecked?: boolean;
  /** Whether it works between routers that have clocks of their own. */
  readonly crossesClocks?: boolean;
  flowControl(block: Block<S>, ends: LinkEnds): FlowControl;
  /** Why it cannot join these two routers, and what to do. */
  misfit?(block: Block<S>, ends: LinkEnds, receiver: RouterProfile): string | undefined;
}

export type LinkBlock = Block<Settings & typeof linkSettings, LinkPart>;

export function defineLink<S extends Settings & typeof linkSettings>(
  part: Omit<LinkPart<S>, 'keyword' | 'check'>,
): LinkPart<S> {
  return {
    keyword: 'link',
    ...part,
    check: (block, model) => checkLinks(block as unknown as LinkBlock, model),
  };
}

/** The cycles that one flit takes to get onto the link, each of `period` base cycles. It may be a fraction. */
export function serialisation({ settings }: LinkBlock, { network }: Model, period = 1): number {
  const { flit } = network.settings;
  const clock = network.settings.clock / period;
  return Math.max(1, (Math.ceil(flit / (settings.width ?? flit)) * clock) / (settings.clock ?? clock));
}

function checkTrunk({ settings }: LinkBlock, { topology, routers, links, routing }: Model): Problem[] {
  const { channels } = settings;
  if (channels === undefined) return [];
  if (channels < routing.classes.minimum) {
    const message = `The routing needs ${routing.classes.minimum} channels on each link. Raise \`channels\`.`;
    return [refuse('incompatible', message, 'channels')];
  }
  // A router has room for its widest trunk at every input.
  const slots = new Map<number, number>();
  for (const [id, { from, to }] of topology.links.entries()) {
    if (links[id].settings !== settings) continue;
    const [sender, receiver] = [profileOf(routers[from]), profileOf(routers[to])];
    if (sender.trunks !== 'equal' || receiver.trunks !== 'equal') {
      const message = `The link ${linkName(topology, id)} does not join two routers that have \`channels\`. Use such routers, or remove it.`;
      return [refuse('incompatible', message, 'channels')];
    }
    slots.set(to, topology.routers[to].ports.length * channels * receiver.depth);
  }
  if ([...slots.values()].reduce((a, b) => a + b, 0) <= limits.bufferSlots) return [];
  return [
    refuse('too-large', 'The buffers of these trunks would not fit in memory. Lower `channels`.', 'channels'),
  ];
}

function checkLinks(block: LinkBlock, model: Model): Problem[] {
  if (serialisation(block, model) > limits.delay) {
    return [
      refuse(
        'too-large',
        `A flit would take over ${limits.delay} cycles. Widen the link, or raise its clock.`,
      ),
    ];
  }
  const trunk = checkTrunk(block, model);
  if (trunk.length > 0 || !block.part.misfit) return trunk;
  for (const [id, { from, to, latency }] of model.topology.links.entries()) {
    if (model.links[id].settings !== block.settings) continue;
    const [sender, receiver] = [profileOf(model.routers[from]), profileOf(model.routers[to])];
    const ends = {
      latency: block.settings.latency ?? latency,
      sender,
      sendDelay: sendDelayOf(sender),
      depth: receiver.depth,
    };
    const misfit = block.part.misfit(block, ends, receiver);
    if (misfit) return [refuse('incompatible', `On the link ${linkName(model.topology, id)}, ${misfit}`)];
  }
  return [];
}
