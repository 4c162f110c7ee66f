// Writes the language reference and the list of diagnostics. With --check, fails where they are stale.
import fs from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from './project.ts';
import { diagnosticsPage, referencePage } from './reference/pages.ts';

const pages = { 'docs/reference.md': referencePage(), 'docs/diagnostics.md': diagnosticsPage() };

for (const [name, markdown] of Object.entries(pages)) {
  const filepath = path.join(root, name);
  const text = await format(markdown, { ...(await resolveConfig(filepath)), filepath });
  if (!process.argv.includes('--check')) fs.writeFileSync(filepath, text);
  else if (!fs.existsSync(filepath) || fs.readFileSync(filepath, 'utf8').replaceAll('\r\n', '\n') !== text) {
    console.error(`${name} is stale. Run \`npm run docs\`.`);
    process.exitCode = 1;
  }
}
