import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);
const oniguruma = load('vscode-oniguruma');
const textmate = load('vscode-textmate');

describe('the TextMate grammar', () => {
  let grammar;
  before(async () => {
    await oniguruma.loadWASM(readFileSync(load.resolve('vscode-oniguruma/release/onig.wasm')));
    const registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: async () => JSON.parse(readFileSync('syntaxes/noc.tmLanguage.json', 'utf8')),
    });
    grammar = await registry.loadGrammar('source.noc');
  });

  /** The innermost scope of each token, by its text. */
  function scopes(text) {
    const found = {};
    let state = textmate.INITIAL;
    for (const line of text.split('\n')) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      for (const token of tokens) {
        found[line.slice(token.startIndex, token.endIndex)] = token.scopes.at(-1).replace(/\.noc$/, '');
      }
    }
    return found;
  }

  const cases = {
    'param load = 0.2 flits/cycle // why': {
      param: 'storage.type',
      load: 'variable.other.constant',
      '0.2': 'constant.numeric',
      'flits/cycle': 'keyword.other.unit',
      '// why': 'comment.line.double-slash',
    },
    'topology mesh {\n  size = 8x8\n}\nrouting xy': {
      topology: 'storage.type',
      mesh: 'entity.name.type',
      size: 'support.type.property-name',
      '8x8': 'constant.numeric',
      routing: 'storage.type',
    },
    'router as hot at (3..4, 5) { link = "a//b"; share = 10% }': {
      as: 'keyword.control',
      hot: 'entity.name.function',
      at: 'keyword.control',
      '..': 'keyword.operator',
      4: 'constant.numeric',
      link: 'support.type.property-name',
      '"a//b"': 'string.quoted.double',
      '%': 'keyword.other.unit',
    },
    'flow hub -> leaf': { flow: 'storage.type', hub: 'variable.other', '->': 'keyword.operator' },
    'probe p = flit.arrive at 3 when router(1,0).in.west.occupancy mod 2 == 0': {
      'flit.arrive': 'support.type.event',
      when: 'keyword.control',
      router: 'support.function',
      in: 'variable.other.property',
      mod: 'keyword.operator.word',
    },
    '/* one\nrun */ ': { 'run ': 'comment.block' },
  };
  for (const [text, expected] of Object.entries(cases)) {
    it(`colours ${JSON.stringify(text)}`, () => {
      const found = scopes(text);
      assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, found[key]])), expected);
    });
  }
});
