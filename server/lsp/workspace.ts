// The texts that the client has open, over those on the disk, and their compilations.
import { isAbsolute, join, sep } from 'node:path';
import type { Position } from 'vscode-languageserver/node';
import { editorHost } from '../files/host.ts';
import { abridged, type CheckedFile, type ListFolder, reparse } from '../language/editor/index.ts';
import { type Compilation, compile, type Diagnostic, type Host } from '../language/index.ts';
import type { SyntaxTree } from '../language/syntax/ast.ts';
import { placeOf, Source } from '../language/syntax/source.ts';
import { canonical, offsetOf } from './convert.ts';
import { entriesOf, stampOf } from './disk.ts';
import { Includers } from './includers.ts';

/** A file of more statements takes long enough to check for typing to feel it. */
const LONG_FILE = 300;

/** Each method that takes in a change returns the open files that must be checked again. */
export class Workspace {
  folders: readonly string[] = [];
  private readonly open = new Map<string, SyntaxTree>();
  private readonly compilations = new Map<string, Compilation>();
  /** What each file on the disk was like when it was read. */
  private readonly stamps = new Map<string, string>();

  private readonly host: Host = {
    resolve: (from, written) => {
      const base = isAbsolute(from) ? from : join(this.folders.find(isAbsolute) ?? '.', 'untitled');
      return canonical(editorHost.resolve(base, written));
    },
    readText: (path) => this.open.get(path)?.source.text ?? editorHost.readText(this.stamped(path)),
    read: (path, format) => editorHost.read(this.stamped(path), format),
  };

  private readonly includers = new Includers(this.host);

  readonly listFolder: ListFolder = (from, written) =>
    entriesOf(this.host.resolve(from, written)).map((it) => ({ name: it.name, isFolder: it.isDirectory() }));

  /** Without a text, the file has been closed. */
  edit(path: string, text: string | undefined): string[] {
    if (text === undefined) this.open.delete(path);
    else this.open.set(path, reparse(this.open.get(path), new Source(path, text)));
    const stale = this.invalidate([path], this.includers.update(path, this.open.get(path)));
    if (text === undefined) this.release();
    return stale;
  }

  /** A path may be that of a folder, which was moved or removed with all in it. */
  changedOnDisk(paths: readonly string[]): string[] {
    const used = [...this.dependencies()];
    const inside = paths.flatMap((path) => used.filter((file) => file.startsWith(path + sep)));
    const changed = [...paths, ...inside].filter((path) => !this.open.has(path));
    for (const path of changed) this.stamps.delete(path);
    const rewired = changed.filter((path) => path.endsWith('.noc') && this.includers.update(path));
    return this.invalidate(changed, rewired.length > 0);
  }

  rescan(): string[] {
    this.compilations.clear();
    return [...this.open.keys()];
  }

  /** The files in use that have changed on the disk since they were read. */
  outdated(): string[] {
    return [...this.dependencies()].filter(
      (path) => this.stamps.has(path) && this.stamps.get(path) !== stampOf(path),
    );
  }

  private stamped(path: string): string {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    return path;
  }

  /** The files on the disk that the compilations have read, or tried to. */
  private dependencies(): Set<string> {
    const files = [...this.compilations.values()].flatMap((it) => it.files);
    return new Set(files.filter((file) => !this.open.has(file)));
  }

  private invalidate(paths: readonly string[], includesChanged: boolean): string[] {
    const stale = new Set(paths);
    for (const [root, { files }] of this.compilations) {
      if (!paths.some((path) => files.includes(path))) continue;
      this.compilations.delete(root);
      for (const file of files) stale.add(file);
    }
    return [...this.open.keys()].filter((path) => includesChanged || stale.has(path));
  }

  private release(): void {
    for (const [root, { files }] of this.compilations)
      if (!files.some((file) => this.open.has(file))) this.compilations.delete(root);
  }

  private compilationOf(path: string): Compilation {
    let compilation = this.compilations.get(path);
    if (!compilation) {
      compilation = compile(path, this.host, { text: this.open.get(path) });
      this.compilations.set(path, compilation);
    }
    return compilation;
  }

  /** The outermost files that include this one, open ones first. */
  private rootsAbove(path: string): string[] {
    this.includers.search(this.folders, path);
    return this.includers.of(path).sort((a, b) => Number(this.open.has(b)) - Number(this.open.has(a)));
  }

  /** The file's own compilation, then those of the files that include it. */
  compilationsWith(path: string): Compilation[] {
    const all = [path, ...this.rootsAbove(path)].map((root) => this.compilationOf(root));
    return all.filter(({ trees }) => trees.has(path));
  }

  /** A fragment is read as part of a file that includes it, and any other file by itself. */
  fileOf(path: string): CheckedFile | undefined {
    const own = this.compilationOf(path);
    const root = own.model ? undefined : this.rootsAbove(path).at(0);
    const outer = root === undefined ? undefined : this.compilationOf(root);
    const compilation = outer?.trees.has(path) && suppliesSomething(outer, own) ? outer : own;
    const tree = compilation.trees.get(path);
    return tree && { tree, compilation };
  }

  /** The tree of an open file that is long, and has not been checked since its last change. */
  uncheckedLongFile(path: string): SyntaxTree | undefined {
    const tree = this.open.get(path);
    return tree && tree.root.length > LONG_FILE && !this.compilations.has(path) ? tree : undefined;
  }

  /** As `fileOf`, but of a long file only as much is checked as completion at the position needs. */
  fileToComplete(path: string, position: Position): CheckedFile | undefined {
    const whole = this.uncheckedLongFile(path);
    if (!whole || this.rootsAbove(path).length > 0) return this.fileOf(path);
    const tree = abridged(whole, offsetOf(whole.source, position));
    return { tree, compilation: compile(path, this.host, { text: tree }) };
  }

  /** Whether this calls a param unused that some file which includes it does use. */
  isUsedElsewhere({ code, place }: Diagnostic): boolean {
    if (code !== 'unused-param') return false;
    return this.rootsAbove(place.file).some((root) =>
      [...this.compilationOf(root).params.values()].some(({ node, uses }) => {
        const { file, line, column } = placeOf(node.name);
        return uses.length > 0 && file === place.file && line === place.line && column === place.column;
      }),
    );
  }
}

/** Whether the includer gives the file its topology or a param, or otherwise mends it. */
function suppliesSomething(outer: Compilation, own: Compilation): boolean {
  if (outer.model || !own.blocks.some(({ keyword }) => keyword.role === 'topology')) return true;
  return [...outer.params].some(
    ([name, { uses }]) => !own.params.has(name) && uses.some(({ source }) => own.trees.has(source.path)),
  );
}
