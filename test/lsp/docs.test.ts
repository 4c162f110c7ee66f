import assert from 'node:assert/strict';
import { codes, isError } from '../../server/language/index.ts';
import { diagnosticsOf } from '../support/model.ts';
import { filesIn } from './fixture.ts';

describe('the docs', () => {
  it('have only `noc` blocks that check without errors', () => {
    const pages = [
      ...filesIn('.', '.md', false),
      ...filesIn('docs', '.md'),
      ...filesIn('client/media', '.md'),
    ];
    const blocks = pages.flatMap((page) =>
      Array.from(page.text.matchAll(/^ *```noc\r?\n(.*?)^ *```/gms), ({ 1: text, index }) => {
        const line = page.text.slice(0, index).split('\n').length;
        return diagnosticsOf(text, { path: `${page.path}.noc` })
          .filter(isError)
          .map(({ place, message }) => `${page.name}:${line + place.line}: ${message}`);
      }),
    );
    assert.ok(blocks.length > 0);
    assert.deepEqual(blocks.flat(), []);
  });

  it('list every code that a part gives', () => {
    const given = [...filesIn('simulator', '.ts'), ...filesIn('server', '.ts')].flatMap(({ text }) =>
      Array.from(text.matchAll(/(?:\b(?:refuse|warn)\(\s*|\bcode: )'([a-z-]+)'/g), (match) => match[1]),
    );
    assert.ok(given.includes('incompatible'));
    assert.deepEqual(
      given.filter((code) => !Object.hasOwn(codes, code)),
      [],
    );
  });
});
