// The chosen flows as .noc text.
import { creditRoundTrip } from '../../simulator/analysis/timing.ts';
import { channelName } from '../../simulator/kernel/names.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Wiring } from '../../simulator/kernel/wiring.ts';
import { type FullFlow, routeOf } from '../../simulator/meter/full-flows.ts';
import { energyUnit } from '../../simulator/meter/meter.ts';
import { counted, energyText, figure } from '../../simulator/summary.ts';
import { NocText, withUnit } from '../import/noc-text.ts';
import type { Solution } from './solve.ts';

export interface Style {
  /** Flits in each packet. */
  readonly packet: number;
  /** Whether flows may share links, as a baseline. */
  readonly contention?: boolean;
}

const MOST_IDLE_NAMED = 12;
const RATE_DIGITS = 1e9;

export function verdictOf(
  { model }: Simulation,
  { power, optimal, bound }: Solution,
  { contention }: Style,
): string {
  const perCycle = (energy: number): string => `${energyText(energy, energyUnit(model))} a cycle`;
  if (contention)
    return `At most ${perCycle(power)}. Contention will cost some of that: run it to see how much.`;
  if (optimal) return `Proven optimal: ${perCycle(power)}.`;
  const gap = bound < Infinity ? `, and no choice has more than ${perCycle(bound)}` : '';
  return `Not proven optimal within the time limit: ${perCycle(power)}${gap}.`;
}

/** Why the network would draw less than the program counts on. */
export function hindrancesOf(simulation: Simulation, { flows }: Solution, packet: number): string[] {
  const { wiring, model } = simulation;
  const channels = flows.flatMap((flow) => flow.channels);
  const shallow = flows
    .flatMap(({ channels, rate }) =>
      channels.filter(
        (it) =>
          !wiring.countsArrivals[it] &&
          wiring.window[wiring.firstLane[it]] < rate * creditRoundTrip(wiring, it),
      ),
    )
    .at(0);
  const pausing = channels
    .map((channel) => wiring.sender[channel])
    .find((router) => {
      if (router < 0) return false;
      const { timing, vcReuse } = wiring.profiles[router];
      return timing.head > timing.body || vcReuse === 'empty';
    });
  const narrow = flows
    .flatMap((flow) => routeOf(simulation, flow))
    .find((router) => wiring.profiles[router].datapath);
  const periods = simulation.carriesData ? flows.map((flow) => periodFor(wiring, flow)) : [];
  const broken = model.routing.classes.minimum > 1 ? periods.find((it) => packet % it !== 0) : undefined;
  return [
    periods.some((period) => period > 2) &&
      'Buffers of even depth need a word of zeros in the data, so fewer bits toggle than this power counts on.',
    broken !== undefined &&
      `Packets take turns among VCs, which breaks up the data in some buffers. Make --packet a multiple of ${broken}.`,
    shallow !== undefined &&
      `One VC of the ${channelName(simulation, shallow)} has too few credits for its flow, so the flows will fall short. Raise \`depth\`.`,
    pausing !== undefined &&
      `Router ${model.topology.routers[pausing].name} pauses between the packets of one VC, so the flows will fall short. Give heads no stage of their own, or raise --packet.`,
    narrow !== undefined &&
      `The ports of router ${model.topology.routers[narrow].name} share one datapath, so flows that meet there will fall short.`,
  ].filter((it) => it !== false);
}

export function trafficText(
  simulation: Simulation,
  solution: Solution,
  style: Style,
  notes: readonly string[],
): string {
  const text = new NocText();
  const flows = counted(solution.flows.length, 'flow');
  text.comment(
    style.contention
      ? `A baseline for peak-power traffic: ${flows}, which may share links.`
      : `Peak-power traffic: ${flows}, of which no two share a link.`,
  );
  for (const note of [verdictOf(simulation, solution, style), usageOf(simulation, solution), ...notes])
    text.comment(note);
  for (const flow of solution.flows) writeFlow(text, simulation, flow, style);
  return text.toString();
}

function usageOf(simulation: Simulation, { flows }: Solution): string {
  const { vcs } = simulation.wiring;
  const used = new Set(flows.flatMap((flow) => flow.channels));
  const idle = [...vcs.keys()].filter((channel) => vcs[channel] > 0 && !used.has(channel));
  const usage = `They use ${figure(used.size)} of ${counted(used.size + idle.length, 'link')}, counting those of nodes.`;
  if (idle.length === 0) return usage;
  const names = idle.slice(0, MOST_IDLE_NAMED).map((channel) => channelName(simulation, channel));
  return `${usage} Idle: ${names.join('; ')}${idle.length > names.length ? '; and more' : ''}.`;
}

function writeFlow(
  text: NocText,
  simulation: Simulation,
  flow: FullFlow,
  { packet, contention }: Style,
): void {
  const { model, wiring } = simulation;
  const { nodes, routers, subnets } = model.topology;
  const route = routeOf(simulation, flow).map((router) => routers[router].name);
  const period = periodFor(wiring, flow);
  const lastVc = model.routing.classes.minimum - 1;
  const settings = [
    // Rounded down, so that the slowest link keeps up.
    `rate = ${Math.floor(flow.rate * RATE_DIGITS) / RATE_DIGITS} flits/cycle`,
    `packet = ${withUnit(packet, 'flit')}`,
    'process = periodic',
    !contention && `vcs = ${lastVc > 0 ? `0..${lastVc}` : 0}`,
    subnets > 1 && `subnet = ${flow.subnet}`,
    'data = alternating',
    period > 2 && `data_period = ${period} flits`,
  ];
  text.gap();
  text.comment(`${energyText(flow.power, energyUnit(model))} a cycle, through ${route.join(' ')}`);
  const body = settings.filter(Boolean).join('; ');
  text.statement({
    text: `flow ${nodes[flow.src].name} -> ${nodes[flow.dst].name} { ${body} }`,
    origin: undefined,
  });
}

/** A word overwrites the one that came a bufferful before it, and must differ from that too. */
function periodFor(wiring: Wiring, { channels }: FullFlow): number {
  const depths = channels.slice(0, -1).map((channel) => wiring.depth[wiring.firstLane[channel]]);
  const count = (depth: number): number => depths.filter((it) => it === depth).length;
  const usual = depths.reduce((most, depth) => (count(depth) > count(most) ? depth : most));
  return usual % 2 === 1 ? 2 : usual + 1;
}
