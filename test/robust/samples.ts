// The samples that stand on their own. Between them they use every part.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../../samples');
const all = readdirSync(root, { recursive: true })
  .filter((name) => name.endsWith('.noc'))
  .sort()
  .map((name) => resolve(root, name))
  .map((path) => ({ name: relative(root, path), path, text: readFileSync(path, 'utf8') }));
const included = new Set(
  all.flatMap(({ path, text }) =>
    Array.from(text.matchAll(/^include "(.*)"/gm), ([, name]) => resolve(dirname(path), name)),
  ),
);

export const samples = all.filter(({ path }) => !included.has(path));
