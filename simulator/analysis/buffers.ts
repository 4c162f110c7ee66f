import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import type { RouterBlock } from '../router/router.ts';
import { creditRoundTrip, isShallow } from './timing.ts';

/** Routers whose buffers are shorter than a credit's round trip, with the channel where that is longest. */
export interface ShallowBuffer {
  readonly block: RouterBlock;
  readonly channel: number;
  readonly depth: number;
  readonly roundTrip: number;
}

export function shallowBuffers(model: Model): ShallowBuffer[] {
  const wiring = wiringOf(model);
  const found = new Map<RouterBlock, ShallowBuffer>();
  // Links come first, as the better example.
  const links = [...wiring.linkChannel];
  for (const channel of links.concat([...wiring.node.keys()].filter((it) => wiring.node[it] >= 0))) {
    if (!isShallow(wiring, channel)) continue;
    const lane = wiring.firstLane[channel];
    // An ejection channel has the depth of the router that it leaves.
    const block = model.routers[wiring.router[lane] < 0 ? wiring.sender[channel] : wiring.router[lane]];
    const roundTrip = creditRoundTrip(wiring, channel);
    if (roundTrip > (found.get(block)?.roundTrip ?? 0))
      found.set(block, { block, channel, depth: wiring.depth[lane], roundTrip });
  }
  return [...found.values()];
}
