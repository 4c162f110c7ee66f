// dist/noc.cjs. Compiling is the largest part of a short run, so V8's bytecode is kept beside the code, as Python keeps
// its own. Where that folder cannot be written, `noc` only starts more slowly.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const code = join(__dirname, 'noc');
// The editor and the terminal may run different versions of V8.
const bytecode = join(__dirname, 'bytecode', process.versions.v8);
/** Below this many characters, compiling is quicker than opening another file. */
const WORTH_KEEPING = 20_000;

interface Chunk {
  exports: unknown;
}

const builtIn = createRequire(__filename);
const chunks = new Map<string, Chunk>();
const compiledAfresh = new Map<string, Script>();

function load(name: string): unknown {
  if (!name.startsWith('./')) return builtIn(name);
  const chunk = chunks.get(name) ?? run(name);
  return chunk.exports;
}

function run(name: string): Chunk {
  const filename = join(code, name);
  const source = readFileSync(filename, 'utf8');
  const kept = source.length >= WORTH_KEEPING;
  const cachedData = kept ? recall(name) : undefined;
  const script = new Script(`(function(require,module,__filename){${source}\n})`, { filename, cachedData });
  if (kept && (!cachedData || script.cachedDataRejected)) compiledAfresh.set(name, script);
  const chunk: Chunk = { exports: {} };
  chunks.set(name, chunk);
  (script.runInThisContext() as (...scope: unknown[]) => void)(load, chunk, filename);
  return chunk;
}

function recall(name: string): Buffer | undefined {
  try {
    return readFileSync(join(bytecode, `${name}.bin`));
  } catch {
    return undefined;
  }
}

/** At the exit, since V8 compiles a function only when it is first called. */
function keep(): void {
  for (const [name, script] of compiledAfresh) {
    const draft = join(bytecode, `${name}.${process.pid}`);
    try {
      mkdirSync(bytecode, { recursive: true });
      writeFileSync(draft, script.createCachedData());
      renameSync(draft, join(bytecode, `${name}.bin`));
    } catch {
      return rmSync(draft, { force: true });
    }
  }
}

process.on('exit', keep);
load('./main.cjs');
