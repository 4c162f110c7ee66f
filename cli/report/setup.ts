// What was simulated, defaults included, so that a reader who lacks the file can judge the numbers.
import { formatQuantity } from '../../server/language/values/units.ts';
import type { Model } from '../../simulator/model.ts';
import type { Block } from '../../simulator/parts/part.ts';
import type { Range, Rate, SettingType } from '../../simulator/parts/settings.ts';
import { counted } from '../../simulator/summary.ts';
import { hasEndlessTraffic } from '../../simulator/traffic/traffic.ts';
import { type Content, markup, table } from './html.ts';

const MOST_BLOCKS = 40;
const MOST_ITEMS = 8;

export function networkLine({ topologyBlock, routingBlock, topology }: Model): string {
  const size = `${counted(topology.routers.length, 'router')} and ${counted(topology.nodes.length, 'node')}`;
  return `${topologyBlock.part.variant} of ${size}, ${routingBlock.part.variant} routing`;
}

export function setupOf(model: Model, file: string): Content {
  const blocks: Block[] = [
    model.topologyBlock,
    model.routingBlock,
    ...new Set(model.routers),
    ...new Set(model.links),
    ...model.traffic,
    ...model.instruments,
    model.network,
    ...(hasEndlessTraffic(model) ? [model.run] : []),
  ];
  const header = ({ part, name }: Block): string =>
    `${part.keyword} ${part.variant}${name ? ` as ${name}` : ''}`;
  return table(
    blocks,
    [
      { heading: 'Block', words: true, cell: (block) => markup`<code>${header(block)}</code>` },
      { heading: 'Settings', words: true, meaning: 'Those in grey are defaults.', cell: settingsOf },
    ],
    { cut: { rows: MOST_BLOCKS, file } },
  );
}

function settingsOf({ part, settings, written }: Block): Content {
  const entries = Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ({
      key,
      text: `${key} = ${valueText(part.settings[key].type, value)}`.replaceAll(' ', '\u00a0'),
    }));
  const list = (given: boolean): string =>
    entries.flatMap(({ key, text }) => (written.has(key) === given ? text : [])).join('; ');
  return markup`${list(true)}${list(true) && list(false) && markup`<br>`}<small>${list(false)}</small>`;
}

function valueText(type: SettingType, value: unknown): string {
  if (type.kind === 'size') return (value as number[]).join('x');
  if (type.kind === 'rate')
    return `${Number((value as Rate).amount.toPrecision(12))} ${(value as Rate).of}/cycle`;
  if (type.kind === 'range') return `${(value as Range).first}..${valueText(type.of, (value as Range).last)}`;
  if (type.kind === 'either' && typeof value !== 'object') return valueText(type.of[0], value);
  if (typeof value === 'number')
    return formatQuantity(value, type.kind === 'number' ? type.dimension : undefined);
  if (typeof value === 'boolean' || (typeof value === 'string' && type.kind !== 'file')) return String(value);
  const short =
    Array.isArray(value) && value.length <= MOST_ITEMS && value.every((it) => typeof it !== 'object');
  return short ? `[${value.join(', ')}]` : '…';
}
