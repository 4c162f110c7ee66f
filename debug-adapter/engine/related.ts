// The packets that belong with one: its copies, if it is a multicast, and all others of its exchange, such as replies.
import { placeSummary } from '../../simulator/inspect/summaries.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { destinationsOf } from '../../simulator/kernel/facts.ts';
import { packetKindsOf } from '../../simulator/traffic/packet-kinds.ts';
import type { Debugger } from './debugger.ts';
import type { Job } from './job.ts';
import type { Journey } from './journeys.ts';

/** One packet on its way to one destination. */
export interface Relative {
  readonly packet: number;
  /** "packet 12 (reply) from (1,0) to (0,0): delivered in cycle 31" */
  readonly text: string;
}

const MOST_LINES = 64;

/** Oldest first, the packet itself included. Empty for a packet that has neither copies nor an exchange. */
export function* relativesOf(session: Debugger, journey: Journey): Job<Relative[]> {
  const exchange = yield* session.journeys.exchangeOf(journey);
  if (exchange.length === 1 && !journey.packet.destinations) return [];
  return exchange.flatMap((it) => copiesOf(session, it));
}

/** Lines to go after what the console says of a packet. */
export function relativesText(relatives: readonly Relative[]): string {
  if (relatives.length === 0) return '';
  const lines = relatives.slice(0, MOST_LINES).map(({ text }) => `\n  ${text}`);
  if (relatives.length > MOST_LINES) lines.push(`\n  and ${relatives.length - MOST_LINES} more`);
  return `\nRelated packets:${lines.join('')}`;
}

function copiesOf({ simulation, model, journeys }: Debugger, journey: Journey): Relative[] {
  const { packet, events } = journey;
  const { nodes } = model.topology;
  const kinds = packetKindsOf(model.traffic[packet.traffic]);
  const title = `packet ${packet.id}${kinds.length > 1 ? ` (${kinds[packet.kind].name})` : ''}`;
  const fates = new Map<number, string>();
  for (const place of journeys.places(journey).reverse()) {
    for (const dst of destinationsOf(place.flit.packet)) fates.set(dst, placeSummary(place, simulation));
  }
  for (const { type, packet: copy, cycle } of events) {
    if (copy && type === CoreEvents.packetDeliver) fates.set(copy.dst, `delivered in cycle ${cycle}`);
    if (copy && type === CoreEvents.packetDrop) fates.set(copy.dst, `dropped in cycle ${cycle}`);
  }
  return destinationsOf(packet).map((dst) => ({
    packet: packet.id,
    text: `${title} from ${nodes[packet.src].name} to ${nodes[dst].name}: ${fates.get(dst) ?? 'in its source queue'}`,
  }));
}
