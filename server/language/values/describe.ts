// Types in words, for messages, hovers and the reference.
import type { ValueType } from '../../../simulator/inspect/values.ts';
import type { SettingType } from '../../../simulator/parts/settings.ts';
import { alternatives } from '../suggest.ts';
import { measures } from './units.ts';

const PLAIN = {
  rate: 'a rate, in flits/cycle, packets/cycle or Gbit/s',
  boolean: '`true` or `false`',
  size: 'a size, such as `8x8`',
  name: 'a name',
  text: 'a text in quotes',
  node: 'a node',
  nodes: 'a selection of nodes',
  router: 'a router',
  routers: 'a selection of routers',
  port: 'a port',
  file: 'a path in quotes',
} as const;

export function describeSettingType(type: SettingType): string {
  switch (type.kind) {
    case 'number':
      return type.dimension === 'count'
        ? `a ${type.integer ? 'whole ' : ''}number`
        : measures[type.dimension].noun;
    case 'choice':
      return alternatives(Object.keys(type.choices));
    case 'range':
      return `${describeSettingType(type.of)}, or a range \`a..b\``;
    case 'list':
      return `a list of ${describeSeveral(type.of)}`;
    case 'connection':
      return `\`a -> b\` or \`a <-> b\` between ${describeSeveral(type.of)}`;
    case 'tuple':
      return `(${type.of.map(describeSettingType).join(', ')})`;
    case 'either':
      return type.of.map(describeSettingType).join(', or ');
    case 'expression':
      return `an expression that gives ${describeValueType(type.result)}`;
    default:
      return PLAIN[type.kind];
  }
}

/** "a selection of nodes" gives "selections of nodes". */
function plural(phrase: string): string {
  return phrase.replace(/^an? (.+?)(?= of | in |,|$)/, '$1s');
}

function describeSeveral(type: SettingType): string {
  if (type.kind !== 'either') return plural(describeSettingType(type));
  const options = type.of.map(describeSeveral);
  return options.join(options.some((it) => / o[fr] /.test(it)) ? ', or of ' : ' or ');
}

export function describeValueType(type: ValueType): string {
  switch (type.kind) {
    case 'number':
      return measures[type.dimension].noun;
    case 'boolean':
      return 'a condition';
    case 'text':
      return type.choices ? alternatives(type.choices) : PLAIN.text;
    case 'struct':
      return `a group of fields (${type.shape.name})`;
    case 'list':
      return `a list of ${plural(describeValueType(type.of))}`;
    case 'ports':
      return 'one entry for each port';
    default:
      return PLAIN[type.kind];
  }
}
