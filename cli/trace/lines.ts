// The formats with a line for each event.
import { printable } from '../../server/files/format.ts';
import { eventsOf } from '../../simulator/inspect/scope.ts';
import { CoreEvents, type EventFacts } from '../../simulator/kernel/events.ts';
import { flitLabel } from '../../simulator/kernel/facts.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { TraceFormat } from './format.ts';
import { recordOf } from './record.ts';

function lines(line: (event: EventFacts, simulation: Simulation) => string): TraceFormat {
  return {
    defaults: (model) => eventsOf(model).flatMap((type) => (type === CoreEvents.cycle ? [] : type.name)),
    start: (simulation, write) => ({ event: (event) => write(`${line(event, simulation)}\n`) }),
  };
}

export const jsonl = lines((event, simulation) => JSON.stringify(recordOf(event, simulation)));

export const text = lines((event, simulation) => {
  const { routers, nodes } = simulation.model.topology;
  const { cycle, router, port, vc, packet, details = {} } = recordOf(event, simulation);
  const place =
    router === undefined ? '' : `${routers[router].name} ${port ?? ''} ${vc === undefined ? '' : `vc${vc}`}`;
  const words = [String(cycle).padStart(7), event.type.name.padEnd(14), place.padEnd(17)];
  if (packet) {
    const subject = event.flit ? flitLabel(event.flit) : `packet ${packet.id}`;
    const destinations = (packet.destinations ?? [packet.dst]).map((node) => nodes[node].name);
    words.push(`${subject} ${nodes[packet.src].name} -> ${destinations.join(' ')}`);
  }
  for (const [key, value] of Object.entries(details)) words.push(`${key}=${value as string}`);
  return printable(words.join('  ').trimEnd());
});
