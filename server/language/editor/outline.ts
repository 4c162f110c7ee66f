// The structure of a file: its outline and what folds.
import { expressionsOf, type Statement, type SyntaxTree, walk } from '../syntax/ast.ts';
import { type Span, textOf } from '../syntax/source.ts';
import { Tokens } from '../syntax/tokens.ts';

export interface Entry {
  readonly kind: Statement['kind'] | 'setting';
  readonly name: string;
  readonly detail: string;
  readonly whole: Span;
  /** Inside `whole`. */
  readonly title: Span;
  readonly children: readonly Entry[];
}

/** Lines count from 1, and both are included. */
export interface Fold {
  readonly first: number;
  readonly last: number;
  readonly isComment: boolean;
}

function brief(span: Span | undefined): string {
  return span ? textOf(span).slice(0, 200).replace(/\s+/g, ' ').trim().slice(0, 80) : '';
}

function entry(kind: Entry['kind'], whole: Span, title: Span, detail?: Span): Entry {
  return { kind, name: brief(title), detail: brief(detail), whole, title, children: [] };
}

export function outline({ root }: SyntaxTree): Entry[] {
  return root.map((node) => {
    switch (node.kind) {
      case 'block': {
        const children = node.body?.settings.map((it) => entry('setting', it, it.key, it.value)) ?? [];
        return { ...entry('block', node, node.header), children };
      }
      case 'param':
        return entry('param', node, node.name.text ? node.name : node.keyword, node.value);
      case 'probe':
        return entry('probe', node, node.name.text ? node.name : node.keyword, node.trigger);
      default:
        return entry(node.kind, node, node);
    }
  });
}

export function folds({ root, comments, source }: SyntaxTree): Fold[] {
  const found: Fold[] = [];
  const add = (first: number, last: number, isComment = false): void => {
    if (last > first) found.push({ first, last, isComment });
  };
  // A closing bracket on a line of its own stays in view.
  const bracketed = ({ start, end }: Span): void => {
    const last = source.lineAt(end);
    add(source.lineAt(start), /^\s*[}\]]/.test(source.lineText(last)) ? last - 1 : last);
  };
  for (const statement of root) {
    if (source.lineAt(statement.start) === source.lineAt(statement.end)) continue;
    bracketed(statement);
    for (const expression of expressionsOf(statement))
      walk(expression, (node) => node.kind === 'list' && bracketed(node));
  }
  let [first, last] = [0, -1];
  for (const { startOffset, image, tokenType } of comments) {
    const line = source.lineAt(startOffset);
    if (tokenType === Tokens.BlockComment) add(line, source.lineAt(startOffset + image.length), true);
    else if (source.lineText(line).trimStart().startsWith('//')) {
      if (line > last + 1) {
        add(first, last, true);
        first = line;
      }
      last = line;
    }
  }
  add(first, last, true);
  return found.sort((a, b) => a.first - b.first).filter((it, i, all) => it.first !== all[i - 1]?.first);
}
