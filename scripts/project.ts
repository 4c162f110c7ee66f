import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const root = path.resolve(import.meta.dirname, '..');
export const vsix = path.join(root, 'flitscope.vsix');

/** Runs npm in a folder, and returns its standard output. */
export function npm(folder: string, ...args: string[]): string {
  // On Windows `npm` is a batch file, which only a shell can start; npm's own scripts know its entry.
  const entry = process.env.npm_execpath;
  const [command, ...before] = entry?.endsWith('npm-cli.js') ? [process.execPath, entry] : ['npm'];
  return execFileSync(command, [...before, ...args], {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, JOBS: 'max' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

export function findOnPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return folders.map((folder) => path.join(folder, program)).find((file) => fs.existsSync(file));
}
