// The bounds of network calculus, as figures beside each flow and beside the routers' depth.
import {
  type Calculus,
  calculusOf,
  causeText,
  type FlowBound,
} from '../../../simulator/analysis/calculus.ts';
import { serviceOf } from '../../../simulator/analysis/curves.ts';
import { wholeFlits } from '../../../simulator/bounds/monitor.ts';
import { INJECTION_DELAY, wiringOf } from '../../../simulator/kernel/wiring.ts';
import type { Figure } from './figures.ts';
import { counted, type Design, listed, placeFor, rounded } from './wording.ts';

export function flowBoundFigures(design: Design): Figure[] {
  const { model } = design;
  const server = model.routers.find((_, router) => serviceOf(model, router));
  if (!server || model.traffic.length === 0) return [];
  const calculus = calculusOf(model);
  if (typeof calculus === 'string') {
    return [
      {
        place: placeFor(design, server),
        label: 'no delay bounds',
        doc: `There are no bounds, because ${calculus}.`,
      },
    ];
  }
  // A block with several sources shows the slowest.
  const slowest = new Map(
    calculus.flows.toSorted((a, b) => a.delay - b.delay || 0).map((flow) => [flow.traffic, flow]),
  );
  return [
    ...[...slowest.values()].map((flow) => delayFigure(design, calculus, flow)),
    ...backlogFigures(design, calculus),
  ];
}

function delayFigure(
  design: Design,
  { routers }: Calculus,
  { traffic, name, route, delay, cause }: FlowBound,
): Figure {
  const { model } = design;
  const place = placeFor(design, model.traffic[traffic]);
  if (cause) {
    const label = `no delay bound: ${cause.kind === 'cycle' ? 'cyclic dependency' : 'overload'}`;
    return { place, label, doc: `There is no finite bound, because ${causeText(cause, model)}.` };
  }
  const { written, settings } = model.network;
  const nanoseconds = (1e9 * delay) / settings.clock;
  const time = nanoseconds < 1000 ? `${rounded(nanoseconds)} ns` : `${rounded(nanoseconds / 1000)} µs`;
  const steps = route.map(
    (router) => `${rounded(routers.get(router)?.delay ?? 0)} at ${model.topology.routers[router].name}`,
  );
  return {
    place,
    label: `delay bound ${counted(delay, 'cycle')}${written.has('clock') ? ` (${time})` : ''}`,
    doc: `By network calculus, for \`${name}\`. In cycles: ${listed(steps, ', ')}, and any that a link takes past its first. A packet's latency also counts ${INJECTION_DELAY} cycles of injection. Flows are taken to share a router's burst equally, which is not a proven worst case, least of all for packets of several flits.`,
  };
}

function backlogFigures(design: Design, { routers }: Calculus): Figure[] {
  const { model } = design;
  const fullest = new Map(
    [...routers]
      .sort(([, a], [, b]) => a.backlog - b.backlog || 0)
      .map(([router, { backlog }]) => [model.routers[router], { router, backlog }]),
  );
  return [...fullest].flatMap(([block, { router, backlog }]) => {
    if (backlog === Infinity) return [];
    const fits = wholeFlits(backlog) <= wiringOf(model).profiles[router].depth;
    return {
      place: placeFor(design, block, 'depth'),
      label: `backlog bound ${counted(backlog, 'flit')}`,
      doc: `By network calculus, the most that one of these routers holds, at ${model.topology.routers[router].name}. It ${fits ? 'fits in one buffer' : 'is more than one buffer holds, so packets may be dropped'}.`,
    };
  });
}
