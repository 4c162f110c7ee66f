// code-server is the real VS Code workbench and extension host, served to a browser. It is far too
// large to be a dependency, so it is installed from npm into a folder of its own when first needed.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { npm, root } from './project.ts';

export interface CodeServer {
  node: string;
  entry: string;
}

export interface RunningServer {
  address: string;
  stop(): void;
}

export const editorFolder = path.resolve(process.env.EDITOR_DIR ?? path.join(root, '.editor'));

function unpack(spec: string, folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  const archive = npm(folder, 'pack', '--silent', spec).trim();
  execFileSync('tar', ['xzf', archive, '--strip-components=1'], { cwd: folder });
  fs.rmSync(path.join(folder, archive));
}

/** Stands in for code-server's own install script, which downloads from outside npm. */
function installDependencies(folder: string, ...overrides: string[]): void {
  const quietly = ['--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  npm(folder, 'install', ...quietly, ...overrides);
  npm(path.join(folder, 'lib/vscode'), 'install', ...quietly);
  npm(path.join(folder, 'lib/vscode/extensions'), 'install', ...quietly);
}

function installOnce(version: string, node: string, complete: (folder: string) => void): CodeServer {
  const folder = path.join(editorFolder, version);
  const marker = path.join(folder, 'installed');
  if (!fs.existsSync(marker)) {
    if (process.platform === 'win32') {
      throw new Error('code-server does not run on Windows. Install VS Code and put `code` on PATH.');
    }
    console.log(`Installing code-server ${version} into ${folder}. This takes a minute or two, once.`);
    unpack(`code-server@${version}`, folder);
    complete(folder);
    fs.writeFileSync(marker, '');
  }
  return { node: path.resolve(folder, node), entry: path.join(folder, 'out/node/entry.js') };
}

export function currentCodeServer(): CodeServer {
  return installOnce('4.139.1', 'node/bin/node', (folder) => {
    const platform = `${process.platform}-${process.arch}`;
    const node = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;
    unpack(`${node}@24.21.0`, path.join(folder, 'node'));
    installDependencies(folder);
    npm(path.join(folder, 'lib/vscode'), 'rebuild', '@vscode/spdlog', '@vscode/native-watchdog');
  });
}

/** The oldest VS Code that the manifest claims. It runs on Node 20, and needs ripgrep on PATH. */
export function oldestCodeServer(): CodeServer {
  return installOnce('4.100.3', process.execPath, (folder) => {
    installDependencies(folder, 'argon2@0.44.0');
    const vscode = path.join(folder, 'lib/vscode');
    npm(vscode, 'rebuild', '@vscode/spdlog', 'native-watchdog');
    const ripgrep = path.join(vscode, 'node_modules/@vscode/ripgrep/bin');
    fs.mkdirSync(ripgrep, { recursive: true });
    fs.writeFileSync(path.join(ripgrep, 'rg'), '#!/bin/sh\nexec rg "$@"\n', { mode: 0o755 });
    fs.rmSync(path.join(vscode, 'node_modules.asar'), { force: true });
    fs.symlinkSync('node_modules', path.join(vscode, 'node_modules.asar'));
  });
}

export interface ServerOptions {
  /** Holds the editor's settings, extensions and logs. */
  profile: string;
  vsix: string;
  /** Null serves without one. */
  password: string | null;
  /** The user settings of a new profile. */
  settings: Record<string, unknown>;
  args: string[];
}

/** Installs the extension into the profile and serves the editor on a free port of 127.0.0.1. */
export async function serve({ node, entry }: CodeServer, options: ServerOptions): Promise<RunningServer> {
  const { profile, vsix, password, settings, args } = options;
  const settingsFile = path.join(profile, 'data/User/settings.json');
  fs.mkdirSync(path.dirname(settingsFile), { recursive: true });
  if (!fs.existsSync(settingsFile)) fs.writeFileSync(settingsFile, JSON.stringify(settings, null, 2));
  const config = path.join(profile, 'config.yaml');
  const auth = password === null ? { auth: 'none' } : { auth: 'password', password };
  fs.writeFileSync(config, JSON.stringify(auth), { mode: 0o600 });

  const env: NodeJS.ProcessEnv = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: profile };
  // These would hand the command to an editor that is already running, or override our port and password.
  for (const name of ['VSCODE_IPC_HOOK_CLI', 'PORT', 'PASSWORD', 'HASHED_PASSWORD']) delete env[name];
  const cli = [entry, '--config', config];
  cli.push(
    '--user-data-dir',
    path.join(profile, 'data'),
    '--extensions-dir',
    path.join(profile, 'extensions'),
  );
  execFileSync(node, [...cli, '--install-extension', vsix, '--force'], { env });

  cli.push('--bind-addr', '127.0.0.1:0', '--disable-telemetry', '--disable-update-check', '--disable-proxy');
  const log = path.join(profile, 'server.log');
  const errors = fs.openSync(log, 'w');
  const server = spawn(node, [...cli, ...args], { env, detached: true, stdio: ['ignore', 'pipe', errors] });
  fs.closeSync(errors);
  const stop = (): void => {
    process.off('exit', stop);
    // The whole process group: extension hosts, language servers and debug adapters too.
    if (server.pid !== undefined && server.exitCode === null) process.kill(-server.pid);
  };
  process.once('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit());

  return new Promise((resolve, reject) => {
    server.stdout?.on('data', (chunk: Buffer) => {
      const address = /listening on (http:\/\/[\d.:]+)/.exec(chunk.toString())?.[1];
      if (address) resolve({ address, stop });
    });
    server.on('error', reject);
    server.on('exit', (status) => reject(new Error(`code-server ended with status ${status}; see ${log}`)));
  });
}
