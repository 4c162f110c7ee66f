// Builds the model from the blocks, each kind after those that it depends on.
import { breakagesOf } from '../../../simulator/fault/breakage.ts';
import type { InstrumentBlock } from '../../../simulator/kernel/instrument.ts';
import { limits } from '../../../simulator/limits.ts';
import type { LinkBlock } from '../../../simulator/link/link.ts';
import type { Model } from '../../../simulator/model.ts';
import { type Keyword, keywords } from '../../../simulator/parts/keywords.ts';
import { network as networkPart } from '../../../simulator/parts/network.ts';
import { type Block, type Part } from '../../../simulator/parts/part.ts';
import { findPart, variantsOf } from '../../../simulator/parts/registry.ts';
import { run as runPart } from '../../../simulator/parts/run.ts';
import { profileOf, type RouterBlock } from '../../../simulator/router/router.ts';
import { equalClasses, type Routing, type RoutingBlock } from '../../../simulator/routing/routing.ts';
import { acrossSubnets } from '../../../simulator/routing/subnets.ts';
import { withSubnets } from '../../../simulator/topology/subnets.ts';
import type { Topology, TopologyBlock } from '../../../simulator/topology/topology.ts';
import type { TrafficBlock } from '../../../simulator/traffic/traffic.ts';
import { defaultBlock, isComplete, readBlock } from './blocks.ts';
import type { Context, ResolvedBlock } from './context.ts';
import { admitExtent, admitPart, admitRouters } from './extent.ts';
import { hasSelection, readLayers, readSingle } from './refinement.ts';
import { SOURCE_BYTES } from './room.ts';

/** A model before its probes, assertions and expectations. */
export type Network = Omit<Model, 'probes' | 'assertions' | 'expectations'>;

/** Stands in for a routing that was refused, so that the rest of the file can be checked. */
const NO_ROUTES: Routing = { adaptive: false, classes: equalClasses(1), route: () => undefined };

function partOf(keyword: string, variant = ''): Part {
  const part = findPart(keyword, variant);
  if (!part) throw new Error(`A default names \`${keyword} ${variant}\`, which is not registered.`);
  return part;
}

/** Reads every block. What has errors is left out or replaced by its default; without a topology, all is. */
export function readNetwork(context: Context): Network | undefined {
  const blocksOf = (role: Keyword['role']): ResolvedBlock[] =>
    context.blocks.filter((it) => it.keyword.role === role);

  const network = (readSingle(blocksOf('network'), context, networkPart) ??
    defaultBlock(networkPart)) as Model['network'];
  context.scale = network.settings;

  const topologyBlock = readSingle(blocksOf('topology'), context) as TopologyBlock | undefined;
  const subnet = topologyBlock && buildTopology(topologyBlock, network, blocksOf('router'), context);
  const topology = subnet && withSubnets(subnet, network.settings.subnets);
  context.topology = topology;

  const routers = readRouters(blocksOf('router'), topology?.routers.length ?? 0, context);
  if (topology) admitRouters(routers, topology, context);
  const links = readLinks(blocksOf('link'), topology, routers, context);

  const instruments = blocksOf('instrument').flatMap(
    (it) => readBlock(it, context) ?? [],
  ) as InstrumentBlock[];
  const run = (readSingle(blocksOf('run'), context, runPart) ?? defaultBlock(runPart)) as Model['run'];

  const preferred = subnet && partOf('routing', topologyBlock.part.defaultRouting(topologyBlock));
  const routingBlocks = blocksOf('routing').filter((it) => preferred ?? it.node.variant);
  // A routing is written for one subnet, so it can name only that one's routers.
  context.topology = subnet;
  const routingBlock = readSingle(routingBlocks, context, preferred) as RoutingBlock | undefined;
  context.topology = topology;
  let routing = NO_ROUTES;
  if (
    subnet &&
    routingBlock &&
    context.accept(routingBlock, routingBlock.part.validate(routingBlock, subnet), topologyBlock.place) &&
    admitPart(routingBlock, subnet, context)
  ) {
    const latencies = subnet.links.map((link, id) => links[id].settings.latency ?? link.latency);
    const broken = breakagesOf(instruments, topology ?? subnet, run.settings.seed).filter(
      ({ cycle, router }) => cycle === 0 && router < subnet.routers.length,
    );
    const one = routingBlock.part.build(routingBlock, subnet, latencies, broken);
    const { observer } = routingBlock.part;
    if (observer) instruments.push(defaultBlock(observer));
    routing = acrossSubnets(one, subnet.routers.length, network.settings.subnets);
  }

  const traffic = readTraffic(blocksOf('traffic'), context);

  if (!topology || !preferred) return undefined;
  return {
    network,
    topologyBlock,
    topology,
    routingBlock: routingBlock ?? (defaultBlock(preferred) as RoutingBlock),
    routing,
    routers,
    links,
    traffic,
    instruments,
    run,
  };
}

