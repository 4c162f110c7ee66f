// The warning for a network that may deadlock, and its quick fixes.
import { type Claim, type EscapeFlaw, isLocked, type Risk } from '../../../simulator/analysis/deadlock.ts';
import type { Remedy } from '../../../simulator/analysis/remedies.ts';
import { channelName } from '../../../simulator/kernel/names.ts';
import { wiringOf } from '../../../simulator/kernel/wiring.ts';
import type { Model } from '../../../simulator/model.ts';
import { profileOf } from '../../../simulator/router/router.ts';
import { linkName } from '../../../simulator/topology/topology.ts';
import { packetKindsOf } from '../../../simulator/traffic/packet-kinds.ts';
import type { TrafficBlock } from '../../../simulator/traffic/traffic.ts';
import type { ResolvedBlock } from '../check/context.ts';
import type { Code } from '../codes.ts';
import type { Diagnostic, Edit, Fix } from '../diagnostics.ts';
import type { BlockNode } from '../syntax/ast.ts';
import { placeOf } from '../syntax/source.ts';
import { type Design, listed, pairsAreKnown, placeFor } from './wording.ts';

export interface DependencyCycle {
  /** In order: a packet on each may wait for the next, and one on the last for the first. */
  readonly channels: readonly { readonly link: number; readonly name: string }[];
}

const ESCAPE_FLAWS: Record<EscapeFlaw, string> = {
  'reused-early':
    'The escape VCs do not prevent it, because an adaptive VC is given out before it is empty; `vc_reuse = empty` in the routers would.',
  'shared-vcs':
    'The escape VCs do not prevent it, because the `vcs` ranges of the traffic let other packets into them. Make those ranges equal or disjoint.',
  cyclic: 'The escape VCs do not prevent it, because they depend on each other in a cycle too.',
  replies: 'The escape VCs do not prevent it, because requests and replies share them.',
};

export function dependencyCycle(model: Model, { cycle }: Risk): DependencyCycle {
  const { link } = wiringOf(model);
  const links = cycle.filter(({ channel }) => link[channel] >= 0);
  return { channels: links.map((claim) => ({ link: link[claim.channel], name: claimName(model, claim) })) };
}

export function deadlockDiagnostic(design: Design, risk: Risk, remedies: readonly Remedy[]): Diagnostic {
  const { model } = design;
  const { cycle, used, protocol, escapeFlaw, classesMix } = risk;
  const names = listed(
    cycle.map((claim) => claimName(model, claim)),
    ', ',
  );
  const { profiles, sender } = wiringOf(model);
  const halts = cycle.some(
    ({ channel }) => sender[channel] >= 0 && profiles[sender[channel]].holds === 'router',
  );
  const locked =
    model.routing.classes.minimum > 1 && cycle.some(({ channel }) => isLocked(wiringOf(model), channel));
  const changes = remedies.map((remedy) => changeOf(remedy));
  const sentences = [
    `This network may deadlock. A packet on each of these ${cycle.length} channels can wait for the next, and one on the last for the first: ${names}.`,
    model.traffic.length > 0 &&
      pairsAreKnown(model) &&
      (used
        ? 'The traffic of this file takes routes that close this cycle.'
        : 'The traffic of this file closes no such cycle, but other traffic could.'),
    escapeFlaw
      ? ESCAPE_FLAWS[escapeFlaw]
      : classesMix &&
        'The `vcs` ranges of the traffic overlap, which mixes the VC classes of the routing. Make them equal or disjoint.',
    locked &&
      'The VC classes do not prevent it, because a packet keeps its whole output until its tail has passed; `interleave = true` in the routers would.',
    protocol &&
      'That takes nodes which refuse a request while their replies cannot leave, as real ones must; simulated nodes queue them all, so no run shows it. Give replies VCs or a subnet of their own, or limit the requests with `outstanding`.',
    halts &&
      'These routers serve no input while one flit is blocked, so any traffic that runs both ways between two of them can close a cycle.',
    changes.length > 0 && `To be safe, ${changes.join(', or ')}.`,
    changes.length === 0 &&
      !protocol &&
      !halts &&
      !escapeFlaw &&
      !classesMix &&
      !locked &&
      'Forbid one of these turns, or give it a VC class of its own.',
  ];
  const asking =
    protocol &&
    model.traffic.find((block) => packetKindsOf(block).some(({ answer }) => answer !== undefined));
  const fixes = remedies.flatMap((remedy) => fixOf(design, remedy) ?? []);
  return {
    severity: 'warning',
    code: 'may-deadlock' satisfies Code,
    message: sentences.filter(Boolean).join(' '),
    place: asking ? placeFor(design, asking, 'reply') : placeFor(design, model.routingBlock),
    ...(fixes.length > 0 ? { fixes } : {}),
  };
}

