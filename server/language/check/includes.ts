import { abandon, fail, quote } from '../diagnostics.ts';
import { textLimits } from '../limits.ts';
import type { IncludeNode, Statement, SyntaxTree } from '../syntax/ast.ts';
import { placeOf } from '../syntax/source.ts';
import type { Context } from './context.ts';

/** The statements of the main file, with those of each included file in the place of its `include`. */
export function loadStatements(context: Context, main: SyntaxTree): Statement[] {
  const statements: Statement[] = [];
  const open: string[] = [];
  let characters = 0;

  function load(tree: SyntaxTree): void {
    const { source } = tree;
    characters += source.text.length;
    context.trees.set(source.path, tree);
    context.sources.set(source.path, source);
    context.reportSyntax(tree.diagnostics);
    open.push(source.path);
    for (const statement of tree.root) {
      if (statement.kind === 'include') context.attempt(() => include(statement));
      else statements.push(statement);
    }
    open.pop();
  }

  function include({ path: at }: IncludeNode): void {
    if (at.kind === 'missing') abandon();
    if (at.kind !== 'string') fail(at, 'wrong-type', 'Put the path in quotes: `include "file.noc"`.');
    const path = context.dependOn(at, at.value);
    if (open.includes(path)) {
      fail(
        at,
        'include-cycle',
        `${quote(at.value)} is already being read, so it would include itself. Remove this line.`,
      );
    }
    if (context.trees.has(path)) {
      return context.report({
        severity: 'hint',
        code: 'duplicate-include',
        message: `${quote(at.value)} has been included already, and is read only once.`,
        place: placeOf(at),
      });
    }
    if (open.length > textLimits.includeDepth) {
      fail(at, 'too-deep', `Includes nest more than ${textLimits.includeDepth} deep here.`);
    }
    const text = context.readFile(at, path, () => context.host.readText(path));
    if (characters + text.length > textLimits.characters) {
      fail(at, 'too-large', `With this file the text is longer than ${textLimits.characters >> 20} MB.`);
    }
    load(context.parse(path, text));
  }

  load(main);
  return statements;
}
