// Traffic files: `cycle source destination flit`, `cycle source destination packet` or `cycle source packet`.
import { quote } from '../../server/language/diagnostics.ts';
import { counted, figure } from '../../simulator/summary.ts';
import { addressesOf, BODY, flitTypes, HEAD, PACKET_FLITS, parseFlits, TAIL, typeOf } from './flit-bits.ts';
import { fieldsOf, type Note, reject, tableOf } from './lines.ts';
import { type NodeId, nodeOf, parseId, settleFirstId } from './node-ids.ts';

/** A packet that pauses for longer is more likely a slip of the pen, and blocks its path all the while. */
const LONGEST_PACKET_CYCLES = 10_000;
const LONGEST_PACKET_FLITS = 1024;

/** It starts with a number, or has a flit or three numbers in it. */
const DATA = /^[-+]?\d|[01]{32}|\b0[bx]\w|(\W\d+){3}$/;
const COLUMNS = [
  /^(cycle|clock|clk|time)/i,
  /^(source|src|from)/i,
  /^(dest|dst|to$)/i,
  /^(flit|packet|bits|data)/i,
];

export interface Flit {
  /** The earliest in which it may enter the network. */
  readonly cycle: number;
  readonly bits: number;
  readonly line: number;
}

export interface Packet {
  readonly src: number;
  readonly dst: number;
  readonly flits: readonly Flit[];
}

export interface TrafficFormat {
  readonly nodes: number;
  /** Of each of a head's two address fields. */
  readonly addressBits: number;
  readonly firstId?: number;
}

interface Row {
  readonly src: NodeId;
  readonly dst: NodeId;
  readonly flits: readonly Flit[];
}

/** The packets come by cycle, then by source, then in the order of the file. */
export function parseTraffic(text: string, format: TrafficFormat): { packets: Packet[]; notes: Note[] } {
  const { nodes, addressBits } = format;
  const notes: Note[] = [];
  const table = tableOf(text, DATA, COLUMNS);
  const rows = table.lines.map((line) =>
    parseRow(table.arranged(fieldsOf(line.text)), line.number, addressBits),
  );
  if (rows.length === 0)
    reject(undefined, 'It has no traffic. Write lines of `cycle source destination flit`.');
  const first =
    format.firstId ??
    settleFirstId(
      rows.flatMap(({ src, dst }) => [src, dst]),
      nodes,
      notes,
    );
  const pieces = rows.map(({ src, dst, flits }) => ({
    src: nodeOf(src, first ?? 0, nodes),
    dst: nodeOf(dst, first ?? 0, nodes),
    flits,
  }));
  const packets = assemble(pieces).sort(
    (a, b) => a.flits[0].cycle - b.flits[0].cycle || a.src - b.src || a.flits[0].line - b.flits[0].line,
  );
  packets.forEach(checkLength);
  // Where the columns are letters, the heads may count from either number.
  const [odd] = (first === undefined ? [0, 1] : [first])
    .map((base) => packets.filter((packet) => !bitsAgree(packet, base, addressBits)))
    .sort((a, b) => a.length - b.length);
  if (odd.length > 0) {
    const message = `The address or type bits of ${counted(odd.length, 'packet')}, the first here, disagree with the columns. The columns decide.`;
    notes.push({ message, line: odd[0].flits[0].line });
  }
  return { packets, notes };
}

function parseRow(fields: readonly string[], number: number, addressBits: number): Row {
  if (fields.length !== 3 && fields.length !== 4) {
    reject(
      number,
      `Write \`cycle source destination flit\` or \`cycle source packet\`. This line has ${counted(fields.length, 'column')}.`,
    );
  }
  if (!/^\d{1,12}(\.0+)?$/.test(fields[0])) {
    reject(number, `${quote(fields[0])} is no cycle. Write a whole number from 0, of at most 12 digits.`);
  }
  const cycle = Number(fields[0]);
  const src = parseId(fields[1], number, addressBits);
  const flits = parseFlits(fields[fields.length - 1], number).map((bits) => ({ cycle, bits, line: number }));
  if (fields.length === 4) return { src, dst: parseId(fields[2], number, addressBits), flits };
  if (flits.length === 1)
    reject(
      number,
      'A line of three columns ends with a whole packet of 96 bits. For a flit, add its destination.',
    );
  return {
    src,
    dst: { value: addressesOf(flits[0].bits, addressBits).dst, letter: false, line: number },
    flits,
  };
}

