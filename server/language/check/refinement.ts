// Blocks that refine one another: those of routers and links, and a file's over those of the files it includes.
import type { Block, Part } from '../../../simulator/parts/part.ts';
import {
  defaultBlock,
  defaultPart,
  isComplete,
  namedPart,
  readBody,
  refine,
  resolveTarget,
  whereIs,
} from './blocks.ts';
import type { Context, ResolvedBlock } from './context.ts';

export function hasSelection({ node }: ResolvedBlock): boolean {
  return node.at !== undefined || node.target !== undefined;
}

/** Blocks without a selection come first, wherever they stand. */
export function inOrderOfEffect(blocks: readonly ResolvedBlock[]): ResolvedBlock[] {
  return [...blocks.filter((it) => !hasSelection(it)), ...blocks.filter(hasSelection)];
}

/** Gives a block's effect on each block before it. */
function refiner(resolved: ResolvedBlock, named: Part | undefined, context: Context): (base: Block) => Block {
  const bodyAs = remembering((part: Part) => readBody(resolved.node, part, context));
  return (base) => {
    const part = named ?? base.part;
    const written = bodyAs(part);
    const block = refine(part === base.part ? base : carriedOver(base, part), resolved, written);
    resolved.refused ||= Object.keys(written.values).length < written.places.size;
    resolved.part ??= part;
    resolved.block ??= block;
    return block;
  };
}

/** Another variant starts from its defaults, but for settings that the two share, as all links do `latency`. */
function carriedOver(base: Block, part: Part): Block {
  const shared = [...base.written].filter(([key]) => part.settings[key] === base.part.settings[key]);
  const values = Object.fromEntries(shared.map(([key]) => [key, base.settings[key]]));
  return { part, settings: { ...defaultBlock(part).settings, ...values }, written: new Map(shared) };
}

function refuseDuplicates(blocks: readonly ResolvedBlock[], context: Context): ResolvedBlock[] {
  const first = new Map<unknown, ResolvedBlock>();
  return blocks.filter((resolved) => {
    if (hasSelection(resolved) && resolved.keyword.target !== 'none') return true;
    const { node } = resolved;
    const earlier = first.get(node.source);
    if (!earlier) return first.set(node.source, resolved);
    const message = `There is already a \`${node.keyword.text}\` block ${whereIs(earlier.node, node)}. Merge the two.`;
    context.error(node.header, 'duplicate-block', message);
    resolved.part = context.attempt(() => namedPart(node, context)) ?? earlier.part;
    return false;
  });
}

/** The one block of a keyword such as `topology`. It is missing where it cannot be used, or has no part. */
export function readSingle(
  blocks: readonly ResolvedBlock[],
  context: Context,
  fallback?: Part,
): Block | undefined {
  let block: Block | undefined = fallback && defaultBlock(fallback);
  for (const resolved of refuseDuplicates(blocks, context)) {
    context.attempt(() => resolveTarget(resolved, context));
    const part = context.attempt(
      () => namedPart(resolved.node, context) ?? block?.part ?? defaultPart(resolved),
    );
    block = part && refiner(resolved, part, context)(block ?? defaultBlock(part));
  }
  const usable = block && isComplete(block, context) && !blocks.some((it) => it.refused);
  return usable ? block : undefined;
}

/**
 * The block in force at each router or link. `initial` holds what they start from, and is changed in place.
 * Without a topology it is empty, and the blocks are still checked against `fallback`.
 */
export function readLayers(
  blocks: readonly ResolvedBlock[],
  initial: Block[],
  fallback: Part,
  context: Context,
): Block[] {
  let everywhere: Block = defaultBlock(fallback);
  const share = sharer((block) => [...block.written.keys()]);
  for (const resolved of inOrderOfEffect(refuseDuplicates(blocks, context))) {
    context.attempt(() => resolveTarget(resolved, context));
    context.attempt(() => {
      const apply = refiner(resolved, namedPart(resolved.node, context), context);
      const ids = hasSelection(resolved) ? (resolved.links ?? resolved.routers ?? []) : initial.keys();
      const step = remembering((base: Block) => share(apply(base)));
      for (const id of ids) initial[id] = step(initial[id]);
      if (resolved.block && hasSelection(resolved)) return;
      const alone = resolved.block ?? apply(everywhere);
      if (!hasSelection(resolved)) everywhere = alone;
    });
  }
  // Routers that share a block are simulated together, whether their settings were written or not.
  return initial.map(sharer());
}

/** Gives the first block that it has seen with the same part, name and settings, and whatever `also` adds. */
function sharer(also: (block: Block) => unknown = () => null): (block: Block) => Block {
  const identities = new Map<unknown, number>();
  const identify = (_: string, value: unknown): unknown => {
    const plain =
      Object(value) !== value || Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
    if (plain) return value;
    if (!identities.has(value)) identities.set(value, identities.size);
    return `#${identities.get(value)}`;
  };
  const byKey = new Map<string, Block>();
  return remembering((block) => {
    const key = JSON.stringify([block.part.variant, block.name, block.settings, also(block)], identify);
    if (!byKey.has(key)) byKey.set(key, block);
    return byKey.get(key) ?? block;
  });
}

function remembering<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const made = new Map<K, V>();
  return (key) => {
    let value = made.get(key);
    if (value === undefined) made.set(key, (value = make(key)));
    return value;
  };
}
