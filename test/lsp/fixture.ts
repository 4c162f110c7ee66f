// Fixtures mark the cursor with ‸, and stretches of text with « and ».
import fs from 'node:fs';
import path from 'node:path';
import { compilationOf } from '../support/model.ts';

const root = path.resolve(import.meta.dirname, '../..');
export const MESH = 'topology mesh { size = 4x4 }\n';

export function fixture(marked: string, options?: Parameters<typeof compilationOf>[1]) {
  const text = marked.replace(/[‸«»]/g, '');
  const offsetOf = (index: number) => marked.slice(0, index).replace(/[‸«»]/g, '').length;
  const ranges = [...marked.matchAll(/«[^»]*»/g)].map(({ 0: it, index }) => [
    offsetOf(index),
    offsetOf(index + it.length),
  ]);
  const compilation = compilationOf(text, options);
  const file = { compilation, tree: compilation.trees.get(compilation.path)! };
  return { text, file, ranges, offset: offsetOf(marked.indexOf('‸')) };
}

/** The files under a folder of the project that have this ending. */
export function filesIn(folder: string, ending: string, recursive = true) {
  const names = fs.readdirSync(path.join(root, folder), { recursive, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => {
      const file = path.join(root, folder, name);
      return { name: path.join(folder, name), path: file, text: fs.readFileSync(file, 'utf8') };
    });
}
