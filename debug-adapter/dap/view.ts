// What the network view draws.
import { drawingOf } from '../../simulator/drawing.ts';
import { CoreEvents, type EventType } from '../../simulator/kernel/events.ts';
import { destinationsOf } from '../../simulator/kernel/facts.ts';
import { HEAD, TAIL } from '../../simulator/kernel/packets.ts';
import { addOccupancies, emptyPorts, portCapacities } from '../../simulator/inspect/port-buffers.ts';
import type { Model } from '../../simulator/model.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import { eventsOf } from '../../simulator/inspect/scope.ts';
import { linkName } from '../../simulator/topology/topology.ts';
import { compileTrigger } from '../../server/language/index.ts';
import type { Debugger } from '../engine/debugger.ts';
import { type Job, Refused } from '../engine/job.ts';
import { type Journey, visitsOf } from '../engine/journeys.ts';
import { type Relative, relativesOf } from '../engine/related.ts';
import { frameIdOf } from '../engine/stack.ts';
import { chainOf } from '../engine/why.ts';
import type { Focus, Frame, Network, Timeline, ViewRequests, Waits } from './messages.ts';
import { damageOf } from './view-faults.ts';
import { heatOf, layersOf } from './view-heat.ts';
import { insideOf } from './view-inside.ts';

/** Beside `HEAD` and `TAIL`. */
const DAMAGED = 4;
const BRIEF_OUTAGE = 100;

export function networkOf({ model }: Debugger, revision: number): Network {
  return { revision, drawing: drawingOf(model.topology, model), layers: layersOf(model) };
}

export function* frameOf(
  session: Debugger,
  { layer, router }: ViewRequests['noc/frame']['args'],
  running: boolean,
): Job<Omit<Frame, 'revision'>> {
  const { simulation, focus } = session;
  const journey = focus && (yield* session.journeys.of(focus.packet));
  const exchange = journey ? yield* session.journeys.exchangeOf(journey) : [];
  const relatives = journey && !running ? yield* relativesOf(session, journey) : [];
  // Read in one go, since the run may go on during any replay.
  const now = {
    cycle: simulation.cycle,
    running,
    fill: fillOf(simulation),
    flits: flitsOnLinks(simulation),
    focus: journey && { ...focusOf(session, journey, focus.flit), ...relatedOf(exchange, relatives) },
    waits: waitsOf(session, journey),
    damage: damageOf(simulation),
  };
  const inside = router === undefined ? undefined : yield* insideOf(session, checkedRouter(session, router));
  return { ...now, inside, heat: layer === undefined ? undefined : yield* heatOf(session, layer, running) };
}

export function timelineOf({ timeline: { history }, marks }: Debugger): Timeline {
  return {
    reached: Math.max(0, history.reached),
    cyclesPerSample: history.cyclesPerSample,
    series: [
      { name: 'Throughput', unit: 'flits/node/cycle', values: history.throughput() },
      { name: 'Occupancy', unit: 'flits', values: history.occupancy() },
    ],
    hits: [...marks].sort((a, b) => a - b),
  };
}

export function checkedRouter({ model }: Debugger, router: number): number {
  if (!model.topology.routers[router]) throw new Refused(`There is no router ${router}.`);
  return router;
}

