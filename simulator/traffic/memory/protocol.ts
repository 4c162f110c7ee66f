// What cores, directories and the memory controller say to each other.
import { Types } from '../../inspect/values.ts';
import { defineEvent, type EventType } from '../../kernel/events.ts';
import type { PacketFacts } from '../../kernel/facts.ts';

export const kinds = [
  'request',
  'redirect',
  'merged',
  'fetch',
  'data',
  'update',
  'write',
  'invalidate',
] as const;
export type Kind = (typeof kinds)[number];

/** A packet holds an address and a word. */
export const PACKET_BITS = 64;
export const ADDRESSES = 2 ** 32;

export interface Message {
  readonly kind: Kind;
  readonly address: number;
  /** The core whose read or write it serves. */
  readonly core: number;
  /** Only for `data`. */
  readonly value?: number;
  /** The packet that brought it, or for one that is yet to be sent, the packet that it answers. */
  readonly packet?: PacketFacts;
  /** The port by which it entered a router that has its agent inside. */
  readonly input?: number;
}

/** What an agent can do. Each has its own. */
export interface Port {
  /** The packet is created `delay` cycles from now. */
  send(src: number, dst: number, message: Message, delay: number): void;
  /** The event's first detail is the message's address. */
  announce(type: EventType, node: number, message: Message, ...details: number[]): void;
  /** Ends the run. */
  fail(message: string): void;
}

/** One role, at every node that has it. */
export interface Agent {
  receive(node: number, message: Message): void;
  /** The next cycle in which `step` has something to do at a node. */
  due(node: number): number;
  step(node: number): void;
  /** The messages that it has taken in, and has yet to answer or pass on. */
  unanswered(): Message[];
}

const address = { type: Types.count, doc: 'The address of the word.' };
const holder = { type: Types.node, doc: 'The core that has the word, or is fetching it.' };

export const MemoryEvents = {
  hit: defineEvent('directory.hit', 'packet', 'a directory sends a read to the core that has its word', {
    address,
    holder,
  }),
  miss: defineEvent('directory.miss', 'packet', 'a directory sends a read to memory', { address }),
  merge: defineEvent('directory.merge', 'packet', 'a directory joins a read to a fetch in progress', {
    address,
    holder,
  }),
  overwrite: defineEvent('directory.overwrite', 'packet', 'a directory entry gives way to another address', {
    address,
    evicted: { type: Types.count, doc: 'The address that is forgotten.' },
  }),
  invalidate: defineEvent(
    'directory.invalidate',
    'packet',
    'a directory drops an entry, because its holder no longer has the word',
    { address },
  ),
  conflict: defineEvent('directory.conflict', 'packet', "an access finds a directory's ports busy", {
    address,
  }),
  wait: defineEvent('read.wait', 'packet', 'a read reaches a core that lacks its word, and waits there', {
    address,
  }),
  timeout: defineEvent('read.timeout', 'packet', 'a read gives up waiting at a core, and goes to memory', {
    address,
  }),
  complete: defineEvent('read.complete', 'packet', 'a core gets the word that it asked for', {
    address,
    value: { type: Types.count, doc: 'The word.' },
    time: { type: Types.cycles, doc: 'Cycles since the core asked.' },
  }),
  access: defineEvent('memory.access', 'packet', 'the memory controller starts a read or a write', {
    address,
  }),
} as const;
