import { type Line, listOf } from '../noc-text.ts';
import type { Config } from './config.ts';
import { LARGEST_SEED, randomPermutation } from './random-permutation.ts';
import { callOf, itemsOf } from './syntax.ts';
import type { Nodes } from './topologies.ts';

type Translation = [variant: string, ...settings: string[]];
type Translator = (config: Config, args: readonly string[], nodes: Nodes) => Translation;

/** BookSim's patterns leave no sender out. */
const SELF = 'self = true';

function nodeList(config: Config, list: string | undefined, { count }: Nodes): number[] {
  if (list === undefined || itemsOf(list).some((item) => item.startsWith('-'))) {
    config.refuse(
      'traffic',
      'List the nodes, as in `hotspot({{0,5}})`.',
      'pattern with nodes that are not named',
    );
    return [0];
  }
  return itemsOf(list).map((item) => config.integer('traffic', 0, count - 1, item));
}

const hotspot: Translator = (config, [list, rates = '1'], nodes) => {
  const given = itemsOf(rates).map((item) => config.integer('traffic', 1, undefined, item));
  const weights = new Map<number, number>();
  nodeList(config, list, nodes).forEach((node, i) =>
    weights.set(node, (weights.get(node) ?? 0) + given[Math.min(i, given.length - 1)]),
  );
  const uneven = new Set(weights.values()).size > 1 ? [`weights = ${listOf([...weights.values()])}`] : [];
  return ['hotspot', `hotspots = ${listOf([...weights.keys()])}`, ...uneven, 'share = 100%', SELF];
};

const permutation: Translator = (config, args, { count }) => {
  const [key, text] =
    args.length > 0 ? (['traffic', args[0]] as const) : (['perm_seed', config.text('perm_seed')] as const);
  if (text === 'time')
    config.warn(key, 'import-differs', 'Runs repeat exactly, so the permutation takes seed 0, not the time.');
  const seed = text === 'time' ? 0 : config.integer(key, 0, LARGEST_SEED, text);
  return ['permutation', `destinations = ${listOf(randomPermutation(count, seed))}`];
};

/** BookSim reads a node's id as `n` digits of base `k * xr`, on any topology. */
function ofDigits(variant: string): Translator {
  return (config, args, { count, sides }) => {
    const [k, n, xr] = (['k', 'n', 'xr'] as const).map((key, i) =>
      i < args.length ? config.integer('traffic', 1, undefined, args[i]) : config.integer(key, 1),
    );
    if (k * xr === 1 || (k * xr) ** n !== count) {
      const message = `\`${variant}\` reads ids as ${n} digits of base ${k * xr}, which does not fit ${count} nodes. Set \`k\`, \`n\` and \`xr\` to match.`;
      config.error('traffic', 'incompatible', message);
      return [variant];
    }
    const grid = Array<number>(n)
      .fill(k * xr)
      .join('x');
    return grid === sides.join('x') ? [variant] : [variant, `grid = ${grid}`];
  };
}

const translators: Record<string, Translator> = {
  uniform: () => ['uniform', SELF],
  background: (config, [list], nodes) => [
    'uniform',
    `exclude = ${listOf(nodeList(config, list, nodes))}`,
    SELF,
  ],
  bitcomp: () => ['bit_complement'],
  bitrev: () => ['bit_reverse'],
  transpose: () => ['transpose'],
  shuffle: () => ['shuffle'],
  diagonal: () => ['diagonal'],
  asymmetric: () => ['asymmetric'],
  tornado: ofDigits('tornado'),
  neighbor: ofDigits('neighbor'),
  randperm: permutation,
  hotspot,
};

/** The header of a class's block, and then the pattern's own settings. */
export function patternOf(config: Config, trafficClass: number, nodes: Nodes): [Line, ...Line[]] {
  const { name, args } = callOf(config.entry('traffic', trafficClass));
  const translate = config.choice('traffic', translators, ['taper64', 'bad_dragon', 'badperm_yarc'], name);
  const [variant, ...settings] = translate?.(config, args, nodes) ?? [name];
  return [
    config.line('traffic', `traffic ${variant}`),
    ...settings.map((text) => config.line('traffic', text)),
  ];
}
