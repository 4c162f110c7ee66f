// The `noc` command. Each command's code is loaded only when it is asked for.
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import type { RunOptions } from './commands/run.ts';
import { exitWith, Status } from './exit.ts';
import { assignments, wholeNumber } from './options.ts';

process.on('uncaughtException', exitWith);
// The reader has seen enough, as `head` does.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? process.exit() : exitWith(error),
);

const noc = new Command('noc')
  .description('Check, simulate, trace and sweep networks-on-chip.')
  .version(manifest.version)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? Status.done : Status.refused));

function simulating(name: string, description: string): Command {
  return noc
    .command(name)
    .description(description)
    .argument('<file>', 'a .noc file')
    .option('--set <name=value>', 'replace a param or a setting, as in load=0.3 or router.vcs=2', assignments)
    .option('--seed <n>', "replace the file's seed", wholeNumber(0, 2 ** 32 - 1));
}

noc
  .command('check')
  .description("print the editor's diagnostics")
  .argument('<files...>')
  .option('--json', 'print them as JSON')
  .action(async (files: string[], options: { json?: boolean }) => {
    const { check } = await import('./commands/check.ts');
    process.exitCode = await check(files, options);
  });

simulating('run', 'simulate once')
  .option('--json', 'print the whole result as JSON')
  .action(async (file: string, options: RunOptions) => {
    const { run } = await import('./commands/run.ts');
    process.exitCode = await run(file, options);
  });

noc
  .command('lsp')
  .description('serve an editor as its language server, on standard input and output')
  .option('--stdio', 'the default, accepted because editors pass it')
  .option('--clientProcessId <pid>', 'end when this process does')
  .action(async () => {
    const { startLanguageServer } = await import('../server/lsp/main.ts');
    startLanguageServer();
  });

await noc.parseAsync().catch(exitWith);
