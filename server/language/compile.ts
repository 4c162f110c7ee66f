import type { Model } from '../../simulator/model.ts';
import type { Topology } from '../../simulator/topology/topology.ts';
import { check, type Checked } from './check/check.ts';
import { Context, type FileReference, type ResolvedBlock } from './check/context.ts';
import type { Overrides } from './check/overrides.ts';
import type { Diagnostic } from './diagnostics.ts';
import type { Host } from './host.ts';
import { Sites } from './sites.ts';
import type { SyntaxTree } from './syntax/ast.ts';
import { Source } from './syntax/source.ts';
import type { Param, Reference } from './values/constant.ts';
import type { Scale } from './values/units.ts';

export interface CompileOptions {
  /** The main file's text or tree, where it is not to be read through the host. */
  readonly text?: string | SyntaxTree;
  /** Values by the name of a param, the path of a setting (`router.vcs`), or a block (`routing`) for its variant. */
  readonly set?: Overrides;
  readonly seed?: number;
}

export interface Compilation {
  readonly path: string;
  /** Present unless there is an error. */
  readonly model: Model | undefined;
  /** In the order of the text. */
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that it depends on, missing ones too. The main one is first. */
  readonly files: readonly string[];
  readonly sites: Sites;

  /** For the editor: the model with whatever has errors left out or replaced by its default. Never run it. */
  readonly draft: Model | undefined;
  readonly topology: Topology | undefined;
  readonly scale: Scale | undefined;
  readonly params: ReadonlyMap<string, Param>;
  /** Those with a known keyword, in the order of the text. */
  readonly blocks: readonly ResolvedBlock[];
  readonly references: readonly Reference[];
  readonly fileReferences: readonly FileReference[];
  /** Of the main file and those it includes, by path. */
  readonly trees: ReadonlyMap<string, SyntaxTree>;
  /** The text behind each diagnostic's `file`. A value from `set` is a text of its own, named `--set NAME`. */
  readonly sources: ReadonlyMap<string, Source>;
}

/** `path` is used as it is, so pass it in the form that `host.resolve` gives. */
export function compile(path: string, host: Host, options: CompileOptions = {}): Compilation {
  const context = new Context(path, host);
  context.files.add(path);
  const start = new Source(path, '').span();
  const text =
    options.text ?? context.attempt(() => context.readFile(start, path, () => host.readText(path)));
  const set = options.seed === undefined ? (options.set ?? {}) : { ...options.set, 'run.seed': options.seed };
  const tree = typeof text === 'string' ? context.attempt(() => context.parse(path, text)) : text;
  const checked: Checked = tree ? check(tree, set, context) : { draft: undefined, triggers: new Map() };

  const { topology, scale, params, blocks, references, fileReferences, trees, sources } = context;
  const order = [...sources.keys()];
  const diagnostics = context.diagnostics.sort(
    ({ place: a }, { place: b }) =>
      order.indexOf(a.file) - order.indexOf(b.file) || a.line - b.line || a.column - b.column,
  );
  return {
    path,
    model: context.failed ? undefined : checked.draft,
    diagnostics,
    files: [...context.files],
    sites: new Sites(blocks, checked),
    draft: checked.draft,
    topology,
    scale,
    params,
    blocks,
    references,
    fileReferences,
    trees,
    sources,
  };
}
