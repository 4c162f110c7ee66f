// `why PACKET`, in plain sentences.
import { explainLatencies, type LatencySplit, type Loss } from '../../simulator/explain/latency.ts';
import { findPacket } from '../../simulator/inspect/locate.ts';
import { destinationsName, placeSummary } from '../../simulator/inspect/summaries.ts';
import { findKnot } from '../../simulator/kernel/deadlock.ts';
import { CoreEvents, type EventFacts } from '../../simulator/kernel/events.ts';
import { flitLabel, type PacketFacts } from '../../simulator/kernel/facts.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import { packetScore } from '../../simulator/kernel/scoreboard.ts';
import type { Model } from '../../simulator/model.ts';
import { type Outcome, outcomes } from '../../simulator/result.ts';
import { counted } from '../../simulator/summary.ts';
import type { Debugger } from './debugger.ts';
import { listed, queueText } from './format.ts';
import type { Job } from './job.ts';
import type { Journey } from './journeys.ts';
import { type Chain, chainFrom, stepAt } from './waits.ts';

const MOST_STEPS = 30;

export function* why(session: Debugger, id: number): Job<string> {
  const journey = yield* session.journeys.of(id);
  if (!journey) throw session.unborn(id);
  const { packet, status, events } = journey;
  if (status !== 'gone') return yield* whyWaiting(session, journey);
  const { model, timeline } = session;
  const drop = events.findLast(({ type }) => type === CoreEvents.packetDrop);
  const { outcome, history } = fateOf(events, model);
  if (drop && packet.deliveredAt < 0) {
    const where = drop.router < 0 ? '' : ` at router ${model.topology.routers[drop.router].name}`;
    const fate = outcome === 'misdelivered' ? 'left for the wrong node' : 'was dropped';
    return [`${titleOf(packet, model)} ${fate}${where} in cycle ${drop.cycle}.`, ...history].join('\n');
  }
  const splits: LatencySplit[] = [];
  yield* timeline.replay(packet.injectedAt, packet.deliveredAt, ({ simulation }) =>
    explainLatencies(simulation, (split) => splits.push(split), id),
  );
  const score = outcome && outcome !== 'intact' ? [`The scoreboard has it as ${outcome}.`] : [];
  return [...splits.map((split) => splitText(split, model)), ...history, ...score].join('\n');
}

/** How the scoreboard saw a packet, and a line for each time that a fault struck it or a protection stepped in. */
function fateOf(events: readonly EventFacts[], model: Model): { outcome?: Outcome; history: string[] } {
  const score = events.findLast(({ type }) => type === packetScore);
  const incidents = events.filter(({ type }) => type.incident);
  const history = incidents.slice(0, MOST_STEPS).map(({ type, cycle, router }) => {
    const where = router < 0 ? '' : `, at router ${model.topology.routers[router].name}`;
    return `In cycle ${cycle}${where}: ${type.doc}.`;
  });
  if (incidents.length > MOST_STEPS) history.push(`... and ${incidents.length - MOST_STEPS} more.`);
  return { outcome: score && outcomes[score.details[0]], history };
}

/** What holds up the foremost of a packet's flits that is in a buffer. Nothing if none is. */
export function chainOf(session: Debugger, journey: Journey): Chain | undefined {
  const { simulation, model } = session;
  const { id } = journey.packet;
  const behind = (queue: Queue, others: string): Chain => {
    const chain = chainFrom(simulation, queue);
    const text = `Packet ${id} waits in ${queueText(queue, model)}, behind ${others}.`;
    return { ...chain, steps: [stepAt(simulation, queue, id, text), ...chain.steps] };
  };
  const found = findPacket(simulation, id);
  if (found.status === 'backlog') {
    const sending = found.queue.packet;
    const older = found.ahead > 0 ? [`${counted(found.ahead, 'older packet')} of its traffic`] : [];
    return behind(
      found.queue,
      listed([...(sending ? [`packet ${sending.id}`] : []), ...older]) || 'one just sent',
    );
  }
  const place = session.journeys.places(journey).find((it) => 'queue' in it);
  if (!place) return undefined;
  const front = place.queue.flits()[0].packet.id;
  return front === id ? chainFrom(simulation, place.queue) : behind(place.queue, `packet ${front}`);
}

