// The tree under `router(x,y)`: what every router has, from its queues and the fabric, and what its kind adds.
import { flitLabel } from '../kernel/facts.ts';
import type { Queue } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { holderOf } from '../kernel/waits.ts';
import type { Model } from '../model.ts';
import type { RouterBank, RouterFields, Site } from '../router/router.ts';
import { absentPort, absentVc } from './absence.ts';
import type { FlitHandle, PacketHandle } from './packet-shapes.ts';
import { energySplitShape } from './energy-shape.ts';
import { occupancyOf, queuesSummary, queueSummary } from './summaries.ts';
import { Collection, field, type Fields, listOf, Shape, Types, type Value } from './values.ts';

export interface RouterHandle extends Site<RouterBank> {
  readonly simulation: Simulation;
}

export interface FlitShapes {
  readonly packetShape: Shape<PacketHandle>;
  readonly flitShape: Shape<FlitHandle>;
}

export function queueFields<H extends { readonly simulation: Simulation }>(
  shapes: FlitShapes,
  queueOf: (handle: H) => Queue,
): Fields<H> {
  return {
    occupancy: field(Types.flits, 'The flits that it holds.', (it) => queueOf(it).occupancy),
    flits: field(listOf(shapes.flitShape.type), 'Its flits, front first.', (it) => {
      const flits = queueOf(it).flits();
      const view = (index: number): Value =>
        shapes.flitShape.of({ simulation: it.simulation, flit: flits[index] });
      return new Collection(flits.length, view, undefined, () => `[${flits.map(flitLabel).join(' ')}]`);
    }),
    waiting: field(Types.text, 'What its front flit needs next.', (it) => queueOf(it).wait()?.wants ?? null),
  };
}

function inputShape(
  model: Model,
  shapes: FlitShapes,
  own: RouterFields<RouterBank>,
  ofRouting?: Fields<RouterHandle>,
): Shape<RouterHandle> {
  const laneOf = ({ simulation, router, port, vc }: RouterHandle): number =>
    simulation.wiring.inputLane(router, port, vc);
  const queueOf = (it: RouterHandle): Queue => it.bank.input(laneOf(it));
  const vcsOf = (it: RouterHandle): RouterHandle[] =>
    Array.from({ length: it.simulation.wiring.profiles[it.router].vcs }, (_, vc) => ({ ...it, vc })).filter(
      (vc) => it.simulation.wiring.channel[laneOf(vc)] >= 0,
    );
  const summary = (it: RouterHandle): string => queuesSummary(vcsOf(it).map(queueOf));
  const vcShape = new Shape<RouterHandle>(
    'input VC',
    {
      ...queueFields(shapes, queueOf),
      capacity: field(Types.flits, 'The most flits that it holds.', (it) => queueOf(it).capacity),
      candidates: field(
        listOf(Types.port),
        'The outputs open to its routed head, until that has a VC.',
        (it) => {
          const { routes, model } = it.simulation;
          const ports = routes.candidates(laneOf(it));
          return ports ? Collection.of(ports, (port) => model.topology.routers[it.router].ports[port]) : null;
        },
      ),
      output: field(Types.port, 'The output that its front packet is routed to.', (it) => {
        const port = it.simulation.routes.outputOf(laneOf(it));
        return port < 0 ? null : it.simulation.model.topology.routers[it.router].ports[port];
      }),
      output_vc: field(Types.count, 'The VC that its front packet holds there.', (it) => {
        const held = it.simulation.buffers.held(laneOf(it));
        return held < 0 ? null : it.simulation.wiring.vcOf(held);
      }),
      ...own.inputVc,
      ...ofRouting,
    },
    (it) => queueSummary(queueOf(it)),
  );
  return new Shape<RouterHandle>(
    'input',
    {
      vc: field(listOf(vcShape.type, absentVc(model, 'in')), 'Its virtual channels.', (it) => {
        const vcs = vcsOf(it);
        return new Collection(
          vcs.length,
          (vc) => vcShape.of(vcs[vc]),
          undefined,
          () => summary(it),
        );
      }),
      occupancy: field(Types.flits, 'Flits in all its VCs.', (it) => occupancyOf(vcsOf(it).map(queueOf))),
      ...own.input,
    },
    summary,
  );
}

