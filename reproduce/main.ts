// npm run reproduce: reruns every study and rewrites the table. With names, it prints just their rows.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { agreements, type Study } from './study.ts';

const folder = import.meta.dirname;
const page = join(folder, '../docs/published-results.md');
const names = readdirSync(folder)
  .filter(
    (file) => file.endsWith('.ts') && /^export const study\b/m.test(readFileSync(join(folder, file), 'utf8')),
  )
  .map((file) => file.slice(0, -'.ts'.length));
const chosen = process.argv.slice(2);

async function rowsOf(name: string): Promise<string[]> {
  console.error(`Running ${name}`);
  const { study } = (await import(`./${name}.ts`)) as { study: Study };
  return (await study.run()).map(({ quantity, published, ours, agreement, note = '' }, index) => {
    const system = index === 0 ? `[${study.title}](models/${name}.md)` : '';
    const cells = [system, quantity, published, ours, agreement, note];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
}

async function table(studies: readonly string[]): Promise<string> {
  const lines = [
    '| System | Quantity | Published | Ours | Agreement | Note |',
    '| --- | --- | --- | --- | --- | --- |',
  ];
  for (const name of studies) lines.push(...(await rowsOf(name)));
  return lines.join('\n');
}

const unknown = chosen.find((name) => !names.includes(name));
if (unknown !== undefined) {
  console.error(`There is no study "${unknown}". Choose from: ${names.join(', ')}.`);
  process.exitCode = 2;
} else if (chosen.length > 0) console.log(await table(chosen));
else {
  const text = `# Published results beside ours

\`npm run reproduce\` reruns these experiments and writes this page; \`npm run reproduce -- NAME\` prints one system's rows.
Runs are deterministic, so the figures are the same on every machine. Each system's page gives its source and our choices.

${Object.entries(agreements)
  .map(([name, meaning]) => `- **${name}**: ${meaning}`)
  .join('\n')}

<!-- prettier-ignore -->
${await table(names)}
`;
  writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
}
