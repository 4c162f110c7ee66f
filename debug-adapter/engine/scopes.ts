// What a frame shows. The first rows of each scope answer the first questions: where is it, and why does it wait?
import type { FlitPlace } from '../../simulator/inspect/locate.ts';
import { scopeOf } from '../../simulator/inspect/scope.ts';
import { placeSummary, queueSummary } from '../../simulator/inspect/summaries.ts';
import { Struct, Types } from '../../simulator/inspect/values.ts';
import { CoreEvents, type EventFacts } from '../../simulator/kernel/events.ts';
import { flitLabel, type FlitFacts } from '../../simulator/kernel/facts.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';
import type { Debugger } from './debugger.ts';
import { eventText } from './format.ts';
import type { Journey } from './journeys.ts';
import type { Hit } from './scan.ts';
import { type Frame, scopeIn } from './stack.ts';
import {
  allOf,
  type Children,
  fieldsOf,
  rows,
  siteExpression,
  type Variable,
  variableOf,
} from './variables.ts';
import { blockersText } from './waits.ts';
import { chainOf } from './why.ts';

export interface FrameScope {
  readonly name: 'Event' | 'Packet' | 'Router' | 'Network' | 'Statistics';
  readonly children: Children;
}

export function scopesOf(session: Debugger, frame: Frame): FrameScope[] {
  const { model, simulation, stop } = session;
  const { journey, router } = frame;
  const places = journey ? session.journeys.places(journey) : [];
  const scopes: FrameScope[] = [];
  if (journey || stop.hits.total > 0)
    scopes.push({ name: 'Event', children: rows(eventRows(session, frame, places)) });
  if (journey)
    scopes.push({
      name: 'Packet',
      children: rows([...packetRows(session, journey, places), ...relatedRow(frame)]),
    });
  if (router !== undefined) scopes.push({ name: 'Router', children: rows(routerRows(simulation, router)) });
  const statistics = fieldsOf(model, scopeOf(model).statsShape.of(simulation), 'stats');
  return [
    ...scopes,
    {
      name: 'Network',
      children: { size: model.topology.routers.length, indexed: true, at: (id) => routerRow(simulation, id) },
    },
    { name: 'Statistics', children: rows([cycleRow(session), ...statistics]) },
  ];
}

export function hitText({ breakpoint, event, change }: Hit, model: Model): string {
  if (change) return `${breakpoint.watch?.expression} changed from ${change.from} to ${change.to}`;
  if (!event) return breakpoint.sentence;
  const what = eventText(event, model);
  return breakpoint.kind === 'assertion' ? `${what} violates \`${breakpoint.sentence}\`` : what;
}

function cycleRow({ model, simulation }: Debugger): Variable {
  const info = { type: Types.cycles, doc: 'What you see is the state after this cycle.' };
  return variableOf(model, 'cycle', simulation.cycle, info, 'cycle');
}

function eventRows(session: Debugger, frame: Frame, places: readonly FlitPlace[]): Variable[] {
  const { model, simulation, stop } = session;
  const { event, journey, flit } = frame;
  const scope = scopeIn(session, frame);
  const names = scopeOf(model).shape().of(scope);
  const row = (name: string, watch: string | undefined): Variable[] => {
    const value = names.get(name);
    return value === null ? [] : [{ ...variableOf(model, name, value, names.shape.fields[name]), watch }];
  };
  const list = [cycleRow(session)];
  if (journey && flit) list.push(flitRow(session, flit), ...situation(session, journey, flit, places));
  else if (event?.flit) list.push(flitRow(session, event.flit));
  if (event) {
    const when = event.cycle === simulation.cycle ? '' : `, in cycle ${event.cycle}`;
    const details = scopeOf(model).shape(event.type).of(scope).get('event');
    const buffer = bufferOf(simulation, event, places)?.expression;
    list.push(
      { name: 'event', value: eventText(event, model) + when, doc: `When ${event.type.doc}.` },
      ...(details instanceof Struct ? fieldsOf(model, details).filter(({ name }) => name !== 'name') : []),
      ...(event.router < 0 ? [] : [{ ...routerRow(simulation, event.router), name: 'router' }]),
      ...row('port', buffer),
      ...row('vc', buffer),
    );
  }
  const { list: hits, total } = stop.hits;
  if (total > 1 || hits.some((hit) => !hit.event || stop.reason !== 'hit')) {
    const each = hits.map((hit, index) => hitRow(session, hit, index));
    list.push({
      name: 'hits',
      value: total > 1 ? `${total} in this cycle` : each[0].value,
      children: rows(each),
    });
  }
  return list;
}

/** The input buffer that an event's port and VC name, while flits of the focused packet lie there. */
function bufferOf(
  simulation: Simulation,
  event: EventFacts,
  places: readonly FlitPlace[],
): Variable | undefined {
  const queue = places
    .flatMap((place) => ('queue' in place ? place.queue : []))
    .find(({ router, port, vc }) => router === event.router && port === event.port && vc === event.vc);
  return queue && inputRow(simulation, queue);
}

function hitRow({ model }: Debugger, hit: Hit, index: number): Variable {
  return {
    name: `[${index}]`,
    value: hitText(hit, model),
    doc: hit.breakpoint.sentence,
    packet: hit.event?.packet?.id,
  };
}

