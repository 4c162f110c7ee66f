// What the debugger shows of a slotted router.
import { Collection, field, listOf, oneOf, orNull, Shape, Types, type Value } from '../../inspect/values.ts';
import type { RouterFields, Site } from '../router.ts';
import type { SlottedBank } from './bank.ts';
import { accessOf, bufferOf, destinationOf } from './cargo.ts';
import type { Stop } from './rings.ts';
import { alerts } from './settings.ts';
import { Hold } from './slots.ts';

interface SlotHandle {
  readonly bank: SlottedBank;
  readonly slot: number;
}

const commands = [
  'empty',
  'write',
  'read',
  'completion',
  'placeholder',
  'initialize',
  'clear_placeholder',
] as const;

function commandOf({ bank, slot }: SlotHandle): (typeof commands)[number] {
  const { slots, supervisor, simulation } = bank;
  if (bank.alerts.errandOf(slots.flit[slot])?.clears) return 'clear_placeholder';
  if (slots.flit[slot] >= 0) return accessOf(simulation, slots.flit[slot])?.command ?? 'write';
  if (supervisor.slot(slots) === slot) return 'initialize';
  return slots.hold[slot] === Hold.Placeholder ? 'placeholder' : 'empty';
}

function ofFlit(read: (bank: SlottedBank, flit: number) => number | undefined): (it: SlotHandle) => Value {
  return ({ bank, slot }) => (bank.slots.flit[slot] < 0 ? null : (read(bank, bank.slots.flit[slot]) ?? null));
}

const packetId = (bank: SlottedBank, flit: number): number => bank.simulation.flitFacts(flit).packet.id;

const slotShape = new Shape<SlotHandle>(
  'slot',
  {
    number: field(Types.count, 'It stays with the slot as that goes round.', (it) => it.slot),
    command: field(oneOf(commands), 'What it carries.', commandOf),
    packet: field(Types.count, 'The id of the packet in it.', ofFlit(packetId)),
    src: field(
      Types.node,
      'The node that sent it.',
      ofFlit((bank, flit) => bank.simulation.flitFacts(flit).packet.src),
    ),
    dst: field(
      Types.node,
      'The node that it is addressed to.',
      ofFlit(({ simulation }, flit) => destinationOf(simulation, flit)),
    ),
    address: field(
      Types.count,
      'The first word that it reads, writes or returns.',
      ofFlit((bank, flit) => accessOf(bank.simulation, flit)?.address),
    ),
    data: field(Types.count, 'The number that an initialise packet carries. Tasks move no values.', (it) =>
      commandOf(it) === 'initialize' ? it.bank.supervisor.data : null,
    ),
    burst: field(
      Types.count,
      'How many words that is.',
      ofFlit((bank, flit) => accessOf(bank.simulation, flit)?.words),
    ),
    completion_id: field(
      Types.count,
      "The entry of the requester's completion buffer that its first word goes to.",
      ofFlit((bank, flit) => accessOf(bank.simulation, flit)?.entry),
    ),
    owner: field(Types.router, 'The router that it is reserved for.', (it) =>
      orNull(it.bank.slots.owner[it.slot]),
    ),
    ticket: field(Types.count, 'The place in a reorder buffer that its flit was given on bouncing.', (it) =>
      orNull(it.bank.slots.ticket[it.slot]),
    ),
    laps: field(Types.count, 'How often its flit has bounced.', (it) => it.bank.slots.laps[it.slot]),
    booked: field(
      Types.boolean,
      'Whether it is kept for the bridge above its ring.',
      (it) => it.bank.slots.booked[it.slot] === 1,
    ),
    alert: field(
      oneOf(alerts),
      'What is wrong with its flit.',
      ({ bank, slot }) => bank.alerts.errandOf(bank.slots.flit[slot])?.alert ?? 'none',
    ),
  },
  (it) => {
    const { bank, slot } = it;
    const { flit, owner, booked } = bank.slots;
    return [
      flit[slot] < 0 ? commandOf(it) : `${commandOf(it)} ${packetId(bank, flit[slot])}`,
      ...(owner[slot] < 0 ? [] : [`kept for ${bank.simulation.model.topology.routers[owner[slot]].name}`]),
      ...(booked[slot] === 1 ? ['booked'] : []),
    ].join(', ');
  },
);

type Reader = (site: Site<SlottedBank>) => Value;

/** Null at the port of a node. */
function atStop(side: 'input' | 'output', read: (bank: SlottedBank, stop: Stop) => Value): Reader {
  return ({ bank, router, port }) => {
    const stop = bank.rings.stopAt(router, side === 'input' ? port ^ 1 : port);
    return stop ? read(bank, stop) : null;
  };
}

function incoming(completions: boolean): Reader {
  return atStop('input', (bank, stop) => {
    const entries = bank.incoming.buffers.contents(bufferOf(stop, completions));
    return `[${entries.map((flit) => (flit < 0 ? 'gap' : packetId(bank, flit))).join(' ')}]`;
  });
}

const ENTRIES =
  'in its buffer, by packet id and next to leave first. A gap is kept for one that has bounced.';

export const fields: RouterFields<SlottedBank> = {
  router: {
    ring_id: field(Types.count, 'The number that initialisation gave it.', (it) =>
      orNull(it.bank.supervisor.ids[it.router]),
    ),
    last_id_below: field(
      Types.count,
      "A bridge's lower ring has the numbers after its own, up to this.",
      (it) => orNull(it.bank.supervisor.lastBelow[it.router]),
    ),
  },
  input: {
    requests: field(Types.text, `The requests ${ENTRIES}`, incoming(false)),
    completions: field(Types.text, `The completions ${ENTRIES}`, incoming(true)),
  },
  output: {
    slots: field(
      listOf(slotShape.type),
      'The slots on its link, the one that has just left first.',
      atStop('output', (bank, stop) => {
        const slotAt = (age: number): number => bank.slots.passing(stop, bank.simulation.cycle - age);
        return new Collection(stop.latency, (age) => slotShape.of({ bank, slot: slotAt(age) }));
      }),
    ),
    reservations: field(
      Types.count,
      'The slots that it has reserved, not counting placeholders.',
      atStop('output', ({ outgoing }, { id }) => outgoing.reservations[id]),
    ),
    waited: field(
      Types.cycles,
      'How long it has been blocked since it last reserved.',
      atStop('output', ({ outgoing }, { id }) => outgoing.waited[id]),
    ),
    effective_bandwidth: field(
      Types.rate,
      'Flits inserted, over the cycles in which it had one waiting.',
      atStop('output', ({ outgoing: { inserted, busy } }, { id }) =>
        busy[id] > 0 ? inserted[id] / busy[id] : null,
      ),
    ),
  },
};
