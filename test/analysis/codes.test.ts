import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { codes } from '../../server/language/codes.ts';
import { diagnosticsOf } from '../support/model.ts';

const root = join(import.meta.dirname, '../..');

/** Every word that the source passes for a parameter `code`, or writes as the `code` beside a `severity`. */
function emittedCodes(...folders) {
  const takingCode = new Map();
  const calls = [];
  const found = new Map();
  const note = (node, file) => {
    if (!node) return;
    if (ts.isConditionalExpression(node)) [node.whenTrue, node.whenFalse].forEach((it) => note(it, file));
    else if (ts.isStringLiteral(node) && /^[a-z-]+$/.test(node.text)) found.set(node.text, file);
  };
  for (const folder of folders) {
    for (const name of readdirSync(join(root, folder), { recursive: true })) {
      const file = join(folder, name);
      const text = file.endsWith('.ts') ? readFileSync(join(root, file), 'utf8') : '';
      const visit = (node) => {
        const index = node.parameters?.findIndex((it) => it.name.text === 'code') ?? -1;
        if (index >= 0 && node.name)
          takingCode.set(node.name.text, [...(takingCode.get(node.name.text) ?? []), index]);
        if (ts.isCallExpression(node)) calls.push({ node, file });
        const property = (key) => node.properties.find((it) => it.name?.text === key);
        if (ts.isObjectLiteralExpression(node) && property('severity'))
          note(property('code')?.initializer, file);
        ts.forEachChild(node, visit);
      };
      visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
    }
  }
  for (const { node, file } of calls) {
    for (const index of takingCode.get((node.expression.name ?? node.expression).text) ?? [])
      note(node.arguments[index], file);
  }
  return found;
}

describe('the codes of diagnostics', () => {
  it('are all in the list, whichever part, checker or importer gives them', function () {
    this.timeout(60_000);
    // The importers have functions of the same names, with `code` in another place.
    const emitted = new Map([...emittedCodes('simulator', 'server'), ...emittedCodes('cli/import')]);
    for (const code of ['too-few-vcs', 'unknown-setting', 'duplicate-include'])
      assert.ok(emitted.has(code), code);
    assert.deepEqual(
      [...emitted].filter(([code]) => !Object.hasOwn(codes, code)),
      [],
    );
  });

  const mesh = 'topology mesh { size = 3x3 }\n';
  const rate = 'rate = 0.1 flits/cycle';
  for (const [code, text] of [
    ['incompatible', `traffic bit_reverse { ${rate} }`],
    ['unknown-node', 'send 0 -> 9'],
    ['unknown-node', `traffic hotspot { ${rate}; hotspots = (3,0) }`],
    ['unknown-router', 'router at (0,3) { depth = 8 }'],
    ['unreadable-file', 'include "absent.noc"'],
    ['unreadable-file', 'traffic trace { file = "absent.csv" }'],
    ['unused-param', 'param load = 3'],
    ['no-effect', 'routing xy { datelines = false }'],
    ['incompatible', 'routing nca'],
    ['too-few-vcs', 'router wormhole\nrouting o1turn'],
    ['after-run', `traffic uniform { ${rate} }\nsend 0 -> 1 { cycle = 20000 }`],
  ]) {
    it(`include ${code} for: ${text.replace('\n', ' ')}`, () => {
      assert.deepEqual(
        diagnosticsOf(mesh + text).map((it) => it.code),
        [code],
      );
    });
  }
});
