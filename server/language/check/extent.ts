// The limits on a network's size. What can be told from its extent is refused before it is built.
import { limits } from '../../../simulator/limits.ts';
import type { Model } from '../../../simulator/model.ts';
import { type Block, type Place, type Problem, refuse } from '../../../simulator/parts/part.ts';
import { profileOf, type RouterBlock } from '../../../simulator/router/router.ts';
import { counted, figure } from '../../../simulator/summary.ts';
import { checkExtent } from '../../../simulator/topology/builder.ts';
import type { Extent, Topology, TopologyBlock } from '../../../simulator/topology/topology.ts';
import { titleOf } from './blocks.ts';
import type { Context } from './context.ts';
import { networkBytes } from './room.ts';

/** Whether the topology may be built. `everywhere` is the block of all its routers, if that is known. */
export function admitExtent(
  block: TopologyBlock,
  network: Model['network'],
  everywhere: RouterBlock | undefined,
  context: Context,
): boolean {
  const extent = block.part.extent(block);
  const { subnets } = network.settings;
  const inputs = subnets * (extent.links + extent.nodes);
  return (
    context.accept(block, checkExtent(extent)) &&
    context.accept(network, checkSubnets(extent, subnets), block.place) &&
    admitBuffers(new Map(everywhere && [[everywhere, inputs]]), context) &&
    context.accept(block, checkRoom(extent, subnets, context))
  );
}

/** Whether the heap has room for what a part says that it needs, on a `share` of the topology. */
export function admitPart(block: Block, topology: Topology, context: Context, share = 1): boolean {
  const { room } = context;
  if (room.take(share * (block.part.heapBytes?.(block, topology) ?? 0))) return true;
  const message = room.shortage(`${titleOf(block.part)} on this network`, 'Make it smaller');
  return context.accept(block, [refuse('too-large', message)], topologyPlace(context));
}

/** Counts every port, connected or not. */
export function admitRouters(routers: readonly RouterBlock[], topology: Topology, context: Context): boolean {
  const ports = new Map<RouterBlock, number>();
  routers.forEach((it, id) => ports.set(it, (ports.get(it) ?? 0) + topology.routers[id].ports.length));
  const all = [...ports.values()].reduce((a, b) => a + b, 0);
  return (
    admitBuffers(ports, context) &&
    [...ports].every(([block, count]) => admitPart(block, topology, context, count / all))
  );
}

/** Stands in for a default block, which has no place of its own. */
function topologyPlace({ blocks }: Context): Place | undefined {
  return blocks.findLast(({ keyword }) => keyword.role === 'topology')?.block?.place;
}

function admitBuffers(ports: ReadonlyMap<RouterBlock, number>, context: Context): boolean {
  let [lanes, slots] = [0, 0];
  for (const [block, count] of ports) {
    const { vcs, depth } = profileOf(block);
    lanes += count * vcs;
    slots += count * vcs * depth;
    if (slots <= limits.bufferSlots && lanes <= limits.lanes) continue;
    const limit =
      slots > limits.bufferSlots ? `${figure(limits.bufferSlots)} slots` : `${figure(limits.lanes)} VCs`;
    const message = `The buffers need more than the limit of ${limit}: ${figure(count)} ports have ${counted(vcs, 'VC')} of ${counted(depth, 'flit')}. Make them, or the network, smaller.`;
    return context.accept(block, [refuse('too-large', message)], topologyPlace(context));
  }
  return true;
}

function checkSubnets(extent: Extent, subnets: number): Problem[] {
  const what = (['routers', 'links'] as const).find((it) => extent[it] * subnets > limits[it]);
  if (!what) return [];
  const message = `${subnets} subnets have ${figure(extent[what] * subnets)} ${what} in all, and the limit is ${figure(limits[what])}. Use fewer subnets, or a smaller topology.`;
  return [refuse('too-large', message, 'subnets')];
}

function checkRoom(extent: Extent, subnets: number, { room }: Context): Problem[] {
  if (room.take(networkBytes(extent, subnets))) return [];
  const what = `A network of ${figure(extent.routers * subnets)} routers and ${figure(extent.links * subnets)} links`;
  return [refuse('too-large', room.shortage(what, 'Make it smaller'), extent.setting)];
}
