import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let folder;
let count = 0;

/** The path of a new file, with slashes, which is removed when the process ends. */
export function fileWith(content: string | Uint8Array, name = `trace-${count++}.csv`) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'flitscope-traces-'));
    process.on('exit', () => rmSync(folder, { recursive: true }));
  }
  const path = join(folder, name).replaceAll('\\', '/');
  writeFileSync(path, content);
  return path;
}

export function replaying(variant: string, content: string | Uint8Array, settings = '') {
  return `topology mesh { size = 4x4 }\ntraffic ${variant} { file = "${fileWith(content)}"; ${settings} }\n`;
}

/** Packets are {cycle, src, dst, type?, id?, dependents?}; regions are [cycles, packets]. */
export function netraceOf(packets, regions = [[packets.at(-1)?.cycle ?? 0, packets.length]]) {
  const notes = Buffer.from('written by a test\0');
  const header = Buffer.alloc(72);
  header.write('UTJH');
  header.writeFloatLE(1, 4);
  header[38] = 16;
  header.writeUInt32LE(packets.length, 48);
  header.writeUInt32LE(notes.length, 56);
  header.writeUInt32LE(regions.length, 60);
  const table = BigUint64Array.from(regions.flatMap((region) => [0, ...region]).map(BigInt));
  const records = packets.map(({ cycle, src, dst, type = 1, id, dependents = [] }, index) => {
    const record = Buffer.alloc(21 + 4 * dependents.length);
    record.writeBigUInt64LE(BigInt(cycle));
    record.writeUInt32LE(id ?? index, 8);
    record.set([type, src, dst, 0, dependents.length], 16);
    dependents.forEach((dependent, i) => record.writeUInt32LE(dependent, 21 + 4 * i));
    return record;
  });
  return Buffer.concat([header, notes, new Uint8Array(table.buffer), ...records]);
}
