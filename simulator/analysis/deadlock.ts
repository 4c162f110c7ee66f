// Whether the network may deadlock: the channel dependency graph over real VCs (Dally and Seitz), and where that
// has a cycle, Duato's condition on the escape channels.
import { type Wiring, wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { ANY_VC, type VcRange, vcsOfClass } from '../routing/routing.ts';
import { packetKindsOf } from '../traffic/packet-kinds.ts';
import type { EscapeGraph } from './escape.ts';
import { Graph } from './graph.ts';
import { By } from './inflow.ts';
import type { Survey } from './survey.ts';
import { Pace, type Work } from './work.ts';

/** Some VCs of a channel. */
export interface Claim extends VcRange {
  readonly channel: number;
}

/** Why a routing's escape channels do not rule deadlock out. */
export type EscapeFlaw = 'reused-early' | 'shared-vcs' | 'cyclic' | 'replies';

export interface Risk {
  /** A shortest cycle. A packet on each may wait for the next, and one on the last for the first. */
  readonly cycle: readonly Claim[];
  /** Whether the routes of the file's own traffic make up the cycle. If not, they make up none. */
  readonly used: boolean;
  /** Whether only requests and replies that wait for each other at the nodes make it a risk. */
  readonly protocol: boolean;
  readonly escapeFlaw?: EscapeFlaw;
  /** Whether the traffic splits VC ranges that overlap, but differ, into classes. */
  readonly classesMix: boolean;
}

export type DeadlockVerdict =
  { readonly safe: true; readonly because: 'acyclic' | 'escape' } | ({ readonly safe: false } & Risk);

/** Packets that share their VCs and subnet. */
interface Kind extends VcRange {
  readonly subnet: number;
  /** The kinds that must leave a node before it takes more of these. */
  readonly blocksOn: Set<Kind>;
  /** The nodes at which that is so. */
  readonly servers: Set<number>;
}

/** First the network alone, and then with nodes that take no request while its reply cannot leave. */
export function* judgeDeadlock(model: Model, survey: Survey): Work<DeadlockVerdict> {
  const verdict = yield* judge(model, survey, kindsOf(model, false), false);
  const kinds = kindsOf(model, true);
  if (!verdict.safe || kinds.every(({ blocksOn }) => blocksOn.size === 0)) return verdict;
  const withNodes = yield* judge(model, survey, kinds, true);
  // Which nodes answer is a fact of this traffic, so the routes of other traffic do not count.
  return !withNodes.safe && withNodes.used ? withNodes : verdict;
}

function* judge(
  model: Model,
  survey: Survey,
  kinds: readonly Kind[],
  protocol: boolean,
): Work<DeadlockVerdict> {
  const anyCycle = yield* new ClaimGraph(model, kinds).shortestCycle(survey, By.SomePair);
  if (!anyCycle) return { safe: true, because: 'acyclic' };
  const escapeFlaw = survey.escape && (yield* flawOf(survey.escape, model, kinds));
  if (survey.escape && !escapeFlaw) return { safe: true, because: 'escape' };
  const usedCycle = yield* new ClaimGraph(model, kinds).shortestCycle(survey, By.TheTraffic);
  const { maxVcs } = wiringOf(model);
  const differ = (a: Kind, b: Kind): boolean =>
    a.firstVc !== b.firstVc || Math.min(a.lastVc, maxVcs - 1) !== Math.min(b.lastVc, maxVcs - 1);
  const classesMix =
    model.routing.classes.minimum > 1 &&
    kinds.some((a) => kinds.some((b) => mayMeet(a, b) && overlap(a, b) && differ(a, b)));
  return {
    safe: false,
    protocol,
    classesMix,
    cycle: usedCycle ?? anyCycle,
    used: usedCycle !== undefined,
    escapeFlaw,
  };
}

function kindsOf(model: Model, answers: boolean): Kind[] {
  const kinds = new Map<string, Kind>();
  const kindFor = (firstVc: number, lastVc: number, subnet: number): Kind => {
    const key = `${firstVc} ${lastVc} ${subnet}`;
    const kind = kinds.get(key) ?? { firstVc, lastVc, subnet, blocksOn: new Set(), servers: new Set() };
    kinds.set(key, kind);
    return kind;
  };
  for (const block of model.traffic) {
    const given = packetKindsOf(block);
    const merged = given.map(({ firstVc, lastVc, subnet }) => kindFor(firstVc, lastVc, subnet));
    for (const [index, { answer }] of given.entries()) {
      if (!answers || answer === undefined) continue;
      merged[index].blocksOn.add(merged[answer]);
      for (const node of block.to ?? model.topology.nodes.keys()) merged[index].servers.add(node);
    }
  }
  return kinds.size > 0 ? [...kinds.values()] : [kindFor(0, Infinity, -1)];
}

/** Whether a packet on one VC of the channel keeps those on the others waiting. */
export function isLocked({ sender, profiles, vcs }: Wiring, channel: number): boolean {
  return vcs[channel] > 1 && sender[channel] >= 0 && profiles[sender[channel]].holds === 'output';
}

function overlap(a: VcRange, b: VcRange): boolean {
  return a.firstVc <= b.lastVc && b.firstVc <= a.lastVc;
}

function mayMeet(a: Kind, b: Kind): boolean {
  return a.subnet < 0 || b.subnet < 0 || a.subnet === b.subnet;
}

/** A vertex is a range of VCs that some packet holds. It leads to all that overlap a range which that packet wants. */
class ClaimGraph {
  private readonly wiring: Wiring;
  private readonly claims: Claim[] = [];
  /** By channel: its claims. */
  private readonly onChannel: number[][];
  private readonly wants: number[] = [];

  constructor(
    private readonly model: Model,
    private readonly kinds: readonly Kind[],
  ) {
    this.wiring = wiringOf(model);
    this.onChannel = Array.from(this.wiring.vcs, () => []);
  }

  *shortestCycle(survey: Survey, by: By): Work<Claim[] | undefined> {
    const { claims, wants, onChannel } = this;
    for (const kind of this.kinds) yield* this.addKind(kind, survey, by);
    this.addHalts();
    const graph = new Graph();
    const pace = new Pace();
    for (let at = 0; at < wants.length; at += 2) {
      const wanted = claims[wants[at + 1]];
      // Without flow control, nothing waits for room.
      const lane = this.wiring.firstLane[wanted.channel];
      if (this.wiring.window[lane] > this.wiring.depth[lane]) continue;
      for (const other of onChannel[wanted.channel])
        if (overlap(wanted, claims[other])) graph.add(wants[at], other);
      if (pace.due(1)) yield;
    }
    return (yield* graph.shortestCycle())?.map((claim) => claims[claim]);
  }

  private *addKind(kind: Kind, { dependencies }: Survey, by: By): Work<void> {
    const { wiring, wants } = this;
    const pace = new Pace();
    const classes = this.model.routing.classes.minimum + 1;
    const known = new Int32Array(wiring.channels * classes).fill(-1);
    const claimOf = (channel: number, vcClass: number): number => {
      const key = channel * classes + vcClass - ANY_VC;
      return known[key] >= 0 ? known[key] : (known[key] = this.claim(kind, channel, vcClass));
    };
    for (let channel = 0; channel < wiring.channels; channel++) {
      if (wiring.vcs[channel] === 0 || !this.carries(channel, kind)) continue;
      const cells = dependencies.from(channel, by, (held, wanted, wantedClass) =>
        wants.push(claimOf(channel, held), claimOf(wanted, wantedClass)),
      );
      if (kind.servers.has(wiring.node[channel]) && wiring.sender[channel] >= 0)
        this.addAnswers(kind, channel);
      if (pace.due(cells)) yield;
    }
  }

  /** In a router that halts as a whole, a packet at any input waits for every output that some packet takes. */
  private addHalts(): void {
    const { wiring, wants, claims } = this;
    if (!wiring.profiles.some(({ holds }) => holds === 'router')) return;
    const held = new Set(wants.filter((_, at) => at % 2 === 0));
    for (const claim of held) {
      const router = wiring.router[wiring.firstLane[claims[claim].channel]];
      if (router < 0 || wiring.profiles[router].holds !== 'router') continue;
      for (let output = wiring.firstOutput[router]; output < wiring.firstOutput[router + 1]; output++)
        for (const wanted of this.onChannel[output]) if (held.has(wanted)) wants.push(claim, wanted);
    }
  }

  /** What is ejected over `channel` waits until its answer can be injected. */
  private addAnswers(kind: Kind, channel: number): void {
    for (const answer of kind.blocksOn) {
      for (let subnet = 0; subnet < this.model.topology.subnets; subnet++) {
        const injection = this.wiring.injectionChannel(this.wiring.node[channel], subnet);
        if (!this.carries(injection, answer)) continue;
        this.wants.push(this.claim(kind, channel, ANY_VC), this.claim(answer, injection, ANY_VC));
      }
    }
  }

  private carries(channel: number, { subnet }: Kind): boolean {
    const { wiring } = this;
    const { routers, subnets } = this.model.topology;
    const router = Math.max(wiring.sender[channel], wiring.router[wiring.firstLane[channel]]);
    return subnet < 0 || subnet === Math.floor((router * subnets) / routers.length);
  }

  private claim(kind: Kind, channel: number, vcClass: number): number {
    const vcs = this.wiring.vcs[channel];
    const { firstVc, lastVc } = isLocked(this.wiring, channel)
      ? { firstVc: 0, lastVc: vcs - 1 }
      : vcsOfClass(this.model.routing.classes, vcClass, kind, vcs);
    const same = (claim: number): boolean =>
      this.claims[claim].firstVc === firstVc && this.claims[claim].lastVc === lastVc;
    const known = this.onChannel[channel].find(same);
    if (known !== undefined) return known;
    this.onChannel[channel].push(this.claims.length);
    return this.claims.push({ channel, firstVc, lastVc }) - 1;
  }
}

function* flawOf(escape: EscapeGraph, model: Model, kinds: readonly Kind[]): Work<EscapeFlaw | undefined> {
  const { classes } = model.routing;
  const profiles = [...new Set(wiringOf(model).profiles)];
  const [escapes, adaptive] = [[...escape.escapeClasses], [...escape.adaptiveClasses]];
  // A packet that is let into a buffer behind another has given up its escape, and waits for whatever that one does.
  const exclusive = adaptive.every((it) => it !== ANY_VC && classes.exclusive?.(it));
  if (!exclusive && profiles.some(({ vcReuse }) => vcReuse !== 'empty')) return 'reused-early';

  const vcCounts = [...new Set(profiles.map(({ vcs }) => vcs))];
  const collide = (a: Kind, aClass: number, b: Kind, bClass: number): boolean =>
    mayMeet(a, b) &&
    vcCounts.some((vcs) => overlap(vcsOfClass(classes, aClass, a, vcs), vcsOfClass(classes, bClass, b, vcs)));
  const all = [...escapes, ...adaptive];
  for (const a of kinds) {
    for (const b of kinds) {
      if (escapes.some((mine) => all.some((other) => other !== mine && collide(a, mine, b, other))))
        return 'shared-vcs';
    }
    yield;
  }

  // Kinds that share VCs wait for each other, so no answer may lead back to a kind that waits for it.
  const waitsFor = (from: Kind): Set<Kind> => {
    const reached = new Set([from]);
    for (const a of reached) {
      for (const b of kinds) if (a.blocksOn.has(b) || collide(a, ANY_VC, b, ANY_VC)) reached.add(b);
    }
    return reached;
  };
  if (kinds.some((kind) => [...kind.blocksOn].some((answer) => waitsFor(answer).has(kind)))) return 'replies';
  return (yield* escape.acyclic()) ? undefined : 'cyclic';
}
