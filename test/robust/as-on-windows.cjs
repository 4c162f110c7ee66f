// Preloaded, it gives a program Node's Windows paths: the root of this machine appears as drive C.
/* global require, process, URL */
/* eslint-disable @typescript-eslint/no-require-imports */
const fs = require('node:fs');
const Module = require('node:module');
const { win32 } = require('node:path');
const url = require('node:url');
const threads = require('node:worker_threads');

const onDrive = (path) => `C:${path.replaceAll('/', '\\')}`;
const folder = onDrive(process.cwd());
const onDisk = (path) =>
  typeof path === 'string' ? win32.resolve(folder, path).replace(/^c:/i, '').replaceAll('\\', '/') : path;
const translated =
  (work, paths = 1) =>
  (...args) =>
    work(...args.map((it, index) => (index < paths ? onDisk(it) : it)));
const realpathSync = (path) => onDrive(fs.realpathSync(onDisk(path)));
const synchronous = Object.keys(fs).filter((name) => name.endsWith('Sync'));

const standIns = {
  path: win32,
  fs: {
    ...fs,
    ...Object.fromEntries(synchronous.map((name) => [name, translated(fs[name])])),
    renameSync: translated(fs.renameSync, 2),
    realpathSync: Object.assign(realpathSync, { native: realpathSync }),
  },
  url: {
    ...url,
    fileURLToPath: (address) => url.fileURLToPath(address, { windows: true }),
    pathToFileURL: (path) => url.pathToFileURL(win32.resolve(path), { windows: true }),
  },
  worker_threads: {
    ...threads,
    Worker: class extends threads.Worker {
      constructor(address, options) {
        super(new URL(address.href.replace('/C:', '')), options);
      }
    },
  },
};

const load = Module._load;
Module._load = (name, ...rest) => standIns[name.replace('node:', '')] ?? load(name, ...rest);
process.cwd = () => folder;
Object.defineProperty(process, 'platform', { value: 'win32' });
