// How a value gets to several nodes.
import { wiringOf } from '../kernel/wiring.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { choice, setting, type ValuesOf } from '../parts/settings.ts';
import { profilesOf } from '../router/router.ts';
import type { PacketSpec, Tree } from './traffic.ts';

export const deliverySettings = {
  delivery: setting(
    choice({
      multicast: 'One packet, which routers copy where the routes to its destinations part.',
      unicast: 'A packet for each destination, in the order of their ids from the sender on.',
    }),
    'multicast',
    'How what is sent gets to several nodes.',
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

/** A tree for each of a value's packets that has several destinations. */
export function treesOf(packets: readonly (readonly number[])[], value?: number): Tree[] {
  return packets.filter(({ length }) => length > 1).map((destinations) => ({ value, destinations }));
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

/** The most flits that every buffer takes in before its first must leave. */
function leastRoom(model: Model): number {
  const { window, channel, firstEjectionLane } = wiringOf(model);
  return window
    .subarray(0, firstEjectionLane)
    .reduce((least, it, lane) => (channel[lane] < 0 ? least : Math.min(least, it)), limits.bufferSlots);
}

function multicastObstacle(flits: number, model: Model): string | undefined {
  if (!profilesOf(model).every(({ forks }) => forks))
    return 'A packet with several destinations needs routers that can copy it. Make them all `router multicast`';
  const room = flits > 1 ? leastRoom(model) : 1;
  if (flits > room)
    return `A multicast packet must fit in a buffer, or its branches can deadlock. Raise \`depth\` by ${flits - room}`;
  if (model.routing.adaptive) return 'A multicast tree cannot adapt to congestion. Use an oblivious routing';
  return undefined;
}
