// The most of this traffic that the channels could carry.
import { channelName } from '../kernel/names.ts';
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { ROUNDING } from '../rounding.ts';
import { type Axis, axesOf, Cutter } from './cuts.ts';
import type { Offered } from './offered.ts';
import type { Flows } from './survey.ts';
import { Pace, type Work } from './work.ts';

export interface LoadBound {
  /** Both in flits per node per cycle. `offered` means nothing unless the traffic is steady. */
  readonly offered: number;
  readonly bound: number;
  /** The channel that fills first, or the links of the cut that does. */
  readonly channels: readonly number[];
  /** Set where it is a router that fills first. `channels` are then its outputs. */
  readonly router?: number;
  /** The flits per cycle that the traffic puts on them, and that they can carry. */
  readonly demand: number;
  readonly capacity: number;
}

type Bottleneck = Pick<LoadBound, 'channels' | 'router' | 'demand' | 'capacity'>;

export function* loadBound(model: Model, offered: Offered, flows: Flows): Work<LoadBound> {
  const wiring = wiringOf(model);
  const { routing, topology } = model;
  const oblivious = !routing.adaptive && !routing.starts?.revise;
  let worst: Bottleneck = { channels: [], demand: 0, capacity: 1 };
  const consider = (channels: readonly number[], demand: number, router?: number): void => {
    const capacity =
      router === undefined
        ? channels.reduce((sum, channel) => sum + wiring.capacity(channel), 0)
        : (wiring.profiles[router].datapath?.rate ?? Infinity);
    if (capacity > 0 && demand / capacity > (worst.demand / worst.capacity) * (1 + ROUNDING))
      worst = { channels, router, demand, capacity };
  };
  if (oblivious) for (const channel of wiring.linkChannel) consider([channel], flows.flits[channel]);
  else {
    const cutter = new Cutter(topology);
    for (const axis of axesOf(topology)) {
      const between = yield* trafficAlong(axis, offered);
      for (let cut = 1; cut < axis.ranks; cut++) {
        for (const low of [true, false]) {
          const demand = trafficAcross(between, axis.ranks, cut, low);
          if (demand === 0) continue;
          const links = yield* cutter.between((node) => axis.rank[node] < cut === low);
          if (links)
            consider(
              links.map((link) => wiring.linkChannel[link]),
              demand,
            );
        }
      }
    }
  }
  // No routing changes what enters and leaves at a node.
  wiring.node.forEach((node, channel) => node >= 0 && consider([channel], flows.flits[channel]));
  wiring.profiles.forEach(({ datapath }, router) => {
    if (!oblivious || !datapath) return;
    const outputs = Array.from(
      { length: wiring.ports(router) },
      (_, port) => wiring.firstOutput[router] + port,
    );
    consider(
      outputs,
      outputs.reduce((sum, channel) => sum + flows.flits[channel], 0),
      router,
    );
  });
  const perNode = offered.flits / topology.nodes.length;
  return { ...worst, offered: perNode, bound: (perNode * worst.capacity) / worst.demand };
}

/** "link (3,0) -> (4,0)", "the cut of 8 links that includes link (3,0) -> (4,0)". */
export function bottleneckName(model: Model, { channels, router }: LoadBound): string {
  if (router !== undefined) return `router ${model.topology.routers[router].name}`;
  const first = channelName({ model, wiring: wiringOf(model) }, channels[0]);
  return channels.length === 1 ? first : `the cut of ${channels.length} links that includes ${first}`;
}

/** Flits per cycle, at `rank of src * ranks + rank of dst`. */
function* trafficAlong({ rank, ranks }: Axis, { pairs, inlets }: Offered): Work<Float64Array> {
  const between = new Float64Array(ranks * ranks);
  const subnets = inlets / rank.length;
  const rows = Int32Array.from({ length: inlets }, (_, inlet) => rank[Math.floor(inlet / subnets)] * ranks);
  const add = (dst: number): void => {
    for (let inlet = 0; inlet < inlets; inlet++)
      between[rows[inlet] + rank[dst]] += pairs.flits[dst * inlets + inlet];
  };
  const pace = new Pace();
  for (let dst = 0; dst < rank.length; dst++) {
    add(dst);
    if (pace.due(inlets >> 2)) yield;
  }
  return between;
}

/** From the ranks below `cut` to the others, or without `low`, the other way. */
function trafficAcross(between: Float64Array, ranks: number, cut: number, low: boolean): number {
  let flits = 0;
  for (let below = 0; below < cut; below++) {
    for (let above = cut; above < ranks; above++)
      flits += between[low ? below * ranks + above : above * ranks + below];
  }
  return flits;
}
