// Bundles the three programs: the extension, the network view, and `noc` (which holds both servers).
import * as esbuild from 'esbuild';
import fs from 'node:fs';
import path from 'node:path';
import { thirdPartyNotices } from './notices.ts';
import { root } from './project.ts';

const dist = path.join(root, 'dist');
const sourcemap = process.argv.includes('--sourcemap');
const common: esbuild.BuildOptions = {
  absWorkingDir: root,
  bundle: true,
  minifyWhitespace: true,
  minifySyntax: true,
  sourcemap,
  logLevel: 'warning',
};

/** Points `new URL('./name.worker.ts', import.meta.url)` at that worker's bundle. */
const workerUrls: esbuild.Plugin = {
  name: 'worker-urls',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path: file }) => ({
      loader: 'ts',
      contents: fs
        .readFileSync(file, 'utf8')
        .replace(/(?<=new URL\(\s*')[^']*\/([\w-]+\.worker)\.ts(?=')/g, './$1.cjs'),
    }));
  },
};

/**
 * esbuild would read what one chunk imports from another through a getter at each use, which slows the simulator by half.
 * No module assigns to an export after it has loaded, so constants will do.
 */
function withConstantImports(chunk: string): string {
  return chunk.replace(
    /\bimport\{([\w$, ]+)\}from("\.\/chunk-\w+\.cjs")/g,
    (_, names: string, file: string) => `const{${names.replaceAll(' as ', ':')}}=require(${file})`,
  );
}

/** esbuild splits only ES modules, but Node loads CommonJS sooner, and lets cli/launch.ts keep its bytecode. */
const asCommonJs: esbuild.Plugin = {
  name: 'as-commonjs',
  setup(build) {
    build.onEnd(async ({ outputFiles = [] }) => {
      for (const { path: file, text } of outputFiles) {
        const { code } = await esbuild.transform(withConstantImports(text), {
          format: 'cjs',
          target: 'node20',
          minifyWhitespace: true,
          sourcemap: sourcemap && 'inline',
          supported: { 'dynamic-import': false },
          define: { 'import.meta.url': 'moduleUrl' },
          banner: text.includes('import.meta.url')
            ? "'use strict';const moduleUrl=require('node:url').pathToFileURL(__filename).href;"
            : "'use strict';",
        });
        fs.writeFileSync(file, code);
      }
    });
  },
};

const workers = ['cli', 'server', 'debug-adapter'].flatMap((folder) =>
  fs
    .readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.worker.ts'))
    .map((file) => path.join(folder, file)),
);

const bundles: esbuild.BuildOptions[] = [
  {
    entryPoints: ['client/extension.ts'],
    outfile: 'dist/extension.cjs',
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
  },
  { entryPoints: ['client/view/main.ts'], outfile: 'dist/view.js', target: 'es2022' },
  {
    // Whatever is reached only through `await import()` gets a file of its own, so a command parses
    // just the code that it uses. Shared modules exist once.
    entryPoints: ['cli/main.ts', ...workers],
    outdir: 'dist/noc',
    entryNames: '[name]',
    outExtension: { '.js': '.cjs' },
    platform: 'node',
    target: 'node20',
    format: 'esm',
    splitting: true,
    write: false,
    sourcemap: sourcemap && 'inline',
    plugins: [workerUrls, asCommonJs],
  },
  {
    entryPoints: ['cli/launch.ts'],
    outfile: 'dist/noc.cjs',
    platform: 'node',
    target: 'node20',
    banner: { js: '#!/usr/bin/env node' },
  },
];

fs.rmSync(dist, { recursive: true, force: true });
fs.mkdirSync(path.join(dist, 'noc'), { recursive: true });
const inputs: string[] = [];
const outcomes = await Promise.allSettled(
  bundles.map(async (bundle) => {
    const { metafile } = await esbuild.build({ ...common, ...bundle, metafile: true });
    inputs.push(...Object.keys(metafile.inputs));
  }),
);
// The solver's loader looks for it beside itself.
fs.cpSync(path.join(root, 'node_modules/highs/build/highs.wasm'), path.join(dist, 'noc/highs.wasm'));
fs.writeFileSync(path.join(dist, 'THIRD-PARTY-NOTICES.txt'), thirdPartyNotices(inputs));
// esbuild has printed its errors.
if (outcomes.some(({ status }) => status === 'rejected')) process.exitCode = 1;
