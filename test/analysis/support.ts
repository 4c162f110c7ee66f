import assert from 'node:assert/strict';
import { examine } from '../../simulator/analysis/index.ts';
import { analyse, finish } from '../../server/language/design/index.ts';
import { Source } from '../../server/language/syntax/source.ts';
import { compilationOf, modelOf } from '../support/model.ts';

export function analysisOf(text, options?) {
  modelOf(text, options);
  return finish(analyse(compilationOf(text, options)));
}

export function findingsOf(text) {
  return finish(examine(modelOf(text)));
}

export function diagnosticOf(text, code, options?) {
  return analysisOf(text, options).diagnostics.find((it) => it.code === code);
}

function offsetsOf(text, { line, column, endLine, endColumn }) {
  const source = new Source('', text);
  return [source.offsetAt(line, column), source.offsetAt(endLine, endColumn)];
}

export function textAt(text, place) {
  return text.slice(...offsetsOf(text, place));
}

export function applied(text, { edits }) {
  return edits
    .map((edit) => [...offsetsOf(text, edit.place), edit.text])
    .sort((a, b) => b[0] - a[0])
    .reduce((result, [start, end, inserted]) => result.slice(0, start) + inserted + result.slice(end), text);
}

/** Equal but for the rounding of long sums. */
export function assertEqualish(actual, expected, what = '') {
  assert.ok(
    Math.abs(actual - expected) <= 1e-8 * Math.abs(expected),
    `${actual} is not ${expected}. ${what}`,
  );
}
