import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { canonical, pathOf } from '../../server/lsp/convert.ts';
import { Client, richClient } from './client.ts';
import { MESH } from './fixture.ts';

const at = (line, character) => ({ position: { line, character } });
const range = (line, from, to, endLine = line) => ({
  start: { line, character: from },
  end: { line: endLine, character: to },
});
const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

describe('the language server', () => {
  let client: Client;
  before(async () => {
    client = new Client();
    client.write('parts/grid.noc', 'topology mesh { size = k x k }\n');
    client.write('parts/routers.noc', 'param vcs = 2\nrouter at (1,1) { depth = 8 }\n');
    client.write(
      'small.noc',
      'param k = 2\ninclude "parts/grid.noc"\ninclude "parts/routers.noc"\nrouter { vcs = vcs }\n',
    );
    client.write('large.noc', 'param k = 8\ninclude "parts/grid.noc"\n');
    await client.start(richClient);
  });
  after(async () => assert.equal(await client.stop(), 0));

  it('shows a diagnostic as one types, and a quick fix takes it away', async () => {
    const text = `${MESH}/* 😀 */ traffic { rate = 0.1 }\r\n`;
    await client.open('é 1.noc', text);
    const [problem] = await client.expect('é 1.noc', 'missing-unit');
    assert.deepEqual(problem.range, range(1, 26, 29));
    const fixes = await client.ask('codeAction', 'é 1.noc', {
      range: problem.range,
      context: { diagnostics: [] },
    });
    assert.deepEqual(
      fixes.map(({ title }) => title),
      ['Add `flits/cycle`', 'Add `packets/cycle`'],
    );
    const [edit] = fixes[0].edit.changes[client.uri('é 1.noc')];
    await client.change('é 1.noc', edit.newText, edit.range);
    await client.expect('é 1.noc');
  });

  it('serves an untitled file, whose paths start from the workspace', async () => {
    await client.open('untitled:Untitled-1', 'param k = 3\ninclude "parts/grid.noc"\nrouter { d }');
    await client.expect('untitled:Untitled-1', 'syntax');
    const items = await client.ask('completion', 'untitled:Untitled-1', at(2, 10));
    const { textEdit, insertTextFormat } = items.find(({ label }) => label === 'depth');
    assert.deepEqual(
      [textEdit, insertTextFormat],
      [{ range: range(2, 9, 10), newText: 'depth = ${1:4} flits' }, 2],
    );
    const paths = await client.ask('completion', 'untitled:Untitled-1', at(1, 15));
    assert.deepEqual(
      paths.map(({ label }) => label),
      ['grid.noc', 'routers.noc'],
    );
    const { drawing } = await client.request('noc/preview', { uri: 'untitled:Untitled-1' });
    assert.equal(drawing.routers.length, 9);
    await client.close('untitled:Untitled-1');
    await client.expect('untitled:Untitled-1');
  });

  it('opens the list after a space only where a word must follow', async () => {
    await client.open('space.noc', `${MESH}routing \nrouter wormhole `);
    const context = { triggerKind: 2, triggerCharacter: ' ' };
    assert.ok((await client.ask('completion', 'space.noc', { ...at(1, 8), context })).length > 0);
    assert.deepEqual(await client.ask('completion', 'space.noc', { ...at(2, 16), context }), []);
  });

  it('reads a fragment as part of the file that includes it', async () => {
    for (const name of ['parts/grid.noc', 'parts/routers.noc']) {
      await client.open(name);
      await client.expect(name);
      assert.deepEqual(await client.ask('codeLens', name), []);
    }
    await client.change('parts/routers.noc', 'param vcs = 2\nrouter at (2,2) { depth = 8 }\n');
    await client.expect('parts/routers.noc', 'unknown-router');
  });

  it("shows an included file's unsaved error on the `include`, until it is closed", async () => {
    await client.open('small.noc');
    const [problem] = await client.expect('small.noc', 'unknown-router');
    assert.deepEqual(problem.range, range(2, 8, 27));
    assert.equal(problem.relatedInformation[0].location.uri, client.uri('parts/routers.noc'));
    await client.close('parts/routers.noc');
    await client.expect('small.noc');
  });

  it('follows a name into other files, and renames it in all that share it', async () => {
    const [definition] = await client.ask('definition', 'small.noc', at(3, 16));
    assert.deepEqual(
      [pathOf(definition.uri), definition.range],
      [path.join(client.folder, 'parts/routers.noc'), range(0, 6, 9)],
    );
    const uses = await client.ask('references', 'small.noc', {
      ...at(0, 6),
      context: { includeDeclaration: false },
    });
    assert.deepEqual(
      uses.map((use) => use.range),
      [range(0, 23, 24), range(0, 27, 28)],
    );
    const { changes } = await client.ask('rename', 'small.noc', { ...at(0, 6), newName: 'side' });
    const counts = Object.entries<unknown[]>(changes).map(
      ([uri, edits]) => `${path.basename(uri)} ${edits.length}`,
    );
    assert.deepEqual(counts.sort(), ['grid.noc 2', 'large.noc 1', 'small.noc 1']);
    await assert.rejects(client.ask('rename', 'small.noc', { ...at(0, 6), newName: 'vcs' }), /is taken/);
  });

  it('does not call a param unused that an includer uses', async () => {
    client.write('user.noc', 'include "base.noc"\nrouter { vcs = used }');
    await client.notify('workspace/didChangeWatchedFiles', {
      changes: [{ uri: client.uri('user.noc'), type: 1 }],
    });
    await client.open('base.noc', `param used = 2\nparam idle = 2\n${MESH}`);
    assert.match((await client.expect('base.noc', 'unused-param'))[0].message, /idle/);
    assert.ok(client.asked.includes('client/registerCapability'));
  });

  it('gives links, lenses, an outline, hints and colours', async () => {
    const links = await client.ask('documentLink', 'small.noc');
    assert.deepEqual(links[0], { range: range(1, 9, 23), target: client.uri('parts/grid.noc') });
    assert.deepEqual(
      (await client.ask('codeLens', 'small.noc')).map(({ command }) => [
        command.command,
        ...command.arguments,
      ]),
      ['run', 'debug', 'showNetwork'].map((name) => [`flitscope.${name}`, client.uri('small.noc')]),
    );
    assert.equal((await client.ask('documentSymbol', 'small.noc'))[3].children[0].name, 'vcs');
    const hints = await client.ask('inlayHint', 'small.noc', { range: range(0, 0, 0, 99) });
    assert.deepEqual(hints.find(({ label }) => label === '= 2').position, at(3, 18).position);
    const { data } = await client.ask('semanticTokens/full', 'small.noc');
    assert.deepEqual(
      [data.slice(0, 3), data.slice(5, 8)],
      [
        [0, 0, 5],
        [0, 6, 1],
      ],
    );
  });

  it('formats by edits of white space, and leaves a broken file alone', async () => {
    const text = '\n\nrun{\r\nseed=1   // a  b \n\n}';
    const options = { tabSize: 4, insertSpaces: true };
    await client.open('ugly.noc', text);
    const edits = await client.ask('formatting', 'ugly.noc', { options });
    assert.equal(applied(text, edits), 'run {\n    seed = 1 // a  b\n}\n');
    await client.change('ugly.noc', 'run{');
    assert.equal(await client.ask('formatting', 'ugly.noc', { options }), null);
  });

  it('tells the view what a line selects, and why there is nothing to draw', async () => {
    const uri = client.uri('view.noc');
    await client.open('view.noc', `${MESH}router at 5 {}`);
    assert.deepEqual((await client.request('noc/selection', { uri, line: 1 })).routers, [5]);
    await client.change('view.noc', 'topology mesch');
    assert.match((await client.request('noc/preview', { uri })).reason, /Did you mean `mesh`/);
  });

  it('warns of a deadlock, gives the view its cycle, and mends it', async () => {
    const text =
      'topology ring { size = 5 }\nrouter { vcs = 1 }\nrouting shortest\ntraffic { rate = 0.01 flits/cycle }\n';
    await client.open('ring.noc', text);
    const [warning] = await client.expect('ring.noc', 'may-deadlock');
    const { dependencyCycle } = await client.request('noc/preview', { uri: client.uri('ring.noc') });
    assert.equal(dependencyCycle.channels.length, 5);
    const [fix] = await client.ask('codeAction', 'ring.noc', {
      range: warning.range,
      context: { diagnostics: [] },
    });
    await client.change('ring.noc', applied(text, fix.edit.changes[client.uri('ring.noc')]));
    // Hints wait for the analyses.
    const hints = await client.ask('inlayHint', 'ring.noc', { range: range(0, 0, 0, 99) });
    assert.match(hints.map(({ label }) => label).join(), /deadlock.free/);
    await client.expect('ring.noc');
    assert.ok(client.asked.includes('workspace/inlayHint/refresh'));
  });

  it('drops an analysis whose text has changed', async () => {
    await client.open('large.noc', 'topology torus { size = 31x31 }\nrouter { vcs = 1 }\nrouting shortest');
    await client.expect('large.noc');
    await client.change('large.noc', 'topology ring { size = 7 }\nrouter { vcs = 1 }\nrouting shortest');
    const [{ message }] = await client.expect('large.noc', 'may-deadlock');
    assert.doesNotMatch(message, /\(\d+,\d+\)/);
    const { dependencyCycle } = await client.request('noc/preview', { uri: client.uri('large.noc') });
    assert.equal(dependencyCycle.channels.length, 7);
  });

  it('completes in a long file, and shows all that is wrong in it', async () => {
    const text = `${MESH}${'send 0 -> 1\n'.repeat(400)}send 0 -> 16\nexpect latency.`;
    await client.open('long.noc', text);
    const items = await client.ask('completion', 'long.noc', at(402, 15));
    assert.deepEqual(
      items.map(({ label }) => label),
      ['packet', 'network', 'head'],
    );
    await client.expect('long.noc', 'unknown-node', 'syntax');
  });

  it('answers about positions and files that do not exist', async () => {
    assert.equal(await client.ask('hover', 'small.noc', at(500, 500)), null);
    assert.equal(await client.ask('completion', 'nowhere.noc', at(0, 0)), null);
  });
});

