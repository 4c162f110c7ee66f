// Drives the adapter as a separate process, through real DAP messages.
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const folder = realpathSync(mkdtempSync(join(tmpdir(), 'noc-dap-')));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

let bundle;

/** Bundled once, since a bundle starts several times as fast as the sources do. */
export function adapterBundle() {
  if (bundle) return bundle;
  bundle = join(folder, 'adapter.cjs');
  const contents =
    "import { startDebugAdapter } from '../../debug-adapter/dap/main.ts'; startDebugAdapter();";
  buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    platform: 'node',
    outfile: bundle,
    logLevel: 'error',
  });
  return bundle;
}

export function write(name, text) {
  const path = join(folder, name);
  writeFileSync(path, text);
  return path;
}

export class Adapter extends DebugClient {
  /** Every response and event, in order. */
  messages = [];
  child = spawn(process.execPath, [adapterBundle(), 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  exited = once(this.child, 'exit');

  constructor() {
    super('', '', 'noc');
    const dispatch = this.dispatch.bind(this);
    this.dispatch = (body) => {
      this.messages.push(JSON.parse(body));
      dispatch(body);
    };
    this.connect(this.child.stdout, this.child.stdin);
  }

  async ask(command, args = {}) {
    return (await this.send(command, args)).body;
  }

  events(name) {
    return this.messages.filter(({ event }) => event === name).map(({ body }) => body);
  }

  get output() {
    return this.events('output')
      .map(({ output }) => output)
      .join('');
  }

  /** Sends a request, and gives the stop that follows. */
  async move(command, args = { threadId: 1 }) {
    const [[{ body }]] = await Promise.all([once(this, 'stopped'), this.ask(command, args)]);
    return body;
  }

  /** Starts as an editor does, and gives the first stop. */
  async begin(program, { lines = [], functions = [], ...launch } = {}) {
    await this.ask('initialize', { adapterID: 'noc', supportsVariableType: true });
    await this.ask('launch', { program, ...launch });
    await this.ask('setBreakpoints', { source: { path: program }, breakpoints: lines });
    await this.ask('setFunctionBreakpoints', { breakpoints: functions });
    return this.move('configurationDone');
  }

  async value(expression, frameId?) {
    return (await this.ask('evaluate', { expression, frameId, context: 'repl' })).result;
  }

  async stack() {
    return (await this.ask('stackTrace', { threadId: 1 })).stackFrames;
  }

  async scopes(depth = 0) {
    return (await this.ask('scopes', { frameId: (await this.stack()).at(depth).id })).scopes;
  }

  /** The variables under a path that starts with a scope of the top frame. */
  async variables(...path) {
    let items = await this.scopes();
    for (const name of path) {
      const { variablesReference } = items.find((item) => item.name === name);
      items = (await this.ask('variables', { variablesReference })).variables;
    }
    return items;
  }

  async values(...path) {
    return Object.fromEntries((await this.variables(...path)).map(({ name, value }) => [name, value]));
  }

  async close() {
    this.child.stdin.end();
    await this.exited;
  }
}