/** Its VCs are left out where they are all that the channel has. */
function claimName(model: Model, { channel, firstVc, lastVc }: Claim): string {
  const wiring = wiringOf(model);
  const link = wiring.link[channel];
  const name = link < 0 ? channelName({ model, wiring }, channel) : linkName(model.topology, link);
  if (lastVc - firstVc + 1 === wiring.vcs[channel]) return name;
  return `${name} vc${firstVc}${lastVc > firstVc ? `..${lastVc}` : ''}`;
}

function changeOf({ without, routing, vcs, split }: Remedy): string {
  const parts = [
    without && `remove \`${without}\``,
    routing && `use \`routing ${routing}\``,
    vcs && (split ? `give the routers ${vcs} VCs` : `set \`vcs = ${vcs}\``),
    split && `set \`${splitText(split).join('; ')}\``,
  ];
  return parts.filter(Boolean).join(' and ');
}

function splitText({ at, last }: NonNullable<Remedy['split']>): string[] {
  const range = (first: number, end: number): string => (first === end ? `${first}` : `${first}..${end}`);
  return [`vcs = ${range(0, at - 1)}`, `reply_vcs = ${range(at, last)}`];
}

/** Each replaces the setting where it is written, and otherwise follows `reply`. */
function splitEdits({ written }: TrafficBlock, texts: readonly string[]): Partial<Edit>[] {
  const placed = texts.map((text) => ({ place: written.get(text.split(' ')[0]), text }));
  const added = placed.filter(({ place }) => !place).map(({ text }) => `; ${text}`);
  const reply = written.get('reply');
  const place = reply && { ...reply, line: reply.endLine, column: reply.endColumn };
  return [...placed.filter((it) => it.place), ...(added.length > 0 ? [{ place, text: added.join('') }] : [])];
}

/** Nothing where a part of the change has no place in a file. */
function fixOf({ model, blocks, trees }: Design, remedy: Remedy): Fix | undefined {
  const { without, routing, vcs = 0, split } = remedy;
  const edits: Partial<Edit>[] = [];
  if (without) edits.push({ place: model.routingBlock.written.get(without), text: '' });
  if (routing) edits.push(routingEdit(blocks, routing));
  if (split) edits.push(...split.blocks.flatMap((block) => splitEdits(block, splitText(split))));
  const tooFew = [...new Set(model.routers)].filter((block) => profileOf(block).vcs < vcs);
  for (const place of new Set(tooFew.map((block) => block.written.get('vcs'))))
    edits.push({ place, text: `vcs = ${vcs}` });
  if (!edits.every((edit): edit is Edit => trees.has(edit.place?.file ?? ''))) return undefined;
  const change = changeOf(remedy);
  return { title: change[0].toUpperCase() + change.slice(1), edits };
}

function routingEdit(blocks: readonly ResolvedBlock[], variant: string): Partial<Edit> {
  const last = (role: string): BlockNode | undefined =>
    blocks.findLast((it) => it.keyword.role === role)?.node;
  // A block of another variant starts afresh, so changing the last one is enough.
  const node = last('routing');
  if (node)
    return { place: placeOf(node), text: `routing ${variant}${node.name ? ` as ${node.name.text}` : ''}` };
  const topology = last('topology');
  return { place: topology && placeOf({ ...topology, start: topology.end }), text: `\n\nrouting ${variant}` };
}