function titleOf(packet: PacketFacts, model: Model): string {
  return `Packet ${packet.id}, from ${model.topology.nodes[packet.src].name} to ${destinationsName(packet, model)},`;
}

function* whyWaiting(session: Debugger, journey: Journey): Job<string> {
  const { simulation, model } = session;
  const { packet } = journey;
  const lines = [
    `${titleOf(packet, model)} is ${counted(simulation.cycle - packet.createdAt, 'cycle')} old.`,
    ...fateOf(journey.events, model).history,
    ...simulation.instruments.flatMap((it) => it.remark?.(packet.id) ?? []),
  ];
  const first = session.journeys.places(journey).at(0);
  if (first && 'transit' in first)
    lines.push(`${flitLabel(first.flit)} is moving: ${placeSummary(first, simulation)}.`);
  const chain = chainOf(session, journey);
  if (!chain) return [...lines, 'None of its flits is waiting.'].join('\n');
  const steps = chain.steps.map(({ text }) => text);
  const left = steps.length - MOST_STEPS;
  if (left > 1) steps.splice(MOST_STEPS / 2, left, `... ${left} more waits follow ...`);
  return [...lines, ...steps, yield* rootText(session, chain)].join('\n');
}

function* rootText({ simulation, timeline, model }: Debugger, { steps, queues, end }: Chain): Job<string> {
  const { packet } = steps[steps.length - 1];
  if (end === 'stuck') return `That is the root: packet ${packet} has no way on.`;
  if (end === 'circle') {
    const frozen = new Set(findKnot(simulation)?.frozen.map(({ queue }) => queue.key));
    return queues.every(({ key }) => frozen.has(key))
      ? 'The waits have come full circle, with no other way out: this is a deadlock.'
      : 'The waits have come full circle, but it is no deadlock yet: some of these packets have another way out.';
  }
  const root = queues[queues.length - 1];
  if (root.wait()?.reason === 'fault')
    return `That is the root: packet ${packet} goes on when the fault is over.`;
  const { router, port, vc } = root;
  const rivals = new Set<number>();
  const { flitStall } = CoreEvents;
  yield* timeline.replay(simulation.cycle, simulation.cycle, (cursor) =>
    cursor.listen([flitStall], (event) => {
      const rival = event.details[Object.keys(flitStall.details).indexOf('rival')];
      const here = event.router === router && event.port === port && event.vc === vc;
      if (here && rival >= 0 && event.packet?.id === packet) rivals.add(rival);
    }),
  );
  const lost = rivals.size > 0 ? ` It lost this cycle to packet ${listed([...rivals].map(String))}.` : '';
  const front = root.flits().at(0)?.packet;
  const bound = front ? `, bound for ${destinationsName(front, model)}` : '';
  const lead =
    steps.length > 1 ? `That is the root: nothing blocks packet ${packet}${bound}` : 'Nothing blocks it';
  const due =
    root.wait()?.reason === 'credit' ? 'room further on is free, or about to be' : 'it moves on in its turn';
  return `${lead}, and ${due}.${lost}`;
}

function splitText(split: LatencySplit, model: Model): string {
  const { packet, routers } = split;
  const parts: [string, number][] = [
    ['source queue', split.sourceQueue],
    ['pipeline', split.pipeline],
    ['wire', split.wire],
    ['serialization', split.serialization],
    ['contention', split.contention],
  ];
  const width = String(split.latency).length;
  const stays = routers.map(({ router, pipeline, contention, losses }) => {
    const lost = losses.length > 0 ? `, lost ${listed(losses.map(lossText))}` : '';
    return `  ${model.topology.routers[router].name}: pipeline ${pipeline}, contention ${contention}${lost}`;
  });
  return [
    `${titleOf(packet, model)} was delivered in cycle ${packet.deliveredAt} with a latency of ${counted(split.latency, 'cycle')}:`,
    ...parts.map(([name, cycles]) => `  ${name.padEnd(14)} ${String(cycles).padStart(width)}`),
    'By router:',
    ...stays,
  ].join('\n');
}

function lossText({ packet, reason, cycles }: Loss): string {
  return `${cycles} to packet ${packet} (${reason === 'queue' ? 'ahead in the buffer' : reason})`;
}
