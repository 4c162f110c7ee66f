// Values, events and places in words.
import { Collection, Struct, type Value } from '../../simulator/inspect/values.ts';
import type { EventFacts } from '../../simulator/kernel/events.ts';
import { flitLabel } from '../../simulator/kernel/facts.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import type { Model } from '../../simulator/model.ts';

const MOST_ITEMS_SHOWN = 8;

/** One line. A number is its plain digits. */
export function valueText(value: Value): string {
  if (value instanceof Struct) return value.summary() || fieldsText(value);
  if (value instanceof Collection) return value.summary?.() ?? itemsText(value);
  if (typeof value !== 'number' || !String(value).includes('e')) return String(value);
  return value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 17 });
}

function fieldsText(struct: Struct): string {
  return shortList(Object.keys(struct.shape.fields), (name) => `${name} ${valueText(struct.get(name))}`);
}

function itemsText({ size, at, keys }: Collection): string {
  const item = (index: number): string => (keys ? `${keys[index]}: ` : '') + valueText(at(index));
  return shortList([...Array(size).keys()], item) || 'none';
}

function shortList<T>(items: readonly T[], text: (item: T) => string): string {
  const shown = items.slice(0, MOST_ITEMS_SHOWN).map(text);
  if (items.length > shown.length) shown.push(`${items.length - shown.length} more`);
  return shown.join(';  ');
}

/** "a, b and c" */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

/** "flit.arrive H12 at (1,0) west vc0" */
export function eventText({ type, flit, packet, router, port, vc }: EventFacts, model: Model): string {
  const subject = flit ? flitLabel(flit) : packet && `packet ${packet.id}`;
  const where =
    router >= 0 && `at ${model.topology.routers[router].name} ${portText(model, router, port, vc)}`;
  return [type.name, subject, where].filter(Boolean).join(' ').trim();
}

/** "west vc0" */
export function portText({ topology }: Model, router: number, port: number, vc: number): string {
  return port < 0 ? '' : topology.routers[router].ports[port] + (vc < 0 ? '' : ` vc${vc}`);
}

/** "the west vc0 buffer of router (1,0)", "the source queue of node (0,0)" */
export function queueText(queue: Queue, { topology }: Model): string {
  if (queue.role === 'source') return `the ${queue.name}`;
  const noun = queue.name.endsWith('register') ? queue.name : `${queue.name} buffer`;
  return `the ${noun} of router ${topology.routers[queue.router].name}`;
}
