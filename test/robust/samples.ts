// The samples that stand on their own. Between them they use every part.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

export function samplesIn(root) {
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

  return all.filter(({ path }) => !included.has(path));
}

export const samples = samplesIn(resolve(import.meta.dirname, '../../samples'));