describe('the language server, with a client that can do little', () => {
  let client: Client;
  before(() => (client = new Client()).start({}));
  after(() => client.stop());

  it('sends no snippets, Markdown or nested symbols', async () => {
    await client.open('a.noc', `${MESH}router {  }`);
    const items = await client.ask('completion', 'a.noc', at(1, 9));
    assert.equal(items.find(({ label }) => label === 'depth').textEdit.newText, 'depth');
    const { contents } = await client.ask('hover', 'a.noc', at(0, 17));
    assert.equal(contents.kind, 'plaintext');
    assert.doesNotMatch(contents.value, /[*`]/);
    assert.equal((await client.ask('documentSymbol', 'a.noc'))[0].location.uri, client.uri('a.noc'));
  });

  it('completes the path of a trace, and checks the trace again when it changes', async () => {
    client.write('packets.csv', 'cycle,source,destination,bytes\n0,0,1,64\n');
    await client.open('t.noc', `${MESH}traffic trace { file = "packets.csv" }`);
    await client.expect('t.noc');
    const paths = await client.ask('completion', 't.noc', at(1, 26));
    assert.deepEqual(
      paths.map(({ textEdit }) => textEdit),
      [{ range: range(1, 24, 35), newText: 'packets.csv' }],
    );
    client.write('packets.csv', 'cycle,source,destination,bytes\n0,0,1,64\nsoon,0,1,64\n');
    await client.expect('t.noc', 'bad-file');
  });

  it('notices by itself when a file that is used appears, changes and goes', async () => {
    await client.open('b.noc', 'include "later.noc"');
    await client.expect('b.noc', 'unreadable-file');
    client.write('later.noc', Buffer.from(`\ufeff${MESH}`, 'utf16le'));
    await client.expect('b.noc');
    client.write('later.noc', `${MESH}routing zz`);
    await client.expect('b.noc', 'unknown-variant');
    fs.rmSync(path.join(client.folder, 'later.noc'));
    await client.expect('b.noc', 'unreadable-file');
    assert.deepEqual(client.asked, []);
  });
});

describe('URIs', () => {
  it('give one path however a Windows drive is spelled', () => {
    const uris = ['file:///C:/r%C3%A9seau/a%20b.noc', 'file:///c%3A/réseau/a%20b.noc'];
    for (const uri of uris) assert.equal(pathOf(uri).replaceAll('\\', '/'), 'c:/réseau/a b.noc');
    assert.equal(canonical('C:\\Nets\\a.noc'), 'c:\\Nets\\a.noc');
  });
});
