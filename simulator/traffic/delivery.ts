// How a value gets to several nodes.
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { choice, setting, type ValuesOf } from '../parts/settings.ts';
import { profileOf } from '../router/router.ts';
import type { PacketSpec } from './traffic.ts';

export const deliverySettings = {
  delivery: setting(
    choice({
      multicast: 'One packet of one flit, which routers copy where the routes to its destinations part.',
      unicast: 'A packet for each destination, in the order of their ids from the sender on.',
    }),
    'multicast',
    'How a value gets to several nodes.',
  ),
};

/** The destinations of each packet that takes one value from `src` to all of `nodes`. */
export function packetsFor(
  { delivery }: ValuesOf<typeof deliverySettings>,
  src: number,
  nodes: readonly number[],
): (readonly number[])[] {
  if (delivery === 'multicast') return nodes.length > 0 ? [nodes] : [];
  return nodes.toSorted((a, b) => Number(a <= src) - Number(b <= src) || a - b).map((dst) => [dst]);
}

export function address(packet: PacketSpec, destinations: readonly number[]): void {
  packet.dst = destinations[0];
  if (destinations.length > 1) packet.destinations = destinations;
}

/** For a block whose values, of `flits` each, have several destinations. */
export function checkDelivery(block: Block<typeof deliverySettings>, flits: number, model: Model): Problem[] {
  const obstacle = block.settings.delivery === 'multicast' && multicastObstacle(flits, model);
  return obstacle ? [refuse('incompatible', `${obstacle}, or set \`delivery = unicast\`.`, 'delivery')] : [];
}

function multicastObstacle(flits: number, { routers, routing }: Model): string | undefined {
  if (![...new Set(routers)].every((block) => profileOf(block).forks))
    return 'A packet with several destinations needs routers that can copy it. Make them all `router multicast`';
  if (flits > 1) return 'A multicast packet is one flit, because longer trees can deadlock. Set `packet = 1`';
  if (routing.adaptive) return 'A multicast tree cannot adapt to congestion. Use an oblivious routing';
  return undefined;
}
