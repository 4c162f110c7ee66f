// Netrace's binary format, version 1.0: a header, notes, a table of regions, then packets. It is little-endian.
import { messages, type Netrace, routeWord } from '../../../simulator/traffic/trace-netrace.ts';
import { FileProblem } from '../../language/host.ts';
import { Endpoints, type Findings, type TraceParser } from './parser.ts';
import type { SpoolWriter } from './scratch.ts';

const MAGIC = 0x484a5455;
// Offsets in bytes.
const Header = { version: 4, packets: 48, notes: 56, regions: 60, bytes: 72 } as const;
const Region = { cycles: 8, packets: 16, bytes: 24 } as const;
const Packet = { id: 8, type: 16, src: 17, dst: 18, dependents: 20, bytes: 21 } as const;

const LONGEST_PREAMBLE = 1 << 20;
const LAST_CYCLE = 2 ** 50;
const KINDS = new Map(messages.map(([type], kind) => [type, kind]));

function uint64(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + 2 ** 32 * bytes.readUInt32LE(at + 4);
}

export class NetraceParser implements TraceParser {
  /** The start of something whose end has not come yet. */
  private rest = Buffer.alloc(0);
  /** The packets that the header announces. Missing until it has been read. */
  private announced: number | undefined;
  /** The packets and cycles before each region. */
  private readonly starts = [{ packets: 0, cycle: 0 }];
  private readonly regions: { offset: number; cycle: number }[] = [];
  private readonly endpoints = new Endpoints();
  private packets = 0;
  private lastCycle = 0;
  private lastId = -1;

  constructor(private readonly spool: SpoolWriter) {}

  push(piece: Uint8Array): void {
    const bytes = Buffer.concat([this.rest, piece]);
    let at = this.announced === undefined ? this.readHeader(bytes) : 0;
    while (this.announced !== undefined && at + Packet.bytes <= bytes.length) {
      const end = at + Packet.bytes + 4 * bytes[at + Packet.dependents];
      if (end > bytes.length) break;
      this.readPacket(bytes, at, end);
      at = end;
    }
    this.rest = bytes.subarray(at);
  }

  end(): void {
    if (this.announced === undefined) throw new FileProblem('It is too short to be a Netrace file.');
    if (this.rest.length > 0 || this.packets < this.announced) {
      throw new FileProblem(
        `It breaks off after ${this.packets} of its ${this.announced} packets. Copy it again.`,
      );
    }
    if (this.packets === 0) throw new FileProblem('It holds no packets.');
  }

  finish(): Findings<Netrace> {
    const empty = this.starts
      .slice(this.regions.length)
      .map(({ cycle }) => ({ offset: this.spool.length, cycle }));
    return { ...this.endpoints.findings('Packet'), regions: [...this.regions, ...empty] };
  }

  /** Gives the bytes that it took: none while some are still to come. */
  private readHeader(bytes: Buffer): number {
    if (bytes.length >= 4 && bytes.readUInt32LE() !== MAGIC) {
      throw new FileProblem('It is not a Netrace file. For a trace in text, write `traffic trace`.');
    }
    if (bytes.length < Header.bytes) return 0;
    const version = bytes.readFloatLE(Header.version);
    if (version !== 1)
      throw new FileProblem(`It is of Netrace version ${version}, and only version 1 is known.`);
    const table = Header.bytes + bytes.readUInt32LE(Header.notes);
    const end = table + Region.bytes * bytes.readUInt32LE(Header.regions);
    if (end > LONGEST_PREAMBLE) throw new FileProblem('Its header is damaged.');
    if (end > bytes.length) return 0;
    for (let at = table; at + Region.bytes < end; at += Region.bytes) {
      const { packets, cycle } = this.starts[this.starts.length - 1];
      this.starts.push({
        packets: packets + uint64(bytes, at + Region.packets),
        cycle: cycle + uint64(bytes, at + Region.cycles),
      });
    }
    this.announced = uint64(bytes, Header.packets);
    return end;
  }

  private readPacket(bytes: Buffer, at: number, end: number): void {
    const { spool, starts, regions } = this;
    const cycle = uint64(bytes, at);
    const id = bytes.readUInt32LE(at + Packet.id);
    const [src, dst] = [bytes[at + Packet.src], bytes[at + Packet.dst]];
    const kind = KINDS.get(bytes[at + Packet.type]);
    if (kind === undefined) throw damaged(id, `has the unknown type ${bytes[at + Packet.type]}`);
    if (cycle > LAST_CYCLE) throw damaged(id, `has the cycle ${cycle}`);
    if (id <= this.lastId) throw damaged(id, `comes after packet ${this.lastId}`);
    if (cycle < this.lastCycle) throw damaged(id, `goes back from cycle ${this.lastCycle} to ${cycle}`);
    while (starts[regions.length]?.packets === this.packets) {
      regions.push({ offset: spool.length, cycle: Math.min(cycle, starts[regions.length].cycle) });
    }
    spool.cycle(cycle);
    spool.word(id);
    spool.word(routeWord(src, dst, kind));
    spool.word(bytes[at + Packet.dependents]);
    for (let next = at + Packet.bytes; next < end; next += 4) {
      const dependent = bytes.readUInt32LE(next);
      // So no packets can wait for each other in a circle.
      if (dependent <= id) throw damaged(id, `is awaited by packet ${dependent}, which is not after it`);
      spool.word(dependent);
    }
    this.endpoints.add(src, dst, id);
    this.packets++;
    this.lastCycle = cycle;
    this.lastId = id;
  }
}

function damaged(id: number, fault: string): FileProblem {
  return new FileProblem(`It is damaged: packet ${id} ${fault}.`);
}