function outputShape(
  model: Model,
  shapes: FlitShapes,
  own: RouterFields<RouterBank>,
  ofRouting?: Fields<RouterHandle>,
): Shape<RouterHandle> {
  const channelOf = (it: RouterHandle): number => it.simulation.wiring.firstOutput[it.router] + it.port;
  const laneOf = (it: RouterHandle): number => it.simulation.wiring.firstLane[channelOf(it)] + it.vc;
  const creditsOf = (it: RouterHandle): number => it.simulation.fabric.credits(laneOf(it));
  const unchecked = (it: RouterHandle): boolean => it.simulation.wiring.isUnchecked(channelOf(it));
  const vcsOf = (it: RouterHandle): RouterHandle[] =>
    Array.from({ length: it.simulation.wiring.vcs[channelOf(it)] }, (_, vc) => ({ ...it, vc }));
  const heldBy = (vcs: readonly RouterHandle[]): string => {
    const ids = vcs.flatMap((it) => holderOf(it.simulation, laneOf(it))?.id ?? []);
    return ids.length > 0 ? `held by ${ids.length > 1 ? 'packets' : 'packet'} ${ids.join(', ')}` : 'free';
  };
  const summary = (it: RouterHandle, credits: string, vcs: readonly RouterHandle[]): string =>
    `${unchecked(it) ? 'no flow control' : credits}  ${heldBy(vcs)}`;
  const vcShape = new Shape<RouterHandle>(
    'output VC',
    {
      credits: field(Types.count, 'Flits that may still be sent on it; null with no flow control.', (it) =>
        unchecked(it) ? null : creditsOf(it),
      ),
      holder: field(shapes.packetShape.type, 'The packet that holds it.', (it) => {
        const packet = holderOf(it.simulation, laneOf(it));
        return shapes.packetShape.of(packet && { simulation: it.simulation, packet });
      }),
      ...own.outputVc,
    },
    (it) => summary(it, `${creditsOf(it)}/${it.simulation.wiring.depth[laneOf(it)]} credits`, [it]),
  );
  return new Shape<RouterHandle>(
    'output',
    {
      vc: field(listOf(vcShape.type, absentVc(model, 'out')), 'Its virtual channels.', (it) =>
        Collection.of(vcsOf(it), (vc) => vcShape.of(vc)),
      ),
      credits: field(Types.count, 'Credits of all its VCs.', (it) =>
        unchecked(it) ? null : vcsOf(it).reduce((sum, vc) => sum + creditsOf(vc), 0),
      ),
      flits: field(
        listOf(shapes.flitShape.type),
        'Flits in the crossbar or on the link, foremost first.',
        (it) => {
          const { simulation } = it;
          const flits = simulation.fabric
            .inTransit()
            .filter(({ lane }) => simulation.wiring.channel[lane] === channelOf(it));
          return Collection.of(flits, ({ flit }) =>
            shapes.flitShape.of({ simulation, flit: simulation.flitFacts(flit) }),
          );
        },
      ),
      sent: field(
        Types.flits,
        'Flits sent since cycle 0.',
        (it) => it.simulation.fabric.carried[channelOf(it)],
      ),
      utilization: field(
        Types.fraction,
        'Flits sent since cycle 0, over the most that it could have sent.',
        (it) => {
          const { fabric, wiring, cycle } = it.simulation;
          return fabric.carried[channelOf(it)] / (Math.max(1, cycle + 1) * wiring.capacity(channelOf(it)));
        },
      ),
      ...own.output,
      ...ofRouting,
    },
    (it) => summary(it, `credits ${vcsOf(it).map(creditsOf).join(' ')}`, vcsOf(it)),
  );
}

/** The connected ports of a router, by name. */
function ports(it: RouterHandle, shape: Shape<RouterHandle>, side: 'in' | 'out'): Collection {
  const { wiring, model } = it.simulation;
  const names = model.topology.routers[it.router].ports;
  const connected = [...names.keys()].filter((port) =>
    side === 'in'
      ? wiring.channel[wiring.inputLane(it.router, port)] >= 0
      : wiring.vcs[wiring.firstOutput[it.router] + port] > 0,
  );
  const keys = connected.map((port) => names[port]);
  const inputs = (): string =>
    queuesSummary(it.bank.queues(it.router).filter(({ role }) => role === 'input'));
  const view = (index: number): Value => shape.of({ ...it, port: connected[index] });
  return new Collection(keys.length, view, keys, side === 'in' ? inputs : undefined);
}

function instrumentFields({ instruments }: Model): Fields<RouterHandle> {
  return Object.fromEntries(
    instruments.flatMap(({ part }, index) =>
      Object.entries(part.routerFields ?? {}).map(([name, own]) => [
        name,
        field<RouterHandle>(own.type, own.doc, ({ simulation, router }) =>
          own.read({ instrument: simulation.instruments[index], router }),
        ),
      ]),
    ),
  );
}

/** A field of several blocks is that of the last. */
function trafficFields({ traffic }: Model): Fields<RouterHandle> {
  return Object.fromEntries(
    traffic.flatMap(({ part }, index) =>
      Object.entries(part.routerFields ?? {}).map(([name, own]) => [
        name,
        field<RouterHandle>(own.type, own.doc, ({ simulation, router }) =>
          own.read({ workload: simulation.sources.workloads[index], router }),
        ),
      ]),
    ),
  );
}

export function routerShapeOf(
  model: Model,
  shapes: FlitShapes,
  own: RouterFields<RouterBank>,
): Shape<RouterHandle> {
  const routing = model.routingBlock.part.fields ?? {};
  const input = inputShape(model, shapes, own, routing.inputVc);
  const output = outputShape(model, shapes, own, routing.output);
  const energy = energySplitShape(model);
  return new Shape<RouterHandle>(
    'router',
    {
      id: field(Types.router, 'Its number.', (it) => it.router),
      in: field({ kind: 'ports', of: input.type, absence: absentPort(model, 'in') }, 'Its inputs.', (it) =>
        ports(it, input, 'in'),
      ),
      out: field(
        { kind: 'ports', of: output.type, absence: absentPort(model, 'out') },
        'Its outputs.',
        (it) => ports(it, output, 'out'),
      ),
      occupancy: field(Types.flits, 'Flits in all its buffers.', (it) =>
        occupancyOf(it.bank.queues(it.router)),
      ),
      unchanged: field(
        Types.cycles,
        'Cycles since a flit entered one of its buffers, or a head got further; 0 while it is empty.',
        (it) => {
          const queues = it.bank.queues(it.router);
          const latest = queues.reduce((last, { changedAt }) => Math.max(last, changedAt), 0);
          return occupancyOf(queues) > 0 ? it.simulation.cycle - latest : 0;
        },
      ),
      energy: field(energy.type, 'What it and its links have spent since cycle 0.', (it) =>
        energy.of(it.simulation.energy.router(it.router, 'run')),
      ),
      ...own.router,
      ...routing.router,
      ...trafficFields(model),
      ...instrumentFields(model),
    },
    (it) => `${model.topology.routers[it.router].name}  ${queuesSummary(it.bank.queues(it.router))}`,
  );
}
