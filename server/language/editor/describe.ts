// Parts and settings in Markdown, for hovers, completion and the reference.
import type { Part } from '../../../simulator/parts/part.ts';
import type { NumberType, Range, Rate, Setting, SettingType } from '../../../simulator/parts/settings.ts';
import { describeSettingType } from '../values/describe.ts';
import { formatQuantity } from '../values/units.ts';

/** Users' text as a code span, which no character of it can end. */
export function code(text: string): string {
  const line = text.replace(/\s+/g, ' ').replaceAll('`', "'");
  return `\`${line.length > 120 ? `${line.slice(0, 117)}...` : line}\``;
}

export function count(amount: number, thing: string): string {
  return `${amount.toLocaleString('en-US')} ${thing}${amount === 1 ? '' : 's'}`;
}

export function paragraphs(...all: (string | false | undefined)[]): string {
  return all.filter(Boolean).join('\n\n');
}

export function headerOf({ keyword, variant }: Part): string {
  return variant ? `${keyword} ${variant}` : keyword;
}

/** The type and all that it is made of. */
export function typesIn(type: SettingType): SettingType[] {
  if (!('of' in type)) return [type];
  return [type, ...('kind' in type.of ? [type.of] : type.of).flatMap(typesIn)];
}

/** A value that a part gets, as users would write it. Missing where it has no short form. */
export function formatValue(type: SettingType, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  switch (type.kind) {
    case 'number':
      return typeof value === 'number' ? formatQuantity(value, type.dimension) : undefined;
    case 'rate': {
      const { amount, of } = value as Partial<Rate>;
      return of && `${amount} ${of}/cycle`;
    }
    case 'range': {
      const { first, last } = value as Partial<Range>;
      const end = formatValue(type.of, last);
      return first === last ? end : `${first}..${end}`;
    }
    case 'size':
      return Array.isArray(value) ? value.join('x') : undefined;
    case 'nodes':
    case 'routers':
      return Array.isArray(value) ? `[${value.join(', ')}]` : undefined;
    case 'list':
    case 'tuple': {
      if (!Array.isArray(value)) return undefined;
      const items = value.map((item, i) => formatValue(type.kind === 'tuple' ? type.of[i] : type.of, item));
      if (items.includes(undefined)) return undefined;
      return type.kind === 'list' ? `[${items.join(', ')}]` : `(${items.join(', ')})`;
    }
    case 'either':
      return type.of.map((option) => formatValue(option, value)).find(Boolean);
    case 'text':
      return typeof value === 'string' ? `"${value}"` : undefined;
    default:
      return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
        ? `${value}`
        : undefined;
  }
}

function describeBounds({ min, max, dimension }: NumberType): string {
  const [low, high] = [min, max].map((it) => formatQuantity(it, dimension));
  if (max < Number.MAX_SAFE_INTEGER) return `from ${low} to ${high}`;
  return min > -Number.MAX_SAFE_INTEGER ? `at least ${low}` : '';
}

function optionsOf(type: SettingType): SettingType[] {
  return type.kind === 'either' ? type.of.flatMap(optionsOf) : [type];
}

/** "a whole number, from 1 to 64" */
export function describeValues(type: SettingType): string {
  const numbers = typesIn(type).filter((it) => it.kind === 'number');
  const bounds = new Set(numbers.map(describeBounds));
  const [only] = bounds;
  // A range is described as a number too.
  const options = optionsOf(type).map(describeSettingType);
  const distinct = options.filter((it) => !options.some((other) => other.startsWith(`${it}, or `)));
  return distinct.join(', or ') + (bounds.size === 1 && only ? `, ${only}` : '');
}

export function describeDefault(setting: Setting): string {
  if (setting.required) return 'required';
  const value = formatValue(setting.type, setting.default);
  return value ? `\`${value}\`` : (setting.otherwise ?? 'none');
}

export function choicesOf(type: SettingType): [choice: string, doc: string][] {
  return typesIn(type).flatMap((it) => (it.kind === 'choice' ? Object.entries(it.choices) : []));
}

export function describeSetting(setting: Setting): string {
  const otherwise = setting.required ? 'Required.' : `Default: ${describeDefault(setting)}.`;
  return paragraphs(
    setting.doc,
    `Takes ${describeValues(setting.type)}. ${otherwise}`,
    choicesOf(setting.type)
      .map(([choice, doc]) => `- \`${choice}\`: ${doc}`)
      .join('\n'),
  );
}

export function describePart({ doc, settings }: Part): string {
  const keys = Object.entries(settings).map(([key, it]) => `\`${key}\`${it.required ? ' (required)' : ''}`);
  return paragraphs(doc, keys.length > 0 && `Settings: ${keys.join(', ')}.`);
}
