// The `noc` command. Each command's code is loaded only when it is asked for.
import { Command, Option } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { limits } from '../simulator/limits.ts';
import type { CheckOptions } from './commands/check.ts';
import type { PeakPowerOptions } from './commands/peak-power.ts';
import type { RunOptions } from './commands/run.ts';
import type { SweepOptions } from './commands/sweep.ts';
import type { TraceOptions } from './commands/trace.ts';
import type { VariationOptions } from './commands/variation.ts';
import { exitWith, Status } from './exit.ts';
import {
  assignment,
  assignments,
  dimensionOrder,
  folder,
  meshSize,
  repeated,
  share,
  wholeNumber,
} from './options.ts';

process.on('uncaughtException', exitWith);
// The reader has seen enough, as `head` does.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? process.exit() : exitWith(error),
);
// A parent that forked us has gone. Listening for that must not keep the process alive.
process.on('disconnect', () => process.exit(Status.refused));
process.channel?.unref();

const noc = new Command('noc')
  .description('Check, simulate, trace and sweep networks-on-chip.')
  .version(manifest.version)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? Status.done : Status.refused));

/** A command that takes a design. */
function simulating<Options>(
  name: string,
  load: () => Promise<(options: Options) => Promise<number>>,
): Command {
  return noc
    .command(name)
    .argument('<file>', "a .noc file, or another simulator's config")
    .argument('[key=value...]', 'overrides for such a config')
    .option('--set <name=value>', 'replace a param or a setting: load=0.3, router.vcs=2', assignments)
    .option('--seed <n>', "replace the file's seed", wholeNumber(0, 2 ** 32 - 1))
    .action(async (file: string, overrides: string[], options: Options) => {
      process.exitCode = await (await load())({ ...options, file, overrides });
    });
}

noc
  .command('check')
  .description("print the editor's diagnostics")
  .argument('<files...>')
  .option('--set <name=value>', 'replace a param or a setting, as for a run', assignments)
  .option('--json', 'print them as JSON')
  .action(async (files: string[], options: CheckOptions) => {
    const { check } = await import('./commands/check.ts');
    process.exitCode = await check(files, options);
  });

simulating<RunOptions>('run', async () => (await import('./commands/run.ts')).run)
  .description('simulate once')
  .option('--json', 'print the whole result as JSON')
  .option('--out <dir>', 'write JSON, CSV and an HTML report', folder);

simulating<TraceOptions>('trace', async () => (await import('./commands/trace.ts')).trace)
  .description('simulate once, and print the events')
  .option('--on <trigger>', "only these events: 'flit.arrive at (1,0) when flit.head'", repeated(String))
  .addOption(new Option('--format <format>').choices(['text', 'jsonl', 'perfetto', 'vcd']).default('text'));

simulating<SweepOptions>('sweep', async () => (await import('./commands/sweep.ts')).sweep)
  .description('simulate every combination of some values')
  .option(
    '--vary <name=values>',
    'a list or a range: router.vcs=2,4,8 or load=0.1..0.5:0.05',
    repeated(assignment),
  )
  .option('--seeds <n>', 'runs of each point; more than one gives confidence intervals', wholeNumber(1), 1)
  .option('--saturation [name]', 'find the load at which each design saturates')
  .option('--jobs <n>', 'runs at once (default: one for each processor)', wholeNumber(1))
  .requiredOption('--out <dir>', 'where the results go; an interrupted sweep resumes there', folder)
  .option('--slurm', 'run as a Slurm job array')
  .option('--sbatch <option>', 'pass an option to sbatch: --sbatch=--time=30', repeated(String))
  .option('--batch <n>', 'runs in each Slurm task', wholeNumber(1));

noc
  .command('variation')
  .description(
    'run a file of flits on a mesh with nominal delays, and again with delays drawn for each router',
  )
  .argument('<traffic>', 'lines of `cycle source destination flit`, or of `cycle source packet`')
  .argument('<delays>', 'nominal delays of buffer, switch allocator and crossbar')
  .option('--routing <xy|yx>', 'which dimension comes first', dimensionOrder, 'xy')
  .requiredOption('--out <dir>', 'where the log, the report and the charts go', folder)
  .addOption(new Option('--size <WxH>', 'of the mesh').argParser(meshSize).default([3, 3], '3x3'))
  .option('--sigma <share>', 'standard deviation of a delay: 0.1 or 10%', share, 0.1)
  .option('--seed <n>', 'which chip is drawn', wholeNumber(0, 2 ** 32 - 1), 1)
  .option('--chips <n>', 'seeds over which the timing yield is taken', wholeNumber(1, 1e7), 10000)
  .option(
    '--first-id <0|1>',
    "the traffic's number for the first node (default: from the file)",
    wholeNumber(0, 1),
  )
  .option('--address-bits <n>', "width of a head's destination and source fields", wholeNumber(1, 15), 15)
  .action(async (traffic: string, delays: string, options: VariationOptions) => {
    const { variation } = await import('./commands/variation.ts');
    process.exitCode = await variation(traffic, delays, options);
  });

simulating<PeakPowerOptions>('peak-power', async () => (await import('./commands/peak-power.ts')).peakPower)
  .description('print the traffic that draws the most power, as .noc')
  .addOption(
    new Option('--pairs <which>', "the nodes that may talk: all, or as in the file's traffic")
      .choices(['all', 'traffic'])
      .default('all'),
  )
  .addOption(
    new Option('--weights <by>', "whose utilisation a flow's power goes by: each link's, or its source's")
      .choices(['link', 'source'])
      .default('link'),
  )
  .option('--contention', 'a baseline: split sources over several sinks, and let flows share links')
  .option('--packet <flits>', 'the size of its packets', wholeNumber(1, limits.packetFlits), 4)
  .option('--time-limit <seconds>', 'then settle for the best so far', wholeNumber(1), 60);

noc
  .command('import')
  .description("print another simulator's config as a .noc file")
  .argument('<file>')
  .argument('[key=value...]', 'overrides for the config')
  .action(async (file: string, overrides: string[]) => {
    const { importConfig } = await import('./commands/import.ts');
    process.exitCode = await importConfig(file, overrides);
  });

noc
  .command('format')
  .description('lay out .noc files, in place')
  .argument('<files...>')
  .action(async (files: string[]) => {
    const { formatFiles } = await import('./commands/format.ts');
    process.exitCode = formatFiles(files);
  });

noc
  .command('sweep-task', { hidden: true })
  .argument('<plan>')
  .argument('<index>', '', wholeNumber(0))
  .action(async (plan: string, index: number) => {
    const { sweepTask } = await import('./commands/sweep-task.ts');
    process.exitCode = await sweepTask(plan, index);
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

noc
  .command('dap')
  .description('serve an editor as its debug adapter, on standard input and output')
  .action(async () => {
    const { startDebugAdapter } = await import('../debug-adapter/dap/main.ts');
    startDebugAdapter();
  });

noc.parseAsync().catch(exitWith);
