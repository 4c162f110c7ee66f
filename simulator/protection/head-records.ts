// What the head check keeps, and how the debugger shows it.
import { Collection, field, listOf, orNull, Shape, Types } from '../inspect/values.ts';
import type { RouteQuery } from '../routing/routing.ts';

/** A head as it passed its last check, kept where that was until it passes the next. */
export interface Spare {
  readonly packet: number;
  readonly words: Uint32Array;
  /** What was asked of the routing. Its `router` is -1 while the copy is at the source. */
  readonly query: RouteQuery;
  /** The channel into the input whose register has the copy; -1 at a source, and where that register was full. */
  readonly register: number;
  readonly since: number;
  /** Cycles until the copy that it asked for is there. */
  readonly owed: number;
}

export interface Check {
  readonly packet: number;
  readonly dst: number;
  readonly received: number;
  readonly upstream: number;
  /** The routers that `upstream` could have sent it to. */
  readonly nextHops: readonly number[];
  readonly storedParity: number;
  readonly parity: number;
  readonly strayed: boolean;
}

export const hasCopy = ({ register, query }: Spare): boolean => register >= 0 || query.router < 0;
export const failed = (check: Check): boolean => check.strayed || check.parity !== check.storedParity;

export const checkShape = new Shape<Check>(
  'head check',
  {
    packet: field(Types.count, 'The id of its packet.', (it) => it.packet),
    dst: field(Types.node, 'Its true destination.', (it) => it.dst),
    received: field(Types.node, 'The destination that it named on arrival.', (it) => it.received),
    upstream: field(Types.router, 'The router that it came from.', (it) => orNull(it.upstream)),
    next_hops: field(listOf(Types.router), 'Where that router would send the destination received.', (it) =>
      Collection.of(it.nextHops, (router) => router),
    ),
    stored_parity: field(Types.count, 'The parity bits that came with it.', (it) => it.storedParity),
    parity: field(Types.count, 'Those of its bits as received.', (it) => it.parity),
  },
  (it) => `packet ${it.packet}  ${it.strayed ? 'off its route' : failed(it) ? 'wrong parity' : 'passed'}`,
);

export const spareShape = new Shape<Spare & { readonly input: string; readonly age: number }>(
  'spare head',
  {
    packet: field(Types.count, 'The id of its packet.', (it) => it.packet),
    dst: field(Types.node, 'The destination that it names.', (it) => it.query.dst),
    input: field(Types.port, 'The input whose register has it.', (it) => it.input),
    age: field(Types.cycles, 'Since it was written.', (it) => it.age),
  },
  (it) => `${it.input}  packet ${it.packet}  age ${it.age}`,
);
