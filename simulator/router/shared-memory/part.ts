import { queueSummary } from '../../inspect/summaries.ts';
import { Collection, field, listOf, Types } from '../../inspect/values.ts';
import { flitLabel } from '../../kernel/facts.ts';
import { limits } from '../../limits.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { boolean, integer, optional, setting } from '../../parts/settings.ts';
import { linkName } from '../../topology/topology.ts';
import { defineRouter, type Site, unitOf } from '../router.ts';
import { depth, routerDelay } from '../settings.ts';
import { FREE_LIST, SharedMemoryBank } from './bank.ts';
import { PoolEvents } from './events.ts';

const settings = {
  blocks: setting(
    integer('flits', 2, 1 << 20),
    80,
    'Blocks of one flit in the pool of each router.',
    PoolEvents.enqueue,
  ),
  depth: {
    ...depth,
    default: 2,
    doc: 'Blocks that each input claims ahead of arrivals: its floating queue.',
  },
  free_threshold: setting(
    integer('flits', 0),
    40,
    'With fewer free blocks than this, long queues are paused.',
    PoolEvents.pause,
  ),
  queue_threshold: setting(
    integer('flits', 0),
    30,
    'A queue with more flits than this is a long one.',
    PoolEvents.pause,
  ),
  accesses: optional(
    integer('count', 1),
    'no limit',
    'Flits that a router reads or enqueues in a cycle. Reads go first.',
  ),
  router_delay: routerDelay(1, 3),
  interleave: optional(
    boolean,
    'true if all routers can take such flits',
    "Whether the flits of several packets mix in an output's queue. If not, a head waits for the tail before it.",
  ),
};

/** Only a router that interleaves can sort out flits that come interleaved. Any other would deadlock on them. */
function interleaves({ part, settings: own }: Block, { routers }: Model): boolean {
  const able = (it: Block): boolean => it.part === part && it.settings.interleave !== false;
  return (own.interleave as boolean | undefined) ?? routers.every(able);
}

function check(block: Block<typeof settings>, model: Model): Problem[] {
  const { part, settings: own } = block;
  const { topology, routers } = model;
  const mine = (router: number): boolean => routers[router].settings === own;
  const able = new Set([...new Set(routers)].filter((it) => it.part === part && interleaves(it, model)));
  const foreign = topology.links.findIndex(
    ({ from, to }) => mine(from) && able.has(routers[from]) && !able.has(routers[to]),
  );
  if (foreign >= 0) {
    const message = `On the link ${linkName(topology, foreign)}, the flits of several packets would interleave, and the receiver cannot sort them out. Remove \`interleave\`.`;
    return [refuse('incompatible', message, 'interleave')];
  }
  const sites = topology.routers.filter((_, router) => mine(router));
  if (sites.length * own.blocks > limits.bufferSlots) {
    return [
      refuse(
        'too-large',
        `The pools would hold over ${limits.bufferSlots.toLocaleString('en-US')} flits. Lower \`blocks\`.`,
        'blocks',
      ),
    ];
  }
  const ports = sites.reduce((most, it) => Math.max(most, it.ports.length), 0);
  const needed = ports * (own.depth + 1);
  if (own.blocks >= needed) return [];
  const message = `A router of ${ports} ports needs ${needed} blocks or more: ${own.depth} for each input, and one for each output. Raise \`blocks\`.`;
  return [refuse('out-of-range', message, 'blocks')];
}

type At = Site<SharedMemoryBank>;

function chain(it: At, list: number): Collection {
  const blocks = it.bank.lists.chain(unitOf(it), list);
  return new Collection(
    blocks.length,
    (index) => blocks[index],
    undefined,
    () => blocks.join(' → ') || 'empty',
  );
}

/** For each block: its list, and the flit in it. */
function pool(it: At): Collection {
  const { bank, router } = it;
  const owners = new Array<string>(bank.settings.blocks).fill('free');
  for (const queue of bank.queues(router)) {
    const floating = queue.role === 'input';
    const flits = queue.flits().map((flit) => `  ${flitLabel(flit)}`);
    const list = floating ? bank.floatingList(queue.port) : bank.outputList(queue.port);
    bank.lists.chain(unitOf(it), list).forEach((block, place) => {
      owners[block] = `${floating ? 'floating ' : ''}${queue.name}${flits.at(place) ?? ''}`;
    });
  }
  const summary = (): string => `${bank.free(unitOf(it))} of ${owners.length} free`;
  return new Collection(owners.length, (block) => owners[block], undefined, summary);
}

function listed(it: At): number {
  const { lists, maxPorts, settings } = it.bank;
  const reached = new Int32Array(settings.blocks);
  for (let list = 0; list <= 2 * maxPorts; list++)
    for (const block of lists.chain(unitOf(it), list)) reached[block]++;
  return reached.filter((times) => times === 1).length;
}

const blockList = listOf(Types.count);

export const sharedMemory = defineRouter<typeof settings, SharedMemoryBank>({
  variant: 'shared_memory',
  doc: 'One pool of blocks, in which each flit joins a linked list for its output. When the pool is tight, outputs with long queues are paused.',
  settings,
  check,
  events: Object.values(PoolEvents),
  metrics: {
    port_throughput: {
      type: Types.rate,
      doc: 'Flits that leave a router by all of its ports, per router and cycle.',
    },
  },
  fields: {
    router: {
      free: field(Types.count, 'Blocks in the free list.', (it) => it.bank.free(unitOf(it))),
      tight: field(
        Types.boolean,
        'Whether fewer than `free_threshold` are free.',
        (it) => it.bank.free(unitOf(it)) < it.bank.settings.free_threshold,
      ),
      listed: field(
        Types.count,
        'Blocks that its lists reach exactly once. That should be all of them.',
        listed,
      ),
      free_list: field(blockList, 'The free blocks, head first.', (it) => chain(it, FREE_LIST)),
      pool: field(listOf(Types.text), 'For each block, the list that has it and the flit in it.', pool),
      link_ram: field(
        blockList,
        'For each block, the next of its list. The entry of a tail is stale.',
        (it) => Collection.of(it.bank.lists.linkRam(unitOf(it)), (block) => block),
      ),
    },
    input: {
      blocks: field(blockList, 'The blocks of its floating queue, head first.', (it) =>
        chain(it, it.bank.floatingList(it.port)),
      ),
    },
    output: {
      occupancy: field(Types.flits, 'Flits in its queue.', (it) => it.bank.queued(unitOf(it), it.port)),
      buffer: field(Types.text, 'Those flits, front first.', (it) =>
        queueSummary(it.bank.output(it.router, it.port)),
      ),
      blocks: field(blockList, 'Their blocks, from head to tail.', (it) =>
        chain(it, it.bank.outputList(it.port)),
      ),
      long: field(
        Types.boolean,
        'Whether it has more than `queue_threshold` flits.',
        (it) => it.bank.queued(unitOf(it), it.port) > it.bank.settings.queue_threshold,
      ),
      paused: field(Types.boolean, 'Whether it is long while the pool is tight.', (it) =>
        it.bank.paused(unitOf(it), it.port),
      ),
    },
  },
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'valid_ready',
    timing: { head: settings.router_delay, body: settings.router_delay, send: 0, exact: false },
    nodes: {
      // A node decides a cycle earlier than a router does, and holds the extra flit itself.
      depth: settings.depth + 1,
    },
  }),
  create: (block, routers, simulation) =>
    new SharedMemoryBank(
      { ...block.settings, interleave: interleaves(block, simulation.model) },
      routers,
      simulation,
    ),
});
