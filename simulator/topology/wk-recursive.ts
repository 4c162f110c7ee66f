import { integer, required, setting } from '../parts/settings.ts';
import { numbered, TopologyBuilder } from './builder.ts';
import { Lattice } from './lattice.ts';
import { onNestedCircles } from './layout.ts';
import { defineTopology } from './topology.ts';

/**
 * The address that port `digit` leads to, with the port at the far end. Addresses list their lowest digit
 * first. The port of a router's own lowest digit leaves the group, unless the router is a corner of the whole.
 */
function across(address: readonly number[], digit: number): { address: number[]; port: number } | undefined {
  if (digit !== address[0]) return { address: address.with(0, digit), port: address[0] };
  const level = address.findIndex((it) => it !== digit);
  if (level < 0) return undefined;
  return { address: address.with(level, digit).fill(address[level], 0, level), port: address[level] };
}

export const wkRecursive = defineTopology({
  variant: 'wk_recursive',
  doc: 'Fully connected groups, which are fully connected in turn at every level. With a square `radix` the routers are numbered as a grid.',
  settings: {
    radix: setting(integer('count', 2), 4, 'Members of each group.'),
    levels: required(integer('count', 1, 32), 'Levels of groups. There are `radix` to this power routers.'),
  },
  extent({ settings: { radix, levels } }) {
    const routers = radix ** levels;
    return { routers, nodes: routers, ports: radix + 1, links: (routers - 1) * radix, setting: 'levels' };
  },
  build({ settings: { radix, levels } }) {
    const addresses = new Lattice(Array<number>(levels).fill(radix));
    const root = Math.sqrt(radix);
    const square = Number.isInteger(root);
    const sides = square ? [root ** levels, root ** levels] : [addresses.count];
    const axis = (address: readonly number[], part: (digit: number) => number): number =>
      address.reduceRight((sum, digit) => sum * root + part(digit), 0);
    const idOf = (address: readonly number[]): number =>
      square
        ? axis(address, (digit) => digit % root) +
          sides[0] * axis(address, (digit) => Math.floor(digit / root))
        : addresses.pointAt(address);
    const byId = Array<number[]>(addresses.count);
    for (let point = 0; point < addresses.count; point++) {
      const address = addresses.coordinatesOf(point);
      byId[idOf(address)] = address;
    }

    const sites = new Lattice(sides);
    const ports = [...numbered('peer', radix), 'local'];
    const builder = new TopologyBuilder();
    byId.forEach((address, router) => {
      const coordinates = sites.coordinatesOf(router);
      builder.router(
        coordinates,
        ports,
        square ? [coordinates[0], coordinates[1]] : onNestedCircles(address, addresses.sides, false),
      );
      builder.node(coordinates, { router, port: radix });
      for (let port = 0; port < radix; port++) {
        const end = across(address, port);
        if (end) builder.link(router, port, idOf(end.address), end.port);
      }
    });
    return builder.finish(sides);
  },
  defaultRouting: () => 'up_down',
});
