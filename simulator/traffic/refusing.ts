// Sources without a queue: an offer becomes a packet only if its router can take all of it now.
import { Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { defineEvent } from '../kernel/events.ts';
import { RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { profileOf } from '../router/router.ts';
import { ANY_VC, vcsOfClass } from '../routing/routing.ts';
import { reacts } from './exchange.ts';
import type { Offer, offerSettings } from './offer.ts';
import { allowedBy } from './packet-kinds.ts';
import { PacketQueues } from './packet-queues.ts';
import { Sizes } from './sizes.ts';
import { PacketStream } from './stream.ts';
import { blankSpec, type PacketSpec, type Workload } from './traffic.ts';

export const offerRefuse = defineEvent(
  'offer.refuse',
  'nothing',
  'a source forgets an offer that its router has no room for',
  {
    dst: { type: Types.node, doc: 'Where it would have gone.' },
    size: { type: Types.flits, doc: 'How long it would have been.' },
  },
);

export function checkRefusal({ settings, at }: Block<typeof offerSettings>, model: Model): Problem[] {
  if (settings.when_full !== 'refuse') return [];
  if (reacts(settings)) {
    const message =
      'Traffic with `reply`, `outstanding` or `batch` waits for the network, and cannot refuse.';
    return [refuse('incompatible', message, 'when_full')];
  }
  const { nodes } = model.topology;
  const blocks = new Set((at ?? [...nodes.keys()]).map((it) => model.routers[nodes[it].injects[0].router]));
  const depth = Math.min(
    ...[...blocks].map((block) => profileOf(block).nodes?.depth ?? profileOf(block).depth),
  );
  const { longest } = new Sizes(settings);
  if (longest <= depth) return [];
  const message = `A packet of ${longest} flits never fits in a buffer of ${depth}, so each would be refused. Shorten the packets, or raise \`depth\`.`;
  return [refuse('incompatible', message, 'when_full')];
}

export class Refusing implements Workload {
  readonly nodes: readonly number[];
  /** By source. */
  readonly refused: Float64Array;
  private readonly stream: PacketStream;
  /** By source: packets that have room, and wait only for the injection channel. */
  private readonly accepted: PacketQueues;
  private readonly subnets: RandomStreams;
  private readonly offered: PacketSpec;
  private readonly refusal: Emitter;

  constructor(
    private readonly simulation: Simulation,
    index: number,
    private readonly offer: Offer,
  ) {
    const { state, seed } = simulation;
    this.nodes = offer.senders;
    this.refused = state.float64(this.nodes.length);
    this.stream = new PacketStream(simulation, index, offer);
    this.accepted = new PacketQueues(simulation, index, this.nodes.length);
    this.subnets = state.add(new RandomStreams(seed, `subnets of traffic ${index}`, this.nodes.length));
    this.offered = { ...blankSpec(), ...allowedBy(offer.settings) };
    this.refusal = simulation.emitter(offerRefuse);
  }

  due(source: number): number {
    return this.stream.due(source);
  }

  ready(source: number): boolean {
    const { offered, refusal } = this;
    const { subnets } = this.simulation.model.topology;
    this.stream.draw(source, offered);
    offered.subnet = this.offer.settings.subnet ?? (subnets > 1 ? this.subnets.below(source, subnets) : 0);
    if (this.fits(this.nodes[source])) {
      this.accepted.push(source, offered);
      return true;
    }
    this.refused[source]++;
    if (refusal.on) refusal.with(offered.dst, offered.size).atSource(this.nodes[source]);
    return false;
  }

  create(source: number, packet: PacketSpec): void {
    this.accepted.peek(source, this.accepted.length(source) - 1, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.accepted.peek(source, position, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.accepted.shift(source, packet);
  }

  metrics(): Record<string, number> {
    return { refused: this.refused.reduce((sum, count) => sum + count, 0) };
  }

  /** Whether a VC has room for the offer, beyond all that the node has yet to send. */
  private fits(node: number): boolean {
    const { wiring, fabric, injectors, packets, sources } = this.simulation;
    const { dst, subnet, size } = this.offered;
    const { classes, inputClasses } = this.simulation.model.routing;
    const channel = wiring.injectionChannel(node, subnet);
    const vcClass = inputClasses?.entry(node, dst) ?? ANY_VC;
    const { firstVc, lastVc } = vcsOfClass(classes, vcClass, this.offered, wiring.vcs[channel]);
    let spare = -size;
    for (let vc = firstVc; vc <= lastVc; vc++)
      spare = Math.max(spare, fabric.credits(wiring.firstLane[channel] + vc) - size);
    const end = injectors.firstQueue[node + 1];
    for (let queue = injectors.firstQueue[node]; queue < end && spare >= 0; queue++) {
      const sending = injectors.current[queue];
      if (sending >= 0) spare -= packets.size[sending] - injectors.flitsSent[queue];
      for (const source of injectors.waiting(queue)) {
        for (let position = 0; position < sources.backlog(source) && spare >= 0; position++)
          spare -= sources.peek(source, position).size;
      }
    }
    return spare >= 0;
  }
}
