// Runs the built command as a process, in a folder of its own.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const script = path.resolve(import.meta.dirname, '../../dist/noc.cjs');

export const MESH = `param load = 0.1 flits/cycle
topology mesh { size = 3x3 }
traffic uniform { rate = load }
run { warmup = 100 cycles; measure = 400 cycles }
`;

/** Four flits through three routers: 5 * 3 + 4 + 1 = 20 cycles. The head reaches them in cycles 2, 7 and 12. */
export const LONE = `topology mesh { size = 3x2 }
send (0,0) -> (2,0) { cycle = 0; packet = 4 flits }
`;

export const DEADLOCK = `topology ring { size = 5 }
router virtual_channel { vcs = 1; depth = 2 flits }
routing shortest
${[0, 1, 2, 3, 4].map((node) => `send ${node} -> ${(node + 2) % 5} { packet = 16 flits }`).join('\n')}
`;

export class Workspace {
  readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'noc test é-'));

  constructor(
    files = {},
    readonly env = process.env,
  ) {
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  path = (name) => path.join(this.folder, name);
  read = (name) => fs.readFileSync(this.path(name), 'utf8');
  list = (name) => (fs.existsSync(this.path(name)) ? fs.readdirSync(this.path(name)).sort() : []);

  write(name, text) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text);
  }

  /** Every file under a folder, with its text. */
  tree(name) {
    const files = fs.readdirSync(this.path(name), { recursive: true }).sort();
    const plain = files.filter((file) => fs.statSync(this.path(`${name}/${file}`)).isFile());
    return Object.fromEntries(plain.map((file) => [file, this.read(`${name}/${file}`)]));
  }

  /** The rows of a CSV file, by column name. */
  table(name) {
    const [header, ...rows] = this.read(name)
      .trimEnd()
      .split('\n')
      .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((it) => it.replace(/^"|"$/g, '')));
    return rows.map((row) => Object.fromEntries(header.map((column, index) => [column, row[index]])));
  }

  /** `line` is split at spaces; the arguments after it are not. */
  noc(line, ...more) {
    const options = { cwd: this.folder, env: this.env, encoding: 'utf8', maxBuffer: 1 << 28 };
    return spawnSync(process.execPath, [script, ...line.split(' '), ...more], options);
  }

  start(line, ...more) {
    const stdio = ['ignore', 'pipe', 'pipe', 'ipc'];
    const options = { cwd: this.folder, env: this.env, stdio };
    const child = spawn(process.execPath, [script, ...line.split(' '), ...more], options);
    const started = {
      child,
      stderr: '',
      messages: [],
      status: once(child, 'exit').then(([status]) => status),
    };
    child.stderr.on('data', (text) => (started.stderr += text));
    child.on('message', (message) => started.messages.push(message));
    running.push(child);
    return started;
  }
}

const workspaces = [];
const running = [];

export function workspace(files?, env?) {
  workspaces.push(new Workspace(files, env));
  return workspaces.at(-1);
}

export function cleanUp() {
  for (const child of running.splice(0)) child.kill('SIGKILL');
  for (const { folder } of workspaces.splice(0)) fs.rmSync(folder, { recursive: true, force: true });
}

export async function until(holds, seconds = 60) {
  for (const end = Date.now() + 1000 * seconds; !holds(); await sleep(20)) {
    if (Date.now() > end) throw new Error(`Never held: ${holds}`);
  }
}
