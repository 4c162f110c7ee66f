// Small changes to a network that may deadlock. Each is analysed, and offered only if it is safe.
import type { Model } from '../model.ts';
import type { Block } from '../parts/part.ts';
import { defaultsOf } from '../parts/settings.ts';
import { profileOf, type RouterBlock } from '../router/router.ts';
import { routingParts } from '../routing/index.ts';
import type { RoutingBlock, RoutingPart } from '../routing/routing.ts';
import { acrossSubnets } from '../routing/subnets.ts';
import type { Topology } from '../topology/topology.ts';
import { packetKindsOf } from '../traffic/packet-kinds.ts';
import type { TrafficBlock } from '../traffic/traffic.ts';
import { judgeDeadlock, type Risk } from './deadlock.ts';
import type { Findings } from './index.ts';
import { survey } from './survey.ts';
import type { Work } from './work.ts';

/** Each takes as long as the analysis itself. */
const MOST_TRIALS = 4;

export interface Remedy {
  /** A setting of the routing to leave at its default. */
  readonly without?: string;
  /** Another routing, with its default settings. */
  readonly routing?: string;
  /** The VCs that every router with fewer must get. */
  readonly vcs?: number;
  /** For the traffic that has replies: requests get the VCs below this one, and replies the others up to `last`. */
  readonly split?: { readonly blocks: readonly TrafficBlock[]; readonly at: number; readonly last: number };
}

export function* remediesFor(model: Model, findings: Findings, { protocol }: Risk): Work<Remedy[]> {
  return yield* (protocol ? splitVcs : reroute)(model, findings);
}

function* splitVcs(model: Model, findings: Findings): Work<Remedy[]> {
  const { minimum } = model.routing.classes;
  const fewest = fewestVcs(model);
  const vcs = Math.max(fewest, 2 * minimum);
  const [at, last] = [vcs >> 1, vcs - 1];
  const blocks = model.traffic.filter(
    (block) =>
      'reply_vcs' in block.part.settings && packetKindsOf(block).some(({ answer }) => answer !== undefined),
  );
  const ranges = { vcs: { first: 0, last: at - 1 }, reply_vcs: { first: at, last } };
  const traffic = model.traffic.map((block) =>
    blocks.includes(block) ? { ...block, settings: { ...block.settings, ...ranges } } : block,
  );
  const changed = { ...withVcs(model, vcs), traffic };
  if (isRefused(changed, traffic) || !(yield* judgeDeadlock(changed, findings.survey)).safe) return [];
  return [{ split: { blocks, at, last }, ...(vcs > fewest && { vcs }) }];
}

function* reroute(model: Model, findings: Findings): Work<Remedy[]> {
  const subnet = model.topologyBlock.part.build(model.topologyBlock);
  const { routingBlock: block } = model;
  const fewest = fewestVcs(model);
  const found: Remedy[] = [];
  let trials = 0;

  /** Tries a routing with at least `atLeast` VCs, or as many as it needs, where that is no more than `atMost`. */
  function* attempt(
    remedy: Remedy,
    routing: RoutingBlock,
    atLeast: number,
    atMost = Infinity,
  ): Work<boolean> {
    const rerouted = trials < MOST_TRIALS ? withRouting(model, subnet, routing) : undefined;
    if (!rerouted) return false;
    yield;
    const vcs = Math.max(atLeast, rerouted.routing.classes.minimum);
    const changed = withVcs(rerouted, vcs);
    if (vcs > atMost || isRefused(changed)) return false;
    trials++;
    // More VCs change no route.
    const surveyed = routing === block ? findings.survey : yield* survey(changed, findings.offered);
    if (surveyed?.badRoutes.length !== 0) return false;
    // No routing keeps requests and replies apart. That has a remedy of its own, afterwards.
    const verdict = yield* judgeDeadlock(changed, surveyed);
    if (!verdict.safe && !verdict.protocol) return false;
    found.push(vcs > fewest ? { ...remedy, vcs } : remedy);
    return true;
  }

  for (const key of block.written.keys()) {
    const { required, default: usual } = block.part.settings[key];
    if (required || typeof usual !== 'boolean' || block.settings[key] === usual) continue;
    if (yield* attempt({ without: key }, { ...block, settings: { ...block.settings, [key]: usual } }, fewest))
      break;
  }
  const { minimum } = model.routing.classes;
  if (fewest % minimum !== 0) yield* attempt({}, block, Math.ceil(fewest / minimum) * minimum);

  const preferred = model.topologyBlock.part.defaultRouting(model.topologyBlock);
  const others = routingParts.filter(
    (part) => part !== block.part && Object.values(part.settings).every(({ required }) => !required),
  );
  for (const part of others.filter(({ variant }) => variant === preferred)) {
    yield* attempt({ routing: part.variant }, blockOf(part), fewest);
  }
  // Failing those, or beside them: one that makes do with the VCs that there are.
  for (const part of others.filter(({ variant }) => variant !== preferred)) {
    if (found.some(({ vcs }) => vcs === undefined)) break;
    yield* attempt({ routing: part.variant }, blockOf(part), fewest, fewest);
  }
  return found;
}

function isRefused(model: Model, further: readonly Block[] = []): boolean {
  const blocks: Block[] = [model.routingBlock, ...new Set(model.routers), ...further];
  return blocks.some((it) => it.part.check?.(it, model).some(({ severity }) => severity === 'error'));
}

function blockOf(part: RoutingPart): RoutingBlock {
  return { part, settings: defaultsOf(part.settings), written: new Map() };
}

function fewestVcs({ routers }: Model): number {
  return [...new Set(routers)].reduce((fewest, block) => Math.min(fewest, profileOf(block).vcs), Infinity);
}

function withRouting(model: Model, subnet: Topology, routingBlock: RoutingBlock): Model | undefined {
  if (routingBlock.part.validate(routingBlock, subnet).some(({ severity }) => severity === 'error'))
    return undefined;
  const latencies = subnet.links.map((link, id) => model.links[id].settings.latency ?? link.latency);
  const one = routingBlock.part.build(routingBlock, subnet, latencies, []);
  return {
    ...model,
    routingBlock,
    routing: acrossSubnets(one, subnet.routers.length, model.topology.subnets),
  };
}

/** Routers of a kind that has no `vcs` stay as they are. */
function withVcs(model: Model, vcs: number): Model {
  const raised = (block: RouterBlock): RouterBlock =>
    profileOf(block).vcs < vcs && 'vcs' in block.part.settings
      ? { ...block, settings: { ...block.settings, vcs } }
      : block;
  const blocks = new Map([...new Set(model.routers)].map((block) => [block, raised(block)]));
  return { ...model, routers: model.routers.map((block) => blocks.get(block) ?? block) };
}
