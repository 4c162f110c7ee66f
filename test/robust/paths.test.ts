// Includes, breakpoints and output folders, with spaces and accents, by the paths of Unix and of Windows.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { cleanUp, script, workspace } from '../cli/noc.ts';

const systems = {
  Unix: { env: process.env, slash: '/', drives: ['', ''] },
  Windows: {
    env: { ...process.env, NODE_OPTIONS: `--require "${join(import.meta.dirname, 'as-on-windows.cjs')}"` },
    slash: '\\',
    // The terminal spells the drive in one way and the editor in the other.
    drives: ['C:', 'c:'],
  },
};

for (const [system, { env, slash, drives }] of Object.entries(systems)) {
  describe(`the paths of ${system}`, () => {
    let here, server;
    const [typed, shown] = drives.map((drive) => (name) => drive + here.path(name).replaceAll('/', slash));
    const serve = (command) => (server = spawn(process.execPath, [script, command], { env }));

    beforeEach(() => {
      here = workspace({ 'mes réseaux/tracé 1.csv': 'cycle,src,dst,size\n100,0,2,4\n' }, env);
      here.write('mes réseaux/maillé 3x2.noc', 'topology mesh { size = 3x2 }\nparam flits = 4');
      here.write('à part/un paquet.noc', '\nsend 0 -> 2 { packet = flits }');
      here.write(
        'mes réseaux/a.noc',
        `include "maillé 3x2.noc"
        include "${typed('à part/un paquet.noc')}"
        traffic trace { file = "..${slash}mes réseaux${slash}tracé 1.csv" }`,
      );
    });

    afterEach(() => {
      server?.kill();
      cleanUp();
    });

    it('lead to includes, traces and output folders', () => {
      const run = here.noc('run', typed('mes réseaux/a.noc'), '--out', typed('résultats 1/é'));
      assert.equal(run.stderr, '');
      assert.equal(JSON.parse(here.read('résultats 1/é/result.json')).packets.delivered, 2);
      assert.match(here.read('résultats 1/é/report.html'), /<svg/);

      const sweep = (file, flits) =>
        here.noc(`sweep --jobs 2 --vary flits=${flits} --out`, `résultats 1${slash}à`, file);
      assert.equal(sweep(typed('mes réseaux/a.noc'), '1,2').status, 0);
      assert.match(sweep(shown('mes réseaux/a.noc'), '1,2,3').stderr, /3 runs, 2 of them done earlier/);
    });

    it('name one file, however they are spelled', () => {
      here.write(
        'twice.noc',
        `include "${typed('mes réseaux/a.noc')}"\ninclude "${shown('mes réseaux/maillé 3x2.noc')}"`,
      );
      const { stdout, stderr } = here.noc('run twice.noc --json');
      assert.equal(stderr, '');
      assert.equal(JSON.parse(stdout).packets.delivered, 2);
    });

    it('take a breakpoint in an included file', async () => {
      const { stdin, stdout } = serve('dap');
      const client = new DebugClient('', '', 'noc');
      client.connect(stdout, stdin);
      const path = shown('à part/un paquet.noc');
      await client.send('initialize', { adapterID: 'noc', pathFormat: 'path' });
      await client.send('launch', { program: shown('mes réseaux/a.noc') });
      const { body } = await client.send('setBreakpoints', { source: { path }, breakpoints: [{ line: 2 }] });
      assert.equal(body.breakpoints[0].verified, true);
      const [[stop]] = await Promise.all([once(client, 'stopped'), client.send('configurationDone')]);
      assert.deepEqual(stop.body.hitBreakpointIds, [body.breakpoints[0].id]);
    });

    it('let an unsaved include be seen by the file that includes it', async () => {
      const { stdin, stdout } = serve('lsp');
      const connection = createProtocolConnection(stdout, stdin);
      connection.listen();
      const uri = (name) => `file://${drives[1] && '/c%3A'}${encodeURI(here.path(name))}`;
      const open = (name, text) =>
        connection.sendNotification('textDocument/didOpen', {
          textDocument: { uri: uri(name), languageId: 'noc', version: 1, text },
        });
      await connection.sendRequest('initialize', { processId: null, rootUri: uri(''), capabilities: {} });
      await open('à part/un paquet.noc', '\n\nparam unsaved = 1');
      await open('b.noc', `include "${typed('à part/un paquet.noc')}"\nparam b = unsaved`);
      const found = await connection.sendRequest('textDocument/definition', {
        textDocument: { uri: uri('b.noc') },
        position: { line: 1, character: 12 },
      });
      connection.dispose();
      const [{ uri: where, range }] = [found].flat();
      assert.deepEqual([where, range.start.line], [uri('à part/un paquet.noc'), 2]);
    });
  });
}
