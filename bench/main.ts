// npm run bench -- [SUITE...] [--booksim PATH] [--rounds N]
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Benchmark } from './benchmark.ts';

const { values, positionals } = parseArgs({
  options: { booksim: { type: 'string' }, rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const folder = import.meta.dirname;
const suites = readdirSync(folder)
  .filter(
    (file) =>
      file.endsWith('.ts') && /^export const benchmark\b/m.test(readFileSync(join(folder, file), 'utf8')),
  )
  .map((file) => file.slice(0, -'.ts'.length));
const chosen = positionals.length > 0 ? positionals : suites;
const unknown = chosen.find((name) => !suites.includes(name));

if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${suites.join(', ')}.`);
  process.exitCode = 2;
} else if (chosen.length > 1) {
  // A process each, so that one suite's compiled code and heap do not affect the next.
  const flags = Object.entries(values).map(([name, value]) => `--${name}=${value}`);
  for (const suite of chosen) {
    execFileSync(process.execPath, [...process.execArgv, import.meta.filename, suite, ...flags], {
      stdio: 'inherit',
    });
  }
} else {
  const { benchmark } = (await import(`./${chosen[0]}.ts`)) as { benchmark: Benchmark };
  const rows = await benchmark({ booksim: values.booksim, rounds: Number(values.rounds) });
  console.log(`\n| ${chosen[0]} | Measured | Target |\n| --- | --- | --- |`);
  for (const { name, measured, target } of rows) {
    console.log(`| ${name} | ${measured} | ${target ? target.text + (target.met ? '' : ', missed') : ''} |`);
  }
}
