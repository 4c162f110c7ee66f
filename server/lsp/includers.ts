// Which files include which.
import { dirname, isAbsolute } from 'node:path';
import { FileProblem, type Host } from '../language/host.ts';
import type { SyntaxTree } from '../language/syntax/ast.ts';
import { parse } from '../language/syntax/parser.ts';
import { Source } from '../language/syntax/source.ts';
import { nocFilesIn } from './disk.ts';

export class Includers {
  private readonly included = new Map<string, readonly string[]>();
  private readonly searched = new Set<string>();

  constructor(private readonly host: Host) {}

  /** Reads the workspace, and the folder of `path` with the one above it, unless they have been read. */
  search(folders: readonly string[], path: string): void {
    const near = isAbsolute(path) ? [dirname(path), dirname(dirname(path))] : [];
    for (const folder of [...folders, ...near]) {
      const levels = folders.includes(folder) ? Infinity : 1;
      if (!isAbsolute(folder) || this.searched.has(`${levels} ${folder}`)) continue;
      this.searched.add(`${levels} ${folder}`);
      for (const file of nocFilesIn(folder, levels)) if (!this.included.has(file)) this.update(file);
    }
  }

  /** Tells whether the file's includes have changed. */
  update(path: string, tree = this.read(path)): boolean {
    const before = this.included.get(path) ?? [];
    const now = (tree?.root ?? []).flatMap((node) =>
      node.kind === 'include' && node.path.kind === 'string' ? this.host.resolve(path, node.path.value) : [],
    );
    this.included.set(path, now);
    return now.join('\n') !== before.join('\n');
  }

  private read(path: string): SyntaxTree | undefined {
    try {
      const text = this.host.readText(path);
      return text.includes('include') ? parse(new Source(path, text)) : undefined;
    } catch (error) {
      if (error instanceof FileProblem) return undefined;
      throw error;
    }
  }

  /** The outermost files that include `path`, directly or through others. */
  of(path: string): string[] {
    const reached = new Set([path]);
    const inner = new Set([path]);
    for (const file of reached) {
      for (const [includer, files] of this.included) {
        if (!files.includes(file)) continue;
        reached.add(includer);
        inner.add(file);
      }
    }
    return [...reached].filter((file) => !inner.has(file));
  }
}