function buildTopology(
  block: TopologyBlock,
  network: Model['network'],
  routerBlocks: readonly ResolvedBlock[],
  context: Context,
): Topology | undefined {
  const usable =
    admitExtent(block, network, uniformRouter(routerBlocks, context), context) &&
    context.accept(block, block.part.validate?.(block) ?? []);
  return usable ? block.part.build(block) : undefined;
}

/** The block of every router, where that takes no topology to tell. Errors are left for the real reading. */
function uniformRouter(blocks: readonly ResolvedBlock[], context: Context): RouterBlock | undefined {
  if (blocks.some(hasSelection)) return undefined;
  const trial = context.trial();
  const [block] = readRouters(
    blocks.map(({ node, keyword }) => ({ node, keyword })),
    1,
    trial,
  );
  return trial.failed ? undefined : block;
}

function readRouters(blocks: ResolvedBlock[], count: number, context: Context): RouterBlock[] {
  const part = partOf('router', keywords.router.defaultVariant);
  const initial: Block = defaultBlock(part);
  const read = readLayers(blocks, Array<Block>(count).fill(initial), part, context) as RouterBlock[];
  return withoutIncomplete(read, () => initial as RouterBlock, context);
}

function readLinks(
  blocks: ResolvedBlock[],
  topology: Topology | undefined,
  routers: readonly RouterBlock[],
  context: Context,
): LinkBlock[] {
  const into = new Map(
    [...new Set(routers)].map((block) => [block, defaultBlock(partOf('link', profileOf(block).link))]),
  );
  const initial = (topology?.links ?? []).map((link) => into.get(routers[link.to]) as LinkBlock);
  const fallback = initial[0]?.part ?? variantsOf('link')[0];
  const read = readLayers(blocks, [...initial], fallback, context) as LinkBlock[];
  return withoutIncomplete(read, (id) => initial[id], context);
}

function withoutIncomplete<B extends Block>(blocks: B[], standIn: (id: number) => B, context: Context): B[] {
  const incomplete = new Set([...new Set(blocks)].filter((block) => !isComplete(block, context)));
  return incomplete.size === 0
    ? blocks
    : blocks.map((block, id) => (incomplete.has(block) ? standIn(id) : block));
}

function readTraffic(blocks: ResolvedBlock[], context: Context): TrafficBlock[] {
  const traffic: TrafficBlock[] = [];
  let sources = 0;
  for (const resolved of blocks) {
    const block = readBlock(resolved, context) as TrafficBlock | undefined;
    if (!block) continue;
    const own = block.at?.length ?? context.topology?.nodes.length ?? 0;
    sources += own;
    if (sources > limits.sources) {
      const message = `With this block the traffic has more than ${limits.sources} sources, one for each node of each block. Merge blocks, or use \`at\`.`;
      context.error(resolved.node.header, 'too-large', message);
      break;
    }
    if (!context.attempt(() => context.spend(resolved.node.header, own * SOURCE_BYTES, 'The traffic'))) break;
    resolved.traffic = traffic.push(block) - 1;
  }
  return traffic;
}

/** Asks each part whether its block fits the rest. */
export function checkParts(model: Model, context: Context): void {
  const { network, topologyBlock, routers, links, routingBlock, traffic, instruments, run } = model;
  const groups: (readonly Block[])[] = [
    [network, topologyBlock],
    routers,
    links,
    [routingBlock],
    traffic,
    instruments,
    [run],
  ];
  for (const group of groups) {
    for (const block of new Set(group)) {
      const fits = context.accept(block, block.part.check?.(block, model) ?? [], topologyBlock.place);
      // The routers and the routing have been given their room already.
      if (fits && (group === traffic || group === instruments)) admitPart(block, model.topology, context);
    }
  }
}
