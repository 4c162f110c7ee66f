// What the toggle meter adds to a router in the Variables view.
import { Collection, field, type Fields, listOf, Shape, Types } from '../inspect/values.ts';
import { figure } from '../summary.ts';
import { trafficName } from '../traffic/traffic.ts';
import { type FullFlow, lambdaOf, routeOf } from './full-flows.ts';
import type { ToggleMeter } from './toggle-meter.ts';

interface AtRouter {
  readonly instrument: ToggleMeter;
  readonly router: number;
}

interface AtLane {
  readonly meter: ToggleMeter;
  readonly lane: number;
}

const wireOf = ({ meter, lane }: AtLane): number => meter.simulation.wiring.wireOf(lane);
const blockName = ({ simulation: { model } }: ToggleMeter, traffic: number): string =>
  trafficName(model.traffic[traffic], model);

function ownerOf(it: AtLane): string | null {
  const flit = it.meter.latest(wireOf(it));
  return flit ? blockName(it.meter, flit.traffic) : null;
}

const laneBits = new Shape<AtLane>(
  'bits',
  {
    word: field(Types.text, 'What the wires that feed it hold.', (it) => it.meter.links.text(wireOf(it))),
    previous: field(Types.text, 'What they held before the latest flit.', (it) =>
      it.meter.earlier.text(wireOf(it)),
    ),
    owner: field(Types.text, 'The traffic of that flit.', ownerOf),
    phase: field(Types.count, "That flit's place in the pattern of `alternating` data, from 0.", (it) => {
      const flit = it.meter.latest(wireOf(it));
      if (!flit) return null;
      return it.meter.simulation.sources.workloads[flit.traffic].dataPhase?.(flit, flit.index) ?? null;
    }),
    slots: field(
      listOf(Types.text),
      'What was last written to each slot.',
      ({ meter, lane }) =>
        new Collection(meter.simulation.wiring.depth[lane], (slot) =>
          meter.slots.text(meter.firstSlot[lane] + slot),
        ),
    ),
    overwritten: field(Types.text, 'The word that the latest write replaced.', ({ meter, lane }) =>
      meter.overwritten.text(lane),
    ),
  },
  (it) => {
    const owner = ownerOf(it);
    return owner === null
      ? 'idle'
      : `${it.meter.earlier.text(wireOf(it))} -> ${it.meter.links.text(wireOf(it))}  ${owner}`;
  },
);

function bitsOf({ instrument: meter, router }: AtRouter): Collection {
  const { wiring, model } = meter.simulation;
  const names = model.topology.routers[router].ports;
  const ports = [...names.keys()].filter((port) => wiring.channel[wiring.inputLane(router, port)] >= 0);
  const at = (index: number, vc: number): AtLane => ({
    meter,
    lane: wiring.inputLane(router, ports[index], vc),
  });
  const vcsOf = (index: number): Collection =>
    new Collection(
      wiring.vcs[wiring.channel[at(index, 0).lane]],
      (vc) => laneBits.of(at(index, vc)),
      undefined,
      () => laneBits.summary(at(index, 0)),
    );
  return new Collection(
    ports.length,
    vcsOf,
    ports.map((port) => names[port]),
  );
}

const flowShape = new Shape<{
  readonly meter: ToggleMeter;
  readonly traffic: number;
  readonly flow: FullFlow;
}>(
  'flow',
  {
    name: field(Types.text, 'The name of its block.', (it) => blockName(it.meter, it.traffic)),
    route: field(listOf(Types.router), 'Its routers.', ({ meter, flow }) =>
      Collection.of(routeOf(meter.simulation, flow), (router) => router),
    ),
    lambda: field(Types.fraction, "The rate of its slowest link, as a share of its source's.", (it) =>
      lambdaOf(it.meter.simulation, it.flow),
    ),
    weight: field(
      Types.count,
      'Its energy a cycle at that rate, with the costliest data.',
      (it) => it.flow.power,
    ),
  },
  ({ meter, traffic, flow }) =>
    `${blockName(meter, traffic)}  lambda ${figure(lambdaOf(meter.simulation, flow))}  weight ${figure(flow.power)}`,
);

export const toggleFields: Fields<AtRouter> = {
  bits: field({ kind: 'ports', of: listOf(laneBits.type) }, 'The words at each input, by VC.', bitsOf),
  flows: field(
    listOf(flowShape.type),
    'The flows with one destination and one route that cross it.',
    ({ instrument: meter, router }) =>
      Collection.of(
        meter.flows().filter(({ flow }) => routeOf(meter.simulation, flow).includes(router)),
        (it) => flowShape.of({ meter, ...it }),
      ),
  ),
};
