// The call stack: the focused packet's journey, a frame for each router, on top of one for the network.
import type { Scope } from '../../simulator/inspect/scope.ts';
import type { EventFacts } from '../../simulator/kernel/events.ts';
import { flitLabel, type FlitFacts } from '../../simulator/kernel/facts.ts';
import { counted } from '../../simulator/summary.ts';
import type { Line } from './breakpoints.ts';
import type { Debugger } from './debugger.ts';
import { complete, type Job } from './job.ts';
import { type Journey, type Visit, visitsOf } from './journeys.ts';
import { type Relative, relativesOf } from './related.ts';

export interface Frame {
  /** A router keeps its id while the packet goes on. */
  readonly id: number;
  readonly name: string;
  readonly line: Line;
  readonly router: number | undefined;
  /** What `flit`, `packet`, `router` and `event` mean in this frame. */
  readonly event: EventFacts | undefined;
  /** The frame of the network has neither. */
  readonly journey?: Journey;
  readonly flit?: FlitFacts;
  readonly related?: readonly Relative[];
}

export const NETWORK_FRAME = 1;

export function frameIdOf(visitIndex: number): number {
  return NETWORK_FRAME + 1 + visitIndex;
}

/** Newest first. */
export function* stackOf(session: Debugger): Job<Frame[]> {
  const { model, focus, stop, simulation, compilation } = session;
  const { cycle } = simulation;
  const journey = focus && (yield* session.journeys.of(focus.packet));
  const hits = stop.cycle === cycle ? stop.hits.list : [];
  const topology = model.topologyBlock.place ?? { file: compilation.path, line: 1 };
  const first = hits.at(0)?.event;
  const network: Frame = {
    id: NETWORK_FRAME,
    name: `network, cycle ${cycle}`,
    line: topology,
    router: session.selected ?? (first && first.router >= 0 ? first.router : undefined),
    event: first,
  };
  if (!journey)
    return [{ ...network, line: (stop.reason === 'hit' && hits.at(0)?.breakpoint.line) || topology }];

  const { packet } = journey;
  const flit = { packet, index: focus.flit, head: focus.flit === 0, tail: focus.flit === packet.size - 1 };
  const hit = hits.find(({ event }) => {
    if (event?.packet)
      return event.packet.id === packet.id && (event.flit?.index ?? flit.index) === flit.index;
    return stop.reason === 'hit' && (event?.router ?? -1) < 0;
  });
  const related = yield* relativesOf(session, journey);
  const visits = visitsOf(journey, flit.index, model);
  // Copies are in several routers at once. The one on top is that which was hit, or moved last.
  const active = packet.destinations && (hit?.event ?? journey.events.at(-1))?.router;
  const onTop = visits.findLast(({ router }) => router === active) ?? visits[visits.length - 1];
  const frames = visits.map((visit, index): Frame => {
    const { router, arrivedAt } = visit;
    const top = visit === onTop;
    const event = (top && hit?.event) || visit.latest;
    const block = arrivedAt === undefined ? model.traffic[packet.traffic] : model.routers[router];
    const frozen = top && hit?.breakpoint.kind === 'deadlock' ? model.routingBlock.place : undefined;
    return {
      id: frameIdOf(index),
      name: `${flitLabel(flit)} at ${model.topology.routers[router].name}, ${stayText(visit, journey, cycle)}`,
      line:
        (top ? hit?.breakpoint.line : undefined) ??
        frozen ??
        block.place ??
        model.traffic[packet.traffic].place ??
        topology,
      router,
      // The packet's fields are those of the present, whenever the event was. A copy keeps its own.
      event:
        event &&
        (event.packet && !packet.destinations ? { ...event, packet, flit: event.flit && flit } : event),
      journey,
      flit,
      related,
    };
  });
  frames.push(...frames.splice(visits.indexOf(onTop), 1));
  return [...frames.reverse(), { ...network, event: first ?? frames[0].event }];
}

function stayText({ arrivedAt, departure, latest }: Visit, { status }: Journey, now: number): string {
  if (arrivedAt === undefined) return latest?.flit ? 'entering' : 'in the source queue';
  const end = departure?.cycle ?? (status === 'gone' ? latest?.cycle : undefined);
  if (end === undefined) return `since cycle ${arrivedAt} (${counted(now - arrivedAt, 'cycle')})`;
  return `${counted(end - arrivedAt, 'cycle')} (${arrivedAt} to ${end})`;
}

/** What expressions see in a frame. */
export function scopeIn(session: Debugger, frame: Frame): Scope {
  return {
    simulation: session.simulation,
    event: frame.event,
    focus: { flit: frame.flit, router: frame.router },
    recall: (id) => complete(session.journeys.of(id))?.packet,
  };
}
