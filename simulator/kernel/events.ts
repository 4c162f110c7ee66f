import { type FieldInfo, oneOf, Types } from '../inspect/values.ts';
import type { FlitFacts, PacketFacts } from './facts.ts';

export interface EventType {
  readonly name: string;
  /** Completes "Stops when ...". */
  readonly doc: string;
  /** A `flit` event has a packet too. */
  readonly about: 'flit' | 'packet' | 'nothing';
  /**
   * Further fields, read as `event.NAME`. They are emitted as numbers, in this order: a port as its index at
   * the event's router, a choice as its index, a boolean as 0 or 1.
   */
  readonly details: Readonly<Record<string, FieldInfo>>;
  /** Whether it is out of the ordinary, so that `why` tells of it. */
  readonly incident?: boolean;
}

export function defineEvent(
  name: string,
  about: EventType['about'],
  doc: string,
  details: EventType['details'] = {},
): EventType {
  return { name, about, doc, details };
}

export function defineIncident(...event: Parameters<typeof defineEvent>): EventType {
  return { ...defineEvent(...event), incident: true };
}

export const stallReasons = ['vc', 'credit', 'switch'] as const;
export const Stall = { vc: 0, credit: 1, switch: 2 } as const;

const output = { type: Types.port, doc: 'The output port.' };
const output_vc = { type: Types.count, doc: 'The virtual channel at the output.' };

/** Unless stated, an event's `port` and `vc` are those of the input buffer that holds the flit. */
export const CoreEvents = {
  packetCreate: defineEvent('packet.create', 'packet', 'a packet is created and joins its source queue'),
  flitInject: defineEvent('flit.inject', 'flit', 'a flit leaves its source node'),
  flitArrive: defineEvent('flit.arrive', 'flit', "a flit is written to a router's input buffer"),
  flitRoute: defineEvent('flit.route', 'flit', "a head flit's route is computed", { output }),
  vcAllocate: defineEvent('vc.allocate', 'flit', 'a head flit is given a virtual channel at its output', {
    output,
    output_vc,
  }),
  switchGrant: defineEvent('switch.grant', 'flit', 'a flit wins the switch and leaves its buffer', {
    output,
    output_vc,
  }),
  flitDepart: defineEvent('flit.depart', 'flit', 'a flit enters the link of an output, which is its `port`'),
  flitStall: defineEvent('flit.stall', 'flit', 'the flit at the front of a buffer is held up for a cycle', {
    reason: { type: oneOf(stallReasons), doc: 'What it did not get.' },
    output,
    rival: { type: Types.count, doc: 'The id of the packet that has it, where there is one.' },
  }),
  bufferFull: defineEvent('buffer.full', 'flit', 'a flit takes the last free slot of an input buffer'),
  creditReturn: defineEvent('credit.return', 'nothing', 'a credit comes back to an output, its `port`'),
  flitEject: defineEvent('flit.eject', 'flit', 'a flit reaches its destination node'),
  packetDeliver: defineEvent('packet.deliver', 'packet', "a packet's tail reaches its destination node"),
  packetDrop: defineEvent('packet.drop', 'packet', 'a packet is discarded'),
  cycle: defineEvent('cycle', 'nothing', 'a cycle ends'),
} as const;

/** What happened. Listeners get a view that is valid only during the call; `freezeEvent` makes it last. */
export interface EventFacts {
  readonly type: EventType;
  readonly cycle: number;
  /** -1 where the event has none. An event at a node has the router and port that the node is attached to. */
  readonly router: number;
  readonly port: number;
  readonly vc: number;
  readonly node: number;
  /** The link between routers that a flit enters, or has just left. */
  readonly link: number;
  readonly flit: FlitFacts | undefined;
  readonly packet: PacketFacts | undefined;
  readonly details: readonly number[];
}
