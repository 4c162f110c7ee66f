// What holds of the editor's answers for any text.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as editor from '../../server/language/editor/index.ts';
import { parse } from '../../server/language/syntax/parser.ts';
import { Source } from '../../server/language/syntax/source.ts';
import { SAMPLE } from '../language/fuzzing.ts';
import { compilationOf } from '../support/model.ts';
import { filesIn } from './fixture.ts';

export const everyStatement = { name: 'every kind of statement', path: 'test.noc', text: SAMPLE };
export const samples = [everyStatement, ...filesIn('samples', '.noc')];

/** Every feature answers, within the text. */
export function answers(text: string, path: string, offsets: number[]) {
  const compilation = compilationOf(text, { path });
  const file = { compilation, tree: compilation.trees.get(compilation.path)! };
  const inside = ({ start, end }, whole = { start: 0, end: text.length }) =>
    assert.ok(whole.start <= start && start <= end && end <= whole.end, JSON.stringify(text));
  for (const offset of offsets) {
    const found = editor.complete(file, offset, () => [{ name: 'a.noc', isFolder: false }]);
    inside({ start: offset, end: offset }, found);
    if (found.items.length > 0) assert.doesNotMatch(text.slice(found.start, found.end), /[\r\n]/);
    const hover = editor.hover(file, offset);
    if (hover) inside(hover.at);
    const name = editor.occurrenceAt(file, offset);
    if (name) editor.renameConflict(name, 'other', compilation);
    editor.selectedOn(file, file.tree.source.lineAt(offset));
  }
  for (const entry of editor.outline(file.tree)) {
    for (const { name, title, whole } of [entry, ...entry.children]) {
      assert.ok(name);
      inside(title, whole);
      inside(whole, entry.whole);
    }
  }
  editor.highlights(file).reduce((end, { at }) => (inside(at, { start: end, end: text.length }), at.end), 0);
  for (const { offset } of editor.hints(file, 0, text.length)) inside({ start: offset, end: offset });
  editor.folds(file.tree);
  editor.problemsOf(file, [], () => false);
}

/** The tree without its places, which is all that the checker reads. */
function meaningOf(text: string) {
  const { root, comments } = parse(new Source('', text));
  const tree = JSON.stringify(root, (key, value) => {
    if (['source', 'start', 'end'].includes(key)) return undefined;
    return key === 'text' ? value.replace(/\s/g, '') : value;
  });
  return { tree, comments: comments.map(({ image }) => image.trimEnd()) };
}

export function formatsFaithfully(text: string) {
  const { value } = editor.format(text);
  if (value === undefined) return;
  const message = `${JSON.stringify(text)} became ${JSON.stringify(value)}`;
  assert.equal(value.replace(/\s/g, ''), text.replace(/\s/g, ''), message);
  assert.deepEqual(meaningOf(value), meaningOf(text), message);
  assert.equal(editor.format(value).value, value, message);
}

export function everyPrefix({ text, path }, step = 1) {
  for (let end = 0; end <= text.length; end += step) {
    answers(text.slice(0, end), path, [end]);
    // To the formatter, half a word is a word.
    if (!/^\w\w$/.test(text.slice(end - 1, end + 1))) formatsFaithfully(text.slice(0, end));
  }
}

const PIECES = [
  ...'{}[]()".,;=?:-!%x \n\t\r😀',
  '/*',
  '*/',
  '//',
  '->',
  '..',
  ' at ',
  ' as ',
  '__proto__',
  '0',
];
const GAPS = ['', ' ', '  ', '\n', '\n\n\n', '\n        ', '\r\n\t', '/* c */', ' // c\n    ', '/*\n*/ '];

export function randomEdits({ text, path }, numRuns: number) {
  const piece = fc.constantFrom(...PIECES, ...text.split(/\W+/).filter((word) => !/\d/.test(word)));
  const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(8), fc.array(piece, { maxLength: 2 }));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const edited = edits.reduce(
      (it, [at, cut, added]) => it.slice(0, at) + added.join('') + it.slice(at + cut),
      text,
    );
    const offsets = edits.flatMap(([at, , added]) => [at, at + added.join('').length]);
    answers(
      edited,
      path,
      offsets.filter((offset) => offset <= edited.length),
    );
    formatsFaithfully(edited);
  });
  fc.assert(property, { numRuns, seed: 5 });
}

/** Each edit starts from the tree that the last one gave. */
export function randomReparses({ text }, numRuns: number) {
  const piece = fc.constantFrom(...PIECES, '\r\n', '\n  ', '\nrouter ', '\nparam a = ', '\nlink { b = [');
  const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(12), fc.array(piece, { maxLength: 2 }));
  const contentOf = ({ root, comments, diagnostics }) => [
    root,
    diagnostics,
    comments.map((it) => [it.startOffset, it.image]),
  ];
  const property = fc.property(fc.array(edit, { minLength: 6, maxLength: 6 }), (edits) => {
    let tree = parse(new Source('', text));
    for (const [at, cut, added] of edits) {
      const source = new Source(
        '',
        tree.source.text.slice(0, at) + added.join('') + tree.source.text.slice(at + cut),
      );
      tree = editor.reparse(tree, source);
      assert.deepEqual(contentOf(tree), contentOf(parse(source)), JSON.stringify(source.text));
    }
  });
  fc.assert(property, { numRuns, seed: 7 });
}

/** White space and comments between any tokens. */
export function randomLayouts({ text }, numRuns: number) {
  const starts = parse(new Source('', text)).tokens.map(({ startOffset }) => startOffset);
  const gap = fc.tuple(fc.noBias(fc.constantFrom(...starts)), fc.constantFrom(...GAPS));
  const property = fc.property(fc.array(gap, { minLength: 1, maxLength: 5 }), (gaps) => {
    const lastFirst = gaps.toSorted(([a], [b]) => b - a);
    formatsFaithfully(
      lastFirst.reduce((it, [at, space]) => it.slice(0, at).replace(/ $/, '') + space + it.slice(at), text),
    );
  });
  fc.assert(property, { numRuns, seed: 6 });
}
