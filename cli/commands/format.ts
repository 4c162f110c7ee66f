import { accessSync, constants, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { readText } from '../../server/files/text.ts';
import { format } from '../../server/language/editor/format.ts';
import { FileProblem } from '../../server/language/index.ts';
import { Source } from '../../server/language/syntax/source.ts';
import { Diagnosed, explain, Refused, Status } from '../exit.ts';
import { describe } from '../input.ts';
import { writeFiles } from '../output/atomic.ts';

interface Encoding {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const plain = (name: BufferEncoding): Encoding => ({
  decode: (bytes) => bytes.toString(name),
  encode: (text) => Buffer.from(text, name),
});
const utf16be: Encoding = {
  decode: (bytes) => (bytes.length % 2 === 0 ? Buffer.from(bytes).swap16().toString('utf16le') : ''),
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
};

/** Prints the names of the files that it changes. One that it cannot format does not stop the rest. */
export function formatFiles(files: readonly string[]): number {
  let status: number = Status.done;
  for (const file of files) {
    try {
      if (formatFile(resolve(file))) console.log(file);
    } catch (error) {
      const refusal = explain(
        error instanceof FileProblem ? new Refused(`Cannot read ${file}. ${error.message}`) : error,
      );
      console.error(refusal.text);
      status = refusal.status;
    }
  }
  return status;
}

function formatFile(path: string): boolean {
  const text = readText(path);
  const { value, error } = format(text, { path });
  if (error) throw new Diagnosed(describe([error], { sources: new Map([[path, new Source(path, text)]]) }));
  if (value === text) return false;
  const target = realpathSync(path);
  accessSync(target, constants.W_OK);
  writeFiles(dirname(target), { [basename(target)]: savedLike(readFileSync(target), text, value) });
  return true;
}

/** `formatted` in the encoding and with the line ends of `bytes`, which read as `text`. */
function savedLike(bytes: Buffer, text: string, formatted: string): Buffer {
  const withLineEnds = (raw: string): string =>
    raw.includes('\r\n') ? formatted.replaceAll('\n', '\r\n') : formatted;
  for (const encoding of [plain('utf8'), plain('utf16le'), utf16be]) {
    const raw = encoding.decode(bytes);
    const mark = raw.startsWith('\ufeff') ? '\ufeff' : '';
    if (raw.slice(mark.length).replace(/\r\n?/g, '\n') === text)
      return encoding.encode(mark + withLineEnds(raw));
  }
  // A code page: each character goes back to the byte that it came from.
  const characters = new TextDecoder('windows-1252').decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
  );
  return Buffer.from(Array.from(withLineEnds(bytes.toString('latin1')), (it) => characters.indexOf(it)));
}
