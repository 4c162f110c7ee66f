// The block keywords of the language. Parts are their variants.
import { CoreEvents, type EventType } from '../kernel/events.ts';

export interface Keyword {
  readonly doc: string;
  /** Which field of the model its blocks fill. */
  readonly role: 'network' | 'topology' | 'routing' | 'router' | 'link' | 'traffic' | 'instrument' | 'run';
  /**
   * What the header may name: `at` routers, `at` nodes, an optional `a -> b` between routers (or `at` routers,
   * for the links that leave them), or a required `a -> b` between nodes.
   */
  readonly target: 'none' | 'routers' | 'nodes' | 'links' | 'pair';
  /** Taken when the header names no variant and refines no block that does. */
  readonly defaultVariant?: string;
  /** What a gutter breakpoint in the block stops on. */
  readonly breakOn?: EventType;
}

export const keywords: Readonly<Record<string, Keyword>> = {
  topology: { doc: 'The routers, the nodes and the links between them.', role: 'topology', target: 'none' },
  network: { doc: 'What holds for the whole network.', role: 'network', target: 'none' },
  router: {
    doc: 'The kind and sizes of all routers, or of those after `at`.',
    role: 'router',
    target: 'routers',
    defaultVariant: 'virtual_channel',
    breakOn: CoreEvents.flitArrive,
  },
  link: {
    doc: 'Latency and flow control of all links between routers, or of those named. Without a variant, the kind of router decides it.',
    role: 'link',
    target: 'links',
    breakOn: CoreEvents.flitDepart,
  },
  routing: {
    doc: 'Which ports and virtual channels a packet may take next. Each topology has a default.',
    role: 'routing',
    target: 'none',
    breakOn: CoreEvents.flitRoute,
  },
  traffic: {
    doc: 'Packets from every node, or from those after `at`.',
    role: 'traffic',
    target: 'nodes',
    defaultVariant: 'uniform',
    breakOn: CoreEvents.flitInject,
  },
  flow: {
    doc: 'A steady stream of packets from one node to another.',
    role: 'traffic',
    target: 'pair',
    breakOn: CoreEvents.flitInject,
  },
  send: {
    doc: 'One packet, created in a given cycle.',
    role: 'traffic',
    target: 'pair',
    breakOn: CoreEvents.flitInject,
  },
  task: {
    doc: 'Reads and writes from one node at the memory of another, in a graph of tasks with deadlines.',
    role: 'traffic',
    target: 'pair',
    breakOn: CoreEvents.flitInject,
  },
  fault: {
    doc: 'Something that breaks, at a given cycle or by chance.',
    role: 'instrument',
    target: 'links',
  },
  protection: {
    doc: 'A defence of the whole network against wrong bits.',
    role: 'instrument',
    target: 'none',
  },
  meter: {
    doc: 'What all routers and their links, or those after `at`, spend in energy.',
    role: 'instrument',
    target: 'routers',
    defaultVariant: 'energy',
  },
  bounds: {
    doc: "Watches each flow's delay and each router's backlog against their worst-case bounds.",
    role: 'instrument',
    target: 'none',
  },
  run: { doc: 'How long to simulate, and the seed.', role: 'run', target: 'none' },
};
