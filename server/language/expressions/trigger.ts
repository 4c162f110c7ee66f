import { eventsOf, type Scope, scopeOf } from '../../../simulator/inspect/scope.ts';
import { Types } from '../../../simulator/inspect/values.ts';
import type { EventType } from '../../../simulator/kernel/events.ts';
import type { Model, Trigger } from '../../../simulator/model.ts';
import { abandon, quote } from '../diagnostics.ts';
import { failUnknown } from '../suggest.ts';
import type { Expression, TriggerNode } from '../syntax/ast.ts';
import { textOf } from '../syntax/source.ts';
import type { Environment } from '../values/constant.ts';
import { evaluate } from '../values/evaluate.ts';
import { maskOf, namesLinks, select, selectLinks } from '../values/selection.ts';
import { Compiler, type Vocabulary } from './compiler.ts';

const eventLists = new WeakMap<Model, readonly EventType[]>();

/** `eventsOf` goes through every block, which is too slow for each of many triggers. */
function eventsIn(model: Model): readonly EventType[] {
  const events = eventLists.get(model) ?? eventsOf(model);
  eventLists.set(model, events);
  return events;
}

/** The names that are known during a run: at an event of one type, or at any stop. */
export function runVocabulary(model: Model, event?: EventType): Vocabulary {
  const scope = scopeOf(model);
  return {
    shape: scope.shape(event),
    absence: (name) =>
      event && Object.hasOwn(scope.shape().fields, name)
        ? `A \`${event.name}\` event has no \`${name}\`. Use an event that does, such as \`flit.arrive\`.`
        : undefined,
    lookups: {
      router: {
        doc: 'The router with this id, name or coordinates.',
        argument: Types.router,
        type: scope.routerType,
        find: (handle, id) => scope.router(handle as Scope, id),
      },
      node: {
        doc: 'The node with this id, name or coordinates.',
        argument: Types.node,
        type: scope.nodeShape.type,
        find: (handle, id) => scope.node(handle as Scope, id),
      },
      packet: {
        doc: 'The packet with this id.',
        argument: Types.count,
        type: scope.packetShape.type,
        find: (handle, id) => scope.packet(handle as Scope, id),
      },
    },
  };
}

export function buildCondition(
  node: Expression,
  model: Model,
  event: EventType,
  env: Environment,
): (scope: Scope) => boolean {
  const { read } = new Compiler(runVocabulary(model, event), env).compileAs(node, Types.boolean);
  return (scope) => read(scope) === true;
}

export function buildTrigger(node: TriggerNode, model: Model, env: Environment): Trigger {
  const { text } = node.event;
  if (text === '') abandon();
  const events = eventsIn(model);
  const event =
    events.find(({ name }) => name === text) ??
    failUnknown(
      node.event,
      text,
      'unknown-event',
      `There is no event ${quote(text)}`,
      events.map(({ name }) => name),
    );
  const at = node.at && evaluate(node.at, env);
  const { routers, links } = model.topology;
  return {
    text: textOf(node).replace(/\s+/g, ' '),
    event,
    routers: at && !namesLinks(at) ? maskOf(select(at, 'router', env), routers.length) : undefined,
    links: at && namesLinks(at) ? maskOf(selectLinks(at, env), links.length) : undefined,
    when: node.when && buildCondition(node.when, model, event, env),
  };
}