/** A flit has no name in expressions, but its packet has. All that changes of it is its place. */
function flitRow({ model, simulation }: Debugger, flit: FlitFacts): Variable {
  const { flitShape, packetShape } = scopeOf(model);
  const own = variableOf(model, 'flit', flitShape.of({ simulation, flit }), { doc: 'The focused flit.' });
  const value = packetShape.of({ simulation, packet: flit.packet });
  const packet = variableOf(model, 'packet', value, {}, `packet(${flit.packet.id})`);
  const fields = allOf(own.children ?? rows([])).map((it) => (it.name === packet.name ? packet : it));
  return { ...own, watch: `packet(${flit.packet.id}).where[${flit.index}]`, children: rows(fields) };
}

/** The rows `where` and, for a flit in a queue, `waiting`. */
function situation(
  session: Debugger,
  journey: Journey,
  flit: FlitFacts,
  places: readonly FlitPlace[],
): Variable[] {
  const where = { ...whereRow(session, journey, flit.index, places), name: 'where', doc: 'Where it is now.' };
  const place = places.find((it) => it.flit.index === flit.index);
  const queue = place && 'queue' in place ? place.queue : undefined;
  if (!queue && journey.status !== 'backlog') return [where];
  const front = queue?.flits()[0];
  const wait = front?.packet.id === flit.packet.id && front.index === flit.index ? queue?.wait() : undefined;
  const steps = chainOf(session, journey)?.steps ?? [];
  const chain = steps.map(({ packet, text }, index) => ({ name: `[${index}]`, value: text, packet }));
  const buffer = wait && queue && inputRow(session.simulation, queue)?.expression;
  const waiting = {
    name: 'waiting',
    value: wait
      ? `for ${wait.wants}${blockersText(wait, flit.packet.id)}`
      : `for ${front ? flitLabel(front) : 'older packets'} to leave`,
    doc: 'Type `why` in the console for the whole story.',
    // Unless it is at the front, what it waits for changes when its place does.
    expression: buffer ? `${buffer}.waiting` : where.expression,
    children: chain.length > 1 ? rows(chain) : undefined,
  };
  return [where, waiting];
}

/** The journey adds what the state no longer knows: how a flit left the network. */
function whereRow(
  { simulation, model }: Debugger,
  journey: Journey,
  index: number,
  places: readonly FlitPlace[],
): Variable {
  const { nodes } = model.topology;
  const { packet, events, status } = journey;
  const row = (value: string): Variable => ({
    name: `[${index}]`,
    value,
    expression: `packet(${packet.id}).where[${index}]`,
  });
  const place = places.find(({ flit }) => flit.index === index);
  if (place) return row(placeSummary(place, simulation));
  if (status === 'backlog') return row(`source queue of node ${nodes[packet.src].name}`);
  const out = events.findLast(({ type, flit }) => type === CoreEvents.flitEject && flit?.index === index);
  return row(out ? `delivered to ${nodes[out.node].name} in cycle ${out.cycle}` : 'dropped');
}

function packetRows(session: Debugger, journey: Journey, places: readonly FlitPlace[]): Variable[] {
  const { model, simulation } = session;
  const { packet } = journey;
  const flits = {
    size: packet.size,
    indexed: true,
    at: (index: number) => whereRow(session, journey, index, places),
  };
  const fields = fieldsOf(
    model,
    scopeOf(model).packetShape.of({ simulation, packet }),
    `packet(${packet.id})`,
  );
  return fields.map((it) => (it.name === 'where' ? { ...it, children: flits } : it));
}

function relatedRow({ related = [] }: Frame): Variable[] {
  if (related.length === 0) return [];
  const each = related.map(({ packet, text }, index) => ({ name: `[${index}]`, value: text, packet }));
  const doc = 'Its copies and the other packets of its exchange, such as replies, once for each destination.';
  return [{ name: 'related', value: `${related.length} packets`, doc, children: rows(each) }];
}

function routerRow(simulation: Simulation, router: number): Variable {
  const { model } = simulation;
  const { name } = model.topology.routers[router];
  const value = scopeOf(model).router({ simulation, event: undefined }, router);
  const row = variableOf(model, name, value, {}, siteExpression('router', router, model));
  return { ...row, value: row.value.slice(name.length).trim() };
}

/** The row of an input buffer, from the tree under its router. */
function inputRow(simulation: Simulation, { role, router, port, vc }: Queue): Variable | undefined {
  if (role !== 'input') return undefined;
  const path = ['in', simulation.model.topology.routers[router].ports[port], 'vc', `[${vc}]`];
  return path.reduce<Variable | undefined>(
    (row, name) => row?.children && allOf(row.children).find((it) => it.name === name),
    routerRow(simulation, router),
  );
}

/** The buffers that hold flits come first, so that nothing needs to be unfolded to see them. */
function routerRows(simulation: Simulation, router: number): Variable[] {
  const { model, bankOf } = simulation;
  const buffers = bankOf[router]
    .queues(router)
    .filter(({ occupancy }) => occupancy > 0)
    .map((queue) => ({ ...inputRow(simulation, queue), name: queue.name, value: queueSummary(queue) }));
  const nodes = model.topology.nodes.flatMap(({ name, injects }, node) => {
    if (!injects.some((it) => it.router === router)) return [];
    const value = scopeOf(model).node({ simulation, event: undefined }, node);
    const row = variableOf(
      model,
      `node ${name}`,
      value,
      { doc: 'It sends into this router.' },
      siteExpression('node', node, model),
    );
    return { ...row, value: row.value.slice(name.length).trim() };
  });
  return [...buffers, ...allOf(routerRow(simulation, router).children ?? rows([])), ...nodes];
}
