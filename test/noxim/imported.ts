import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { translate } from '../../cli/import/noxim/translate.ts';
import { importOf, runConfig } from '../booksim/imported.ts';

export const EXAMPLE = fileURLToPath(new URL('data/mesh4_table.yaml', import.meta.url));

/** The example with the radio on, between two hubs in opposite corners. */
export const WIRELESS = fs
  .readFileSync(EXAMPLE, 'utf8')
  .replace('use_winoc: false', 'use_winoc: true')
  .replace(
    'RadioChannels:',
    '  0:\n    attached_nodes: [0, 1]\n  1:\n    attached_nodes: [14, 15]\nRadioChannels:',
  );

export const runExample = (overrides: string[] = []) => runConfig(EXAMPLE, overrides, undefined, translate);

/** Imports the example, or else `yaml`, from a folder in which `table` is the file for every kind of table. */
export function imported(
  overrides: string[],
  table: string | Buffer = '0 1',
  yaml = fs.readFileSync(EXAMPLE, 'utf8'),
) {
  const folder = fs.mkdtempSync(join(os.tmpdir(), 'noxim-'));
  try {
    fs.writeFileSync(join(folder, 'table.txt'), table);
    const files = ['traffic_table', 'traffic_hardcoded', 'routing_table'].map(
      (it) => `${it}_filename=table.txt`,
    );
    return importOf(join(folder, 'a.yaml'), [...files, ...overrides], yaml, translate);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
