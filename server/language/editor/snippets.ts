// What completion inserts, in the snippet syntax that editors share: `${1:placeholder}`.
import { keywords } from '../../../simulator/parts/keywords.ts';
import type { Part } from '../../../simulator/parts/part.ts';
import type { Setting, SettingType } from '../../../simulator/parts/settings.ts';
import type { statementKeywords } from '../syntax/ast.ts';
import { formatQuantity } from '../values/units.ts';
import { formatValue, headerOf } from './describe.ts';

export const statementSnippets: Readonly<Record<keyof typeof statementKeywords, string>> = {
  param: 'param ${1:name} = ${2:1}',
  include: 'include "$1"',
  probe: 'probe ${1:name} = ${2:flit.arrive}',
  never: 'never ${1:packet.deliver} when ${2:packet.latency > 500 cycles}',
  expect: 'expect ${1:latency.packet.mean < 100 cycles}',
};

/** A value to start from, where a setting has no default. */
export function exampleOf(type: SettingType): string {
  switch (type.kind) {
    case 'number':
      return formatQuantity(Math.min(type.max, Math.max(type.min, 1)), type.dimension);
    case 'range':
      return exampleOf(type.of);
    case 'either':
      return exampleOf(type.of[0]);
    case 'choice':
      return Object.keys(type.choices)[0];
    case 'rate':
      return '0.1 flits/cycle';
    case 'size':
      return '4x4';
    case 'boolean':
      return 'true';
    case 'node':
    case 'nodes':
    case 'router':
    case 'routers':
      return '0';
    default:
      return '';
  }
}

export function settingSnippet(key: string, { type, default: value }: Setting, stop = 1): string {
  const text = formatValue(type, value) ?? exampleOf(type);
  if (type.kind === 'file' || type.kind === 'text') return `${key} = "$${stop}"`;
  if (type.kind === 'list' && (text === '' || text === '[]')) return `${key} = [$${stop}]`;
  if (type.kind === 'boolean') return `${key} = \${${stop}|${value ? 'false,true' : 'true,false'}|}`;
  if (type.kind === 'choice') {
    return `${key} = \${${stop}|${[...new Set([text, ...Object.keys(type.choices)])].join(',')}|}`;
  }
  // Typing replaces the number and keeps its unit.
  const [, number, unit] = /^([\d.]+)( [\w/]+)$/.exec(text) ?? [text, text, ''];
  return `${key} = ${number ? `\${${stop}:${number}}` : `$${stop}`}${unit}`;
}

/** The whole block, with the settings that it cannot do without. */
export function blockSnippet(part: Part): string {
  const pair = keywords[part.keyword].target === 'pair';
  const header = headerOf(part) + (pair ? ' ${1:0} -> ${2:1}' : '');
  const needed = Object.entries(part.settings).filter(([, setting]) => setting.required);
  const lines = needed.map(([key, setting], i) => settingSnippet(key, setting, i + (pair ? 3 : 1)));
  if (lines.length === 0) return part.variant ? header : `${header} {${pair ? ' $0 ' : '\n\t$0\n'}}`;
  return pair ? `${header} { ${lines.join('; ')} }` : `${header} {\n\t${lines.join('\n\t')}\n}`;
}