/** Joins the lone flits between each pair of nodes into packets. */
function assemble(pieces: readonly Packet[]): Packet[] {
  const pairs = new Map<string, Packet & { flits: Flit[] }>();
  for (const { src, dst, flits } of pieces) {
    if (flits.length > 1) continue;
    const pair = pairs.get(`${src} ${dst}`) ?? { src, dst, flits: [] };
    pairs.set(`${src} ${dst}`, pair);
    pair.flits.push(flits[0]);
  }
  const joined = [...pairs.values()].flatMap(({ src, dst, flits }) =>
    split(flits.sort((a, b) => a.cycle - b.cycle)).map((flits) => ({ src, dst, flits })),
  );
  return [...pieces.filter(({ flits }) => flits.length > 1), ...joined];
}

function split(flits: readonly Flit[]): Flit[][] {
  const types = flits.map(({ bits }) => typeOf(bits)).join('');
  const cut = (pattern: string): Flit[][] =>
    Array.from(types.matchAll(new RegExp(pattern, 'gy')), (it) =>
      flits.slice(it.index, it.index + it[0].length),
    );
  const inOrder = cut(`${HEAD}${BODY}*${TAIL}`);
  // The second reading is for heads whose bits are arbitrary, type included.
  const whole = [inOrder, cut(`.${BODY}${TAIL}`), overlapping(flits)].find(
    (it) => it.flat().length === flits.length,
  );
  if (whole) return whole;
  const { bits, line } = flits[inOrder.flat().length];
  const type = flitTypes.at(typeOf(bits));
  if (!type) reject(line, 'This flit ends in `11`. A head ends in `00`, a body in `01` and a tail in `10`.');
  const lacking =
    type === 'head'
      ? 'no tail (ending in `10`) after it and its bodies'
      : 'no head (ending in `00`) before it';
  return reject(line, `This ${type} has ${lacking}, with the same source and destination.`);
}

/** Packets of three flits whose lines are mixed: the nth head goes with the nth body and the nth tail. */
function overlapping(flits: readonly Flit[]): Flit[][] {
  const [heads, bodies, tails] = [HEAD, BODY, TAIL].map((type) =>
    flits.filter(({ bits }) => typeOf(bits) === type),
  );
  if (heads.length !== bodies.length || heads.length !== tails.length) return [];
  return heads
    .map((head, index) => [head, bodies[index], tails[index]])
    .filter(([head, body, tail]) => head.cycle <= body.cycle && body.cycle <= tail.cycle);
}

function checkLength({ flits }: Packet): void {
  const [head, tail] = [flits[0], flits[flits.length - 1]];
  if (flits.length <= LONGEST_PACKET_FLITS && tail.cycle - head.cycle <= LONGEST_PACKET_CYCLES) return;
  reject(
    tail.line,
    `This tail is too far behind its head on line ${head.line}. A packet has at most ${figure(LONGEST_PACKET_FLITS)} flits, within ${figure(LONGEST_PACKET_CYCLES)} cycles.`,
  );
}

function bitsAgree({ src, dst, flits }: Packet, first: number, addressBits: number): boolean {
  const named = addressesOf(flits[0].bits, addressBits);
  const typed = flits.length !== PACKET_FLITS || flits.every(({ bits }, index) => typeOf(bits) === index);
  return typed && named.src === src + first && named.dst === dst + first;
}
