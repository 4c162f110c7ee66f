// A file of any size, piece by piece, unpacked if it is compressed. Its content decides that, not its name.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import zlib from 'node:zlib';
import { Gunzip } from 'fflate';
import bunzip from 'seek-bzip';
import { FileProblem } from '../../language/host.ts';

/** The piece is only lent. */
type Take = (piece: Uint8Array) => void;

const PIECE = 1 << 16;
/** Deflate packs up to a thousand bytes into one, and all that a piece holds comes out at once. */
const PACKED_PIECE = 1 << 14;

const OTHER_FORMATS: Readonly<Record<string, string>> = {
  '504b0304': 'a zip archive or a spreadsheet. Unpack it, or save it as CSV',
  fd377a58: 'compressed with xz. Unpack it, or use gzip',
  '28b52ffd': 'compressed with zstd. Unpack it, or use gzip',
};

export function readPieces(path: string, take: Take): void {
  const file = openSync(path, 'r');
  try {
    const magic = bytesAt(file, 0, 4).toString('hex');
    if (magic in OTHER_FORMATS) throw new FileProblem(`It is ${OTHER_FORMATS[magic]}.`);
    if (magic.startsWith('1f8b')) gunzip(file, take);
    else if (/^425a683[1-9]/.test(magic)) bunzip2(file, take);
    else for (const piece of piecesOf(file, PIECE)) take(piece);
  } finally {
    closeSync(file);
  }
}

function bytesAt(file: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(file, buffer, 0, length, position));
}

function* piecesOf(file: number, length: number): Generator<Buffer, undefined> {
  for (let position = 0; ;) {
    const piece = bytesAt(file, position, length);
    if (piece.length === 0) return;
    position += piece.length;
    yield piece;
  }
}

function damaged(format: string): FileProblem {
  return new FileProblem(`Its ${format} data is damaged or cut short. Copy or compress it again.`);
}

function gunzip(file: number, take: Take): void {
  let checksum = 0;
  const stream = new Gunzip((data) => {
    if (data.length > 0) checksum = zlib.crc32(data, checksum);
    for (let at = 0; at < data.length; at += PIECE) take(data.subarray(at, at + PIECE));
  });
  stream.onmember = () => (checksum = 0);
  try {
    for (const piece of piecesOf(file, PACKED_PIECE)) stream.push(piece);
    stream.push(new Uint8Array(0), true);
  } catch (error) {
    throw typeof (error as { code?: unknown }).code === 'number' ? damaged('gzip') : error;
  }
  // fflate skips checksums. That of the last member, which is mostly the only one, is near the file's end.
  const trailer = bytesAt(file, Math.max(0, fstatSync(file).size - 8), 4);
  if (trailer.length < 4 || trailer.readUInt32LE() !== checksum) throw damaged('gzip');
}

function bunzip2(file: number, take: Take): void {
  const pieces = piecesOf(file, PIECE);
  let [packed, at] = [pieces.next().value, 0];
  const readByte = (): number => {
    if (!packed) throw damaged('bzip2');
    const byte = packed[at++];
    if (at === packed.length) [packed, at] = [pieces.next().value, 0];
    return byte;
  };
  const read = (buffer: Uint8Array, offset: number, length: number): number => {
    for (let i = 0; i < length; i++) buffer[offset + i] = readByte();
    return length;
  };
  const piece = new Uint8Array(PIECE);
  let filled = 0;
  const writeByte = (byte: number): void => {
    piece[filled++] = byte;
    if (filled < PIECE) return;
    filled = 0;
    take(piece);
  };
  // The library calls `new Buffer`, of which Node would warn our users.
  const warns = !process.noDeprecation;
  if (warns) process.noDeprecation = true;
  try {
    bunzip.decode({ readByte, read, eof: () => !packed }, { writeByte }, true);
  } catch (error) {
    throw 'errorCode' in (error as object) ? damaged('bzip2') : error;
  } finally {
    if (warns) process.noDeprecation = false;
  }
  take(piece.subarray(0, filled));
}
