// Spools. A small one stays in memory. A large one is a temporary file that has lost its name, so that the
// system reclaims it however the process ends.
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Spool, WORD } from '../../../simulator/traffic/trace-spool.ts';
import { FileProblem } from '../../language/host.ts';

const BUFFERED_WORDS = 1 << 18;

/** A finished spool as plain data, which any thread of this process can open. */
export interface Stored {
  readonly length: number;
  /** The words, or a file descriptor. */
  readonly words: Uint32Array | number;
}

export function spoolOf(stored: Stored): Spool {
  return {
    length: stored.length,
    read(offset, into) {
      const { words } = stored;
      if (typeof words === 'number') readSync(words, into, 0, into.byteLength, 4 * offset);
      else into.set(words.subarray(offset, offset + into.length));
    },
  };
}

export class SpoolWriter {
  length = 0;
  private readonly buffer = new Uint32Array(BUFFERED_WORDS);
  private filled = 0;
  private file: number | undefined;

  word(value: number): void {
    if (this.filled === BUFFERED_WORDS) this.flush();
    this.buffer[this.filled++] = value;
    this.length++;
  }

  cycle(value: number): void {
    this.word(value % WORD);
    this.word(Math.floor(value / WORD));
  }

  finish(): Stored {
    if (this.file !== undefined) this.flush();
    return { length: this.length, words: this.file ?? this.buffer.slice(0, this.filled) };
  }

  /** Frees the file, and with it what `finish` gave. */
  discard(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private flush(): void {
    try {
      this.file ??= namelessFile();
      const bytes = new Uint8Array(this.buffer.buffer, 0, 4 * this.filled);
      for (let done = 0; done < bytes.length;) done += writeSync(this.file, bytes, done);
      this.filled = 0;
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new NoScratchSpace(
        `Its sorted copy cannot be written to ${tmpdir()} (${code}). Make room there, or name another folder in TMPDIR.`,
      );
    }
  }
}

/** No fault of the trace's, so another try may succeed. */
export class NoScratchSpace extends FileProblem {}

function namelessFile(): number {
  const path = join(tmpdir(), `flitscope-${crypto.randomUUID()}.spool`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
