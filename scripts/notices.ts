import fs from 'node:fs';
import path from 'node:path';
import { root } from './project.ts';

/** The licences of the packages that these bundled files come from, which must travel with their code. */
export function thirdPartyNotices(inputs: string[]): string {
  const folders = new Set(
    inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .map((relative) => {
      const folder = path.resolve(root, relative);
      const read = (file: string): string => fs.readFileSync(path.join(folder, file), 'utf8');
      const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>;
      const texts = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
      return [`${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
    })
    .join(`\n${'-'.repeat(80)}\n`);
}
