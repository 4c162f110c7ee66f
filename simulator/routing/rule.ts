import { Collection, field, type Fields, listOf, Shape, Types, type Value } from '../inspect/values.ts';
import { limits } from '../limits.ts';
import { withoutEffect } from '../parts/part.ts';
import { expression, integer, optional, required, setting } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import { Exits } from './paths.ts';
import { defineRouting, equalClasses, type RouteOptions } from './routing.ts';
import { randomSelectionSettings, selectsAdaptively } from './selection.ts';

/** The analyses visit every state that a packet can reach. */
const STATES = 1 << 16;

/** What a rule is asked about. */
interface Question {
  readonly topology: Topology;
  /** The routers along each dimension. */
  readonly sides: readonly number[];
  router: number;
  target: number;
  dst: number;
  inPort: number;
  state: number;
  output: string;
}

/** A router without coordinates has its id for x. */
function coordinate({ routers }: Topology, router: number, dimension: number): number {
  return routers[router].coordinates[dimension] ?? (dimension === 0 ? router : 0);
}

function perAxis(
  prefix: string,
  doc: string,
  read: (question: Question, dimension: number) => number,
): Fields<Question> {
  return Object.fromEntries(
    ['x', 'y', 'z'].map((axis, dimension) => [
      prefix + axis,
      field(Types.count, `${doc} along ${axis}.`, (question: Question) => read(question, dimension)),
    ]),
  );
}

function routerFields(routerOf: (question: Question) => number): Fields<Question> {
  return {
    id: field(Types.router, 'The router.', routerOf),
    ...perAxis('', 'Its coordinate', (it, dimension) => coordinate(it.topology, routerOf(it), dimension)),
  };
}

function nested(name: string, doc: string, fields: Fields<Question>): Fields<Question> {
  const shape = new Shape(name, fields);
  return { [name]: field(shape.type, doc, (question: Question) => shape.of(question)) };
}

const packetFields: Fields<Question> = {
  ...nested(
    'here',
    'The router that the packet is at.',
    routerFields((it) => it.router),
  ),
  ...nested('dst', "The router of the packet's destination.", {
    ...routerFields((it) => it.target),
    node: field(Types.node, 'The destination node.', (it) => it.dst),
  }),
  ...nested(
    'size',
    'The extent of the network.',
    perAxis('', 'Routers', (it, dimension) => it.sides[dimension]),
  ),
  ...perAxis(
    'd',
    '`dst` less `here`',
    ({ topology, target, router }, dimension) =>
      coordinate(topology, target, dimension) - coordinate(topology, router, dimension),
  ),
  input: field(
    Types.port,
    'The port that the packet came in by.',
    (it) => it.topology.routers[it.router].ports[it.inPort],
  ),
  state: field(Types.count, 'What `next_state` gave at the router before; 0 at the first.', (it) => it.state),
};

const atRouter = new Shape('route', packetFields);
const atOutput = new Shape<Question>('hop', {
  ...packetFields,
  output: field(Types.port, 'One of `ports`.', (it) => it.output),
});

function isBelow(value: Value, limit: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < limit;
}

function sidesOf(topology: Topology): number[] {
  return [0, 1, 2].map(
    (d) => 1 + topology.routers.reduce((most, _, id) => Math.max(most, coordinate(topology, id, d)), 0),
  );
}

export const rule = defineRouting({
  variant: 'rule',
  doc: "Your own routing, as expressions over `here`, `dst`, `dx`, `dy`, `dz`, `size`, `input` and `state`. A packet leaves the network at its destination's router.",
  settings: {
    ports: required(
      expression(atRouter, listOf(Types.port)),
      'The port that a packet takes, or a list of those that it may take.',
    ),
    vc_classes: setting(
      integer('count', 1, limits.vcs),
      1,
      'The number of equal classes that the VCs are split into.',
    ),
    vc_class: optional(
      expression(atOutput, Types.count),
      'class 0',
      'The class that the packet takes at `output`, from 0.',
    ),
    next_state: optional(
      expression(atOutput, Types.count),
      'the state stays 0',
      `The packet's \`state\` at the router behind \`output\`, from 0 to ${STATES - 1}.`,
    ),
    ...randomSelectionSettings,
  },
  check: (block) =>
    block.settings.vc_classes > 1
      ? []
      : withoutEffect(block, ['vc_class'], 'there is one class until `vc_classes` is set'),
  build({ settings }, topology) {
    const { ports, vc_classes, vc_class, next_state } = settings;
    const exits = new Exits(topology);
    const question: Question = {
      topology,
      sides: sidesOf(topology),
      router: 0,
      target: 0,
      dst: 0,
      inPort: 0,
      state: 0,
      output: '',
    };
    // A hop with no such port, class or state is no hop, and the analyses name a pair that is left without one.
    const offer = (name: Value, options: RouteOptions): void => {
      if (typeof name !== 'string') return;
      question.output = name;
      const port = topology.routers[question.router].ports.indexOf(name);
      const vcClass = vc_class && vc_classes > 1 ? vc_class(question) : 0;
      const state = next_state ? next_state(question) : 0;
      if (port >= 0 && isBelow(vcClass, vc_classes) && isBelow(state, STATES))
        options.add(port, vcClass, state);
    };
    return {
      adaptive: selectsAdaptively(settings),
      classes: equalClasses(vc_classes),
      readsInPort: true,
      route(query, options) {
        if (exits.eject(query, options)) return;
        question.router = query.router;
        question.target = exits.router[query.dst];
        question.dst = query.dst;
        question.inPort = query.inPort;
        question.state = query.state;
        const answer = ports(question);
        if (!(answer instanceof Collection)) return offer(answer, options);
        for (let index = 0; index < answer.size; index++) offer(answer.at(index), options);
      },
    };
  },
});
