// The tree under a node: its source queues, and the sources that feed them.
import type { Simulation } from '../kernel/simulation.ts';
import { SourceQueue } from '../kernel/source-queue.ts';
import type { Model } from '../model.ts';
import { trafficName } from '../traffic/traffic.ts';
import { type FlitShapes, queueFields } from './router-shape.ts';
import { queueSummary } from './summaries.ts';
import { Collection, field, type Fields, listOf, Shape, Types } from './values.ts';

export interface NodeHandle {
  readonly simulation: Simulation;
  readonly node: number;
}

interface SourceHandle {
  readonly simulation: Simulation;
  readonly source: number;
}

interface SourceQueueHandle {
  readonly simulation: Simulation;
  readonly queue: SourceQueue;
}

/** The fields that the model's traffic parts add. Each is null at a source of another part. */
function ownFields(model: Model): Fields<SourceHandle> {
  const parts = new Set(model.traffic.map(({ part }) => part));
  return Object.fromEntries(
    [...parts].flatMap((part) =>
      Object.entries(part.sourceFields ?? {}).map(([name, { type, doc }]) => [
        name,
        field<SourceHandle>(type, doc, ({ simulation: { sources }, source }) => {
          const block = sources.traffic[source];
          const handle = { workload: sources.workloads[block], source: sources.local(source) };
          return model.traffic[block].part.sourceFields?.[name]?.read(handle) ?? null;
        }),
      ]),
    ),
  );
}

export function nodeShapeOf(model: Model, shapes: FlitShapes): Shape<NodeHandle> {
  const nameOf = ({ simulation, source }: SourceHandle): string =>
    trafficName(model.traffic[simulation.sources.traffic[source]], model);
  const sourceShape = new Shape<SourceHandle>(
    'source',
    {
      traffic: field(Types.text, 'The name of its traffic.', nameOf),
      created: field(
        Types.count,
        'Packets created so far.',
        (it) => it.simulation.sources.created[it.source],
      ),
      backlog: field(Types.count, 'Packets that wait to be sent.', (it) =>
        it.simulation.sources.backlog(it.source),
      ),
      ...ownFields(model),
    },
    (it) => `${nameOf(it)}  ${it.simulation.sources.created[it.source]} created`,
  );
  const queueShape = new Shape<SourceQueueHandle>(
    'source queue',
    {
      ...queueFields(shapes, (it: SourceQueueHandle) => it.queue),
      backlog: field(Types.count, 'Packets behind the one being sent.', (it) => it.queue.backlog),
    },
    (it) => queueSummary(it.queue),
  );
  const queuesOf = (it: NodeHandle): SourceQueue[] => SourceQueue.allOf(it.simulation, it.node);
  const backlogOf = (it: NodeHandle): number => queuesOf(it).reduce((sum, queue) => sum + queue.backlog, 0);
  return new Shape<NodeHandle>(
    'node',
    {
      id: field(Types.node, 'Its number.', (it) => it.node),
      backlog: field(Types.count, 'Packets that wait behind those being sent.', backlogOf),
      queues: field(listOf(queueShape.type), 'A queue for each class of traffic.', (it) =>
        Collection.of(queuesOf(it), (queue) => queueShape.of({ simulation: it.simulation, queue })),
      ),
      sources: field(listOf(sourceShape.type), 'A source for each traffic block.', ({ simulation, node }) => {
        const own = [...simulation.sources.node.keys()].filter(
          (source) => simulation.sources.node[source] === node,
        );
        return Collection.of(own, (source) => sourceShape.of({ simulation, source }));
      }),
    },
    (it) => {
      const sending = queuesOf(it).flatMap(({ packet }) => (packet ? `sending packet ${packet.id}` : []));
      const waiting = backlogOf(it) > 0 ? [`${backlogOf(it)} waiting`] : [];
      return `${model.topology.nodes[it.node].name}  ${[...sending, ...waiting].join(', ') || 'idle'}`;
    },
  );
}
