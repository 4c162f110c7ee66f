// Sessions and runs that end badly.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { resolve } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { cleanUp, MESH, script, workspace } from '../cli/noc.ts';

const ENDLESS = MESH.replace('400 cycles', '1000000000 cycles');
const course = (name) => resolve(import.meta.dirname, '../../samples/models/process-variation', name);

/** Preloaded: the file that starts with `MARK` gets half of its bytes, and then `MISHAP` strikes. */
const SABOTAGE = `const fs = require('node:fs');
  const write = fs.writeFileSync;
  fs.writeFileSync = (path, text, options) => {
    if (!String(text).startsWith(process.env.MARK)) return write(path, text, options);
    write(path, text.slice(0, text.length / 2));
    if (process.env.MISHAP === 'a kill') process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error(), { code: 'ENOSPC', syscall: 'write' });
  };`;

describe('a result that is being written', () => {
  afterEach(cleanUp);

  for (const [command, files, mark] of [
    ['run', ['a.noc'], 'id,from'],
    ['variation', [course('traffic.txt'), course('delays.txt'), '--chips', '10'], '<!doctype'],
  ]) {
    it(`by \`${command}\` leaves the earlier one as it was, after a full disk or a kill`, () => {
      const env = { ...process.env };
      const here = workspace({ 'a.noc': MESH, 'sabotage.cjs': SABOTAGE }, env);
      const noc = (seed) => here.noc(`${command} --out out --seed ${seed}`, ...files);
      noc(1);
      const earlier = here.tree('out');

      Object.assign(env, { NODE_OPTIONS: '--require ./sabotage.cjs', MARK: mark, MISHAP: 'a full disk' });
      const { status, stderr } = noc(2);
      assert.deepEqual([status, here.tree('out')], [2, earlier]);
      assert.match(stderr, /^error: The disk is full: out.\w+\.\w+\n$/);

      env.MISHAP = 'a kill';
      assert.equal(noc(2).signal, 'SIGKILL');
      const named = Object.entries(here.tree('out')).filter(([name]) => !name.endsWith('.tmp'));
      assert.deepEqual(Object.fromEntries(named), earlier);

      delete env.NODE_OPTIONS;
      assert.equal(noc(2).status, 0);
      assert.deepEqual(Object.keys(here.tree('out')), Object.keys(earlier));
    });
  }

  it('to a full standard output ends in an error, not in success', function () {
    if (!fs.existsSync('/dev/full')) this.skip();
    const here = workspace({ 'a.noc': MESH });
    const full = fs.openSync('/dev/full', 'w');
    for (const command of ['run', 'trace']) {
      const options = { cwd: here.folder, encoding: 'utf8', stdio: ['ignore', full, 'pipe'] };
      const { status, stderr } = spawnSync(process.execPath, [script, command, 'a.noc'], options);
      assert.deepEqual([status, stderr], [2, 'error: The disk is full.\n']);
    }
    fs.closeSync(full);
  });
});

describe('when an editor dies and its pipes close,', () => {
  let server;
  const serve = (command) => (server = spawn(process.execPath, [script, command]));
  const hangUp = () => {
    for (const pipe of server.stdio) pipe.destroy();
    return once(server, 'exit');
  };

  afterEach(() => {
    server.kill('SIGKILL');
    cleanUp();
  });

  for (const noDebug of [false, true]) {
    it(`the adapter ends amid an endless run${noDebug ? ' without debugging' : ''}`, async () => {
      const { stdin, stdout } = serve('dap');
      const client = new DebugClient('', '', 'noc');
      client.connect(stdout, stdin);
      await client.send('initialize', { adapterID: 'noc', pathFormat: 'path' });
      await client.send('launch', { program: workspace({ 'a.noc': ENDLESS }).path('a.noc'), noDebug });
      await client.send('configurationDone');
      await client.send('threads');
      await hangUp();
    }).timeout(30_000);
  }

  it('the language server ends amid an analysis', async () => {
    const { stdin, stdout } = serve('lsp');
    const connection = createProtocolConnection(stdout, stdin);
    const checked = new Promise((done) => connection.onNotification('textDocument/publishDiagnostics', done));
    connection.listen();
    await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri: 'untitled:a', languageId: 'noc', version: 1, text: MESH.replace('3x3', '32x32') },
    });
    await checked;
    connection.dispose();
    await hangUp();
  }).timeout(30_000);
});
