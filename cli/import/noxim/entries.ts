// A YAML text as a tree of texts, each with its place.
import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from 'yaml';
import { quote } from '../../../server/language/diagnostics.ts';
import type { Source, Span } from '../../../server/language/syntax/source.ts';
import type { Import } from '../importer.ts';

export interface Entry extends Span {
  readonly key: string;
  readonly value: string | readonly Entry[] | Entries;
}

export type Entries = ReadonlyMap<string, Entry>;

/** `Hubs`, a hub, one of its lists, an item. What lies deeper is not read. */
const DEEPEST = 4;
/** Aliases can multiply a short text. */
const MOST_ENTRIES = 1 << 20;

export function isEntries(value: Entry['value'] | undefined): value is Entries {
  return value instanceof Map;
}

export function parseEntries(source: Source, job: Import): Entries {
  // Editors leave tabs where YAML takes only spaces. One for one, the places stay.
  const text = source.text.replace(/[\t\u00a0]/g, ' ');
  const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const [start, end] = error.pos.map((offset) => Math.min(offset, text.length));
    const at = source.span(start, end);
    const mixed = /^ *\t/m.test(source.text) && /^\t* +[^\s#]/m.test(source.text);
    const cause = `${error.message}${mixed ? '. The file is indented with both tabs and spaces: use only spaces' : ''}`;
    if (error.code === 'RESOURCE_EXHAUSTION')
      job.report('error', at, 'too-deep', 'Lists or maps nest too deep here.');
    else job.report('error', at, 'syntax', `This is not valid YAML. ${cause}.`);
    return new Map();
  }

  let count = 0;
  const spanOf = (first: unknown, last: unknown): Span => {
    const [start = 0, end = start] = (isNode(first) && first.range) || [];
    return source.span(start, isScalar(last) && last.range ? Math.max(end, last.range[1]) : end);
  };
  const valueOf = (written: unknown, name: string, depth: number): Entry['value'] => {
    if (depth > DEEPEST || ++count > MOST_ENTRIES) return '';
    const node = isAlias(written) ? written.resolve(document) : written;
    if (isSeq(node)) {
      return node.items.map((item) => ({
        ...spanOf(item, item),
        key: name,
        value: valueOf(item, name, depth + 1),
      }));
    }
    if (!isMap(node)) return isScalar(node) ? String(node.value).trim() : '';
    const entries = new Map<string, Entry>();
    for (const pair of node.items) {
      const key = isScalar(pair.key) ? String(pair.key.value) : '';
      const entry = { ...spanOf(pair.key, pair.value), key, value: valueOf(pair.value, key, depth + 1) };
      const first = entries.get(key);
      if (!first) entries.set(key, entry);
      else if (first.value !== entry.value) {
        const message = `${quote(key)} is also set in line ${source.lineAt(first.start)}. Keep one.`;
        job.report('error', entry, 'duplicate-setting', message);
      }
    }
    return entries;
  };
  const root = valueOf(document.contents, '', 0);
  if (count > MOST_ENTRIES)
    job.report('error', source.span(0, 0), 'too-large', 'The file has too many values.');
  return isEntries(root) ? root : new Map();
}
