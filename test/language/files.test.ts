import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatDiagnostic } from '../../server/files/format.ts';
import { nodeHost } from '../../server/files/host.ts';
import { decode } from '../../server/files/text.ts';
import { compile, textLimits } from '../../server/language/index.ts';
import { compilationOf } from '../support/model.ts';

describe('files', () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'réseau de test '))));
  after(() => rmSync(folder, { recursive: true }));

  const text = '// Größe\ntopology mesh { size = 4×2 }\n';
  const utf16 = (it) => Buffer.from(it, 'utf16le');
  for (const [name, bytes] of Object.entries({
    'UTF-8 with a byte-order mark': Buffer.from(`\ufeff${text}`),
    'UTF-16': utf16(`\ufeff${text}`),
    'big-endian UTF-16': utf16(`\ufeff${text}`).swap16(),
    'UTF-16 without a mark': utf16(text),
    'a legacy code page': Buffer.from(text, 'latin1'),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
  })) {
    it(`decodes ${name}`, () => assert.equal(decode(bytes), text));
  }

  it('finds includes beside the file that names them, with either slash', () => {
    mkdirSync(join(folder, 'lib'));
    const paths = ['main.noc', 'lib/a b.noc', 'lib/size.noc'].map((name) => join(folder, name));
    const texts = ['include "lib\\a b.noc"', 'include "size.noc"', text];
    paths.forEach((path, index) => writeFileSync(path, texts[index]));
    const { model, files } = compile(paths[0], nodeHost);
    assert.equal(model.topology.nodes.length, 8);
    assert.deepEqual(files, paths);
  });

  it('names the cause where a file cannot be read', () => {
    writeFileSync(join(folder, 'image.noc'), Buffer.from([0x89, 0x50, 0, 0, 0]));
    writeFileSync(join(folder, 'huge.noc'), '');
    truncateSync(join(folder, 'huge.noc'), textLimits.characters + 1);
    const causes = {
      'gone.noc': /no such file/,
      '.': /folder/,
      'image.noc': /not a text/,
      'huge.noc': /8 MB/,
    };
    for (const [name, cause] of Object.entries(causes)) {
      const { diagnostics, model } = compile(join(folder, name), nodeHost);
      assert.deepEqual([model, diagnostics.map(({ code }) => code)], [undefined, ['unreadable-file']]);
      assert.match(diagnostics[0].message, cause);
    }
  });

  it('prints a diagnostic with its line', () => {
    const { diagnostics, sources } = compilationOf('topology mesh {\n\tsize = 4x4\n}\n\trouting xyy');
    const [heading, ...rest] = formatDiagnostic(diagnostics[0], sources).split('\n');
    assert.match(heading, /^test\.noc:4:10: error: .* \[unknown-variant\]$/);
    assert.deepEqual(rest, ['  \trouting xyy', '  \t        ^^^']);
  });
});
