// Files as a release left them. They are never edited: each later release must open them.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resultOf } from '../support/simulate.ts';

/** The path and type of every value. Figures may be corrected, but no field may go or change its type. */
function fieldsOf(value, path = '') {
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, `${path}.${key}`));
}

describe('what was stored with release 0.1', () => {
  const folder = new URL('0.1/', import.meta.url);
  for (const name of readdirSync(folder).filter((it) => it.endsWith('.noc'))) {
    it(`${name} runs, and its result has every field that it had`, () => {
      const result = resultOf(readFileSync(new URL(name, folder), 'utf8'));
      assert.deepEqual(result.failures, []);
      const stored = new URL(name.replace(/noc$/, 'json'), folder);
      if (!existsSync(stored)) return;
      const today = new Set(fieldsOf(result));
      assert.deepEqual(
        fieldsOf(JSON.parse(readFileSync(stored, 'utf8'))).filter((field) => !today.has(field)),
        [],
      );
    });
  }
});
