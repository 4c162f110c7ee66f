// What a frame shows. The first rows of each scope answer the first questions: where is it, and why does it wait?
import type { FlitPlace } from '../../simulator/inspect/locate.ts';
import { type Scope, scopeOf } from '../../simulator/inspect/scope.ts';
import { queueSummary } from '../../simulator/inspect/summaries.ts';
import { Struct, Types } from '../../simulator/inspect/values.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { flitLabel, type FlitFacts } from '../../simulator/kernel/facts.ts';
import type { Model } from '../../simulator/model.ts';
import { counted } from '../../simulator/summary.ts';
import type { Debugger } from './debugger.ts';
import { eventText, placeText } from './format.ts';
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
  const scope = scopeIn(session, frame);
  const { journey, router } = frame;
  const places = journey ? session.journeys.places(journey) : [];
  const scopes: FrameScope[] = [];
  if (journey || stop.hits.total > 0)
    scopes.push({ name: 'Event', children: rows(eventRows(session, frame, places)) });
  if (journey) scopes.push({ name: 'Packet', children: rows(packetRows(session, journey, places)) });
  if (router !== undefined) scopes.push({ name: 'Router', children: rows(routerRows(scope, router)) });
  const statistics = fieldsOf(model, scopeOf(model).statsShape.of(simulation), 'stats');
  return [
    ...scopes,
    {
      name: 'Network',
      children: { size: model.topology.routers.length, indexed: true, at: (id) => routerRow(scope, id) },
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
  const row = (name: string, expression?: string): Variable[] => {
    const value = names.get(name);
    return value === null ? [] : [variableOf(model, name, value, names.shape.fields[name], expression)];
  };
  const list = [cycleRow(session)];
  if (journey && flit) list.push(flitRow(session, flit), ...situation(session, journey, flit, places));
  else if (event?.flit) list.push(flitRow(session, event.flit));
  if (event) {
    const when = event.cycle === simulation.cycle ? '' : `, in cycle ${event.cycle}`;
    const details = scopeOf(model).shape(event.type).of(scope).get('event');
    list.push(
      { name: 'event', value: eventText(event, model) + when, doc: `When ${event.type.doc}.` },
      ...(details instanceof Struct ? fieldsOf(model, details).filter(({ name }) => name !== 'name') : []),
      ...(event.router < 0 ? [] : [{ ...routerRow(scope, event.router), name: 'router' }]),
      ...row('port'),
      ...row('vc'),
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

function hitRow({ model }: Debugger, hit: Hit, index: number): Variable {
  const packet = hit.event?.packet;
  const about = packet && { expression: `packet(${packet.id})`, isPacket: true };
  return { name: `[${index}]`, value: hitText(hit, model), doc: hit.breakpoint.sentence, ...about };
}

/** Flits have no name in expressions, so it goes by its packet's. */
function flitRow({ model, simulation }: Debugger, flit: FlitFacts): Variable {
  const { flitShape, packetShape } = scopeOf(model);
  const expression = `packet(${flit.packet.id})`;
  const own = variableOf(model, 'flit', flitShape.of({ simulation, flit }), { doc: 'The focused flit.' });
  const packet = variableOf(
    model,
    'packet',
    packetShape.of({ simulation, packet: flit.packet }),
    {},
    expression,
  );
  const fields = allOf(own.children ?? rows([])).map((it) => (it.name === packet.name ? packet : it));
  return { ...own, expression, children: rows(fields) };
}

function situation(
  session: Debugger,
  journey: Journey,
  flit: FlitFacts,
  places: readonly FlitPlace[],
): Variable[] {
  const { simulation } = session;
  const place = places.find((it) => it.flit.index === flit.index);
  const where = {
    name: 'where',
    value: whereText(session, journey, flit.index, place),
    doc: 'Where it is now.',
  };
  const queued = place && 'queue' in place ? place : undefined;
  if (!queued && journey.status !== 'backlog') return [where];
  const wait = queued?.position === 0 ? queued.queue.wait() : undefined;
  const ahead = queued && `${flitLabel(queued.queue.flits()[0])} to leave`;
  const value = wait
    ? `for ${wait.wants}${blockersText(wait, flit.packet.id)}`
    : `for ${ahead ?? 'older packets to leave'}`;
  const steps = chainOf(session, journey)?.steps ?? [];
  const chain = steps.map(({ packet, text }, index) => {
    return { name: `[${index}]`, value: text, expression: `packet(${packet})`, isPacket: true };
  });
  const doc = `Type \`why\` in the console for the whole story, as of cycle ${simulation.cycle}.`;
  return [where, { name: 'waiting', value, doc, children: chain.length > 1 ? rows(chain) : undefined }];
}

function whereText(
  { simulation, model }: Debugger,
  journey: Journey,
  index: number,
  place?: FlitPlace,
): string {
  if (place) return placeText(place, simulation);
  const { nodes } = model.topology;
  const { packet, events, status } = journey;
  if (status === 'backlog') return `in the source queue of node ${nodes[packet.src].name}`;
  const out = events.findLast(({ type, flit }) => type === CoreEvents.flitEject && flit?.index === index);
  return out ? `at node ${nodes[out.node].name} since cycle ${out.cycle}` : 'dropped';
}

function packetRows(session: Debugger, journey: Journey, places: readonly FlitPlace[]): Variable[] {
  const { model, simulation } = session;
  const { packet } = journey;
  const expression = `packet(${packet.id})`;
  const at = (index: number): Variable => {
    const label = flitLabel({ packet, index, head: index === 0, tail: index === packet.size - 1 });
    const place = places.find(({ flit }) => flit.index === index);
    return {
      name: `[${index}]`,
      value: `${label}  ${whereText(session, journey, index, place)}`,
      expression,
      isPacket: true,
    };
  };
  return [
    ...fieldsOf(model, scopeOf(model).packetShape.of({ simulation, packet }), expression),
    {
      name: 'flits',
      value: `${counted(journey.status === 'backlog' ? packet.size : places.length, 'flit')} still to arrive`,
      doc: 'Where each of its flits is.',
      children: { size: packet.size, indexed: true, at },
    },
  ];
}

function routerRow(scope: Scope, router: number): Variable {
  const { model } = scope.simulation;
  const { name } = model.topology.routers[router];
  const row = variableOf(
    model,
    name,
    scopeOf(model).router(scope, router),
    {},
    siteExpression('router', router, model),
  );
  return { ...row, value: row.value.slice(name.length).trim() };
}

/** The buffers that hold flits come first, so that nothing needs to be unfolded to see them. */
function routerRows(scope: Scope, router: number): Variable[] {
  const { model, bankOf } = scope.simulation;
  const { topology } = model;
  const fields = allOf(routerRow(scope, router).children ?? rows([]));
  const descend = (from: readonly Variable[], [name, ...rest]: readonly string[]): Variable | undefined => {
    const found = from.find((it) => it.name === name);
    return rest.length > 0 ? found?.children && descend(allOf(found.children), rest) : found;
  };
  const buffers = bankOf[router].queues(router).flatMap((queue): Variable[] => {
    if (queue.occupancy === 0) return [];
    const path = ['in', topology.routers[router].ports[queue.port], 'vc', `[${queue.vc}]`];
    const input = queue.role === 'input' ? descend(fields, path) : undefined;
    return [{ ...input, name: queue.name, value: queueSummary(queue) }];
  });
  const nodes = topology.nodes.flatMap(({ name, injects }, node) => {
    if (!injects.some((it) => it.router === router)) return [];
    const value = scopeOf(model).node(scope, node);
    return variableOf(
      model,
      `node ${name}`,
      value,
      { doc: 'It sends into this router.' },
      siteExpression('node', node, model),
    );
  });
  return [...buffers, ...fields, ...nodes];
}