export function offersAt(
  session: Debugger,
  site: ViewRequests['noc/triggers']['args'],
): ViewRequests['noc/triggers']['body'] {
  const { model, compilation } = session;
  const { topology } = model;
  const { flitArrive, flitDepart, flitRoute, flitStall, bufferFull, creditReturn, packetDeliver } =
    CoreEvents;
  const core: unknown[] = Object.values(CoreEvents);
  const own = eventsOf(model).filter((event) => !core.includes(event));
  let names: string[];
  if ('link' in site) {
    const link = topology.links.at(site.link);
    if (!link) throw new Refused(`There is no link ${site.link}.`);
    names = [linkName(topology, site.link), `${link.from} -> ${link.to}`];
  } else names = [topology.routers[checkedRouter(session, site.router)].name, String(site.router)];
  const at =
    names.find((name) => compileTrigger(`${flitArrive.name} at ${name}`, compilation).value) ?? names[1];
  const events =
    'link' in site
      ? [flitDepart, creditReturn]
      : [flitArrive, flitRoute, flitStall, bufferFull, packetDeliver, ...own];
  const triggers = events.map(({ name, doc }) => ({
    label: name === flitDepart.name ? 'a flit enters the link' : doc.replace(/, (which is )?its `port`$/, ''),
    trigger: `${name} at ${at}`,
  }));
  const [thing, outage] = 'link' in site ? ['link', `link ${at}`] : ['router', `router at ${at}`];
  const faults = [
    { label: `fail the ${thing} for good`, fault: outage },
    { label: `fail it for ${BRIEF_OUTAGE} cycles`, fault: `${outage} { duration = ${BRIEF_OUTAGE} }` },
    'link' in site
      ? { label: 'flip a bit of its next flit', fault: `bit_flip ${at}` }
      : { label: 'flip a bit in a buffer', fault: `bit_flip at ${at} { site = buffer }` },
  ];
  return { triggers, faults: session.simulation.finished ? [] : faults };
}

const capacities = new WeakMap<Model, Float64Array>();

function fillOf(simulation: Simulation): number[] {
  const capacity = capacities.get(simulation.model) ?? portCapacities(simulation).input;
  capacities.set(simulation.model, capacity);
  const { input } = addOccupancies(simulation, emptyPorts(simulation));
  return Array.from(input, (flits, port) => (flits > 0 ? Math.ceil((100 * flits) / capacity[port]) : 0));
}

function flitsOnLinks(simulation: Simulation): number[] {
  const { wiring, fabric, faults, cycle } = simulation;
  const numbers: number[] = [];
  for (const { flit, lane, departsAt, arrivesAt } of fabric.inTransit()) {
    const link = wiring.link[wiring.channel[lane]];
    if (link < 0 || cycle < departsAt) continue;
    const along = Math.round((100 * (cycle - departsAt + 0.5)) / (arrivesAt - departsAt));
    const flags = (flit & (HEAD | TAIL)) | (faults?.scoreboard.isDamaged(flit) ? DAMAGED : 0);
    numbers.push(link, simulation.flitFacts(flit).packet.id, flags, along);
  }
  return numbers;
}

function focusOf({ model }: Debugger, journey: Journey, flit: number): Focus {
  const { id, src, dst } = journey.packet;
  const path = visitsOf(journey, flit, model).map(({ router, departure }, index) => ({
    router,
    link: departure && departure.link >= 0 ? departure.link : undefined,
    frameId: frameIdOf(index),
  }));
  return { packet: id, src, dst, path };
}

function relatedOf(exchange: readonly Journey[], relatives: readonly Relative[]): Pick<Focus, 'related'> {
  const destinations = exchange.flatMap(({ packet }) => destinationsOf(packet));
  if (destinations.length < 2) return {};
  const events = exchange.flatMap((it) => it.events);
  const places = (type: EventType, place: 'router' | 'link'): number[] => [
    ...new Set(events.flatMap((event) => (event.type === type && event[place] >= 0 ? event[place] : []))),
  ];
  const related = {
    packets: exchange.map(({ packet }) => packet.id),
    relatives,
    destinations: [...new Set(destinations)],
    routers: places(CoreEvents.flitArrive, 'router'),
    links: places(CoreEvents.flitDepart, 'link'),
  };
  return { related };
}

function waitsOf(session: Debugger, journey: Journey | undefined): Waits | undefined {
  const { deadlock, simulation } = session;
  if (deadlock && simulation.cycle >= deadlock.frozenAt) return { deadlock: true, steps: deadlock.steps };
  const steps = journey && chainOf(session, journey)?.steps;
  return steps && steps.length > 1 ? { deadlock: false, steps } : undefined;
}
