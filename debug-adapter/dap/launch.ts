// From a launch configuration to a checked model.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { formatDiagnostic } from '../../server/files/format.ts';
import { nodeHost } from '../../server/files/host.ts';
import { type Compilation, compile, isError, type Overrides } from '../../server/language/index.ts';
import type { Model } from '../../simulator/model.ts';
import type { Place } from '../../simulator/parts/part.ts';
import { Refused } from '../engine/job.ts';
import type { Client } from './client.ts';

export interface LaunchArguments extends DebugProtocol.LaunchRequestArguments {
  readonly program?: string;
  /** The file's text, where the editor has changes that are not saved. */
  readonly text?: string;
  readonly stopOnEntry?: boolean;
  readonly set?: Overrides;
  readonly seed?: number;
  /** In MB. */
  readonly checkpointMemory?: number;
}

export class LaunchRefused extends Refused {
  constructor(
    message: string,
    readonly place?: Place,
  ) {
    super(message);
  }
}

export function load(launch: LaunchArguments, client: Client): { compilation: Compilation; model: Model } {
  const { program, text, set, seed, checkpointMemory: memory } = launch;
  const demand = (holds: boolean, message: string): void => {
    if (!holds) throw new LaunchRefused(`In the launch configuration, ${message}.`);
  };
  const plain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  demand(typeof program === 'string' && program !== '', '`program` must name a .noc file');
  demand(text === undefined || typeof text === 'string', '`text` must be a string');
  demand(seed === undefined || Number.isInteger(seed), '`seed` must be a whole number');
  demand(memory === undefined || memory > 0, '`checkpointMemory` must be a number of megabytes above 0');
  demand(
    set === undefined || (set?.constructor === Object && Object.values(set).every(plain)),
    '`set` must give a value for each name, as in { "load": 0.3 }',
  );

  const compilation = compile(client.fileOf(program ?? ''), nodeHost, { text, set, seed });
  const { model, diagnostics, sources, trees } = compilation;
  if (model) return { compilation, model };
  const errors = diagnostics.filter(isError);
  for (const error of errors) client.print(formatDiagnostic(error, sources), 'stderr');
  const [first] = errors;
  throw new LaunchRefused(formatDiagnostic(first), trees.has(first.place.file) ? first.place : undefined);
}

/** The file as it was launched, with `faults` after its end. */
export function withFaults(
  { program = '', set, seed }: LaunchArguments,
  launched: Compilation,
  faults: readonly string[],
  client: Client,
): { compilation: Compilation; model: Model } {
  const path = client.fileOf(program);
  const text = [launched.sources.get(path)?.text, ...faults].join('\n');
  const compilation = compile(path, nodeHost, { text, set, seed });
  const { model, diagnostics, sources } = compilation;
  if (
    [...sources].some(([name, source]) => name !== path && launched.sources.get(name)?.text !== source.text)
  ) {
    throw new Refused('An included file has changed since the launch. Restart first.');
  }
  if (!model) throw new Refused(diagnostics.find(isError)?.message);
  return { compilation, model };
}

export function sameText(a: Compilation, b: Compilation): boolean {
  return (
    a.sources.size === b.sources.size &&
    [...a.sources].every(([name, { text }]) => b.sources.get(name)?.text === text)
  );
}
