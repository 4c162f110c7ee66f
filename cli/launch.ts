// dist/noc.cjs. Compiling is the largest part of a short run, so V8's bytecode is kept beside the code, as Python keeps
// its own. Where that folder cannot be written, `noc` only starts more slowly.
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const code = join(__dirname, 'noc');
// The editor, the terminal and a cluster's nodes may run different builds of V8.
const bytecode = join(__dirname, 'bytecode', `${process.versions.v8}-${process.arch}`);
/** Below this many characters, compiling is quicker than opening another file. */
const WORTH_KEEPING = 20_000;
const SEAL_BYTES = 4;

interface Chunk {
  exports: unknown;
}

interface Compiled {
  readonly name: string;
  readonly source: Buffer;
  readonly script: Script;
  /** The bytecode just after the chunk has loaded. */
  readonly asLoaded: Buffer;
}

const builtIn = createRequire(__filename);
const chunks = new Map<string, Chunk>();
const compiledAfresh: Compiled[] = [];

function load(name: string): unknown {
  if (!name.startsWith('./')) return builtIn(name);
  const chunk = chunks.get(name) ?? run(name);
  return chunk.exports;
}

function run(name: string): Chunk {
  const filename = join(code, name);
  const source = readFileSync(filename);
  const kept = source.length >= WORTH_KEEPING;
  const cachedData = kept ? recall(name, source) : undefined;
  const wrapped = `(function(require,module,__filename){${source.toString()}\n})`;
  const script = new Script(wrapped, { filename, cachedData });
  const chunk: Chunk = { exports: {} };
  chunks.set(name, chunk);
  (script.runInThisContext() as (...scope: unknown[]) => void)(load, chunk, filename);
  if (kept && (!cachedData || script.cachedDataRejected) && canKeep()) {
    compiledAfresh.push({ name, source, script, asLoaded: script.createCachedData() });
  }
  return chunk;
}

/** V8 would crash on damaged bytecode, and would run that of any other source of the same length. */
function sealOf(source: Buffer, data: Buffer): Buffer {
  const seal = Buffer.alloc(SEAL_BYTES);
  seal.writeUInt32LE(crc32(data, crc32(source)));
  return seal;
}

function recall(name: string, source: Buffer): Buffer | undefined {
  try {
    const file = readFileSync(join(bytecode, `${name}.bin`));
    const data = file.subarray(0, -SEAL_BYTES);
    return sealOf(source, data).equals(file.subarray(-SEAL_BYTES)) ? data : undefined;
  } catch {
    return undefined;
  }
}

function canKeep(): boolean {
  try {
    mkdirSync(bytecode, { recursive: true });
    accessSync(bytecode, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** At the exit, since V8 compiles a function only when it is first called. */
function keep(): void {
  for (const { name, source, script, asLoaded } of compiledAfresh) {
    const draft = join(bytecode, `${name}.${process.pid}`);
    try {
      // In a long process V8 drops the bytecode that has not run for a while, which is just what start-up needs.
      const atExit = script.createCachedData();
      const data = atExit.length >= asLoaded.length ? atExit : asLoaded;
      writeFileSync(draft, Buffer.concat([data, sealOf(source, data)]));
      renameSync(draft, join(bytecode, `${name}.bin`));
    } catch {
      if (existsSync(draft)) rmSync(draft);
      return;
    }
  }
}

process.on('exit', keep);
load('./main.cjs');
