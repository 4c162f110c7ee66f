// report.txt: results only, so that the same packets give the same bytes however their file was written.
import { cyclesOf, expectedYield, sampledYields } from '../../simulator/router/timed/chip.ts';
import { counted, figure } from '../../simulator/summary.ts';
import { aligned } from '../output/formats.ts';
import type { Run, Study, Visit } from './study.ts';
import { ELEMENT_NAMES, flitName, setupLines } from './text.ts';

export const REPORT_TITLE = 'Process variation: report';

/** The yield is also given for these multiples of the period. */
const MARGINS = [1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3];

export interface Yield {
  readonly period: number;
  readonly sampled: number;
  readonly expected: number;
}

export function yieldsOf({ period, seed, runs: [, { designs }] }: Study, chips: number): Yield[] {
  const periods = MARGINS.map((margin) => margin * period);
  return sampledYields(designs, periods, seed, chips).map((sampled, index) => ({
    period: periods[index],
    sampled,
    expected: expectedYield(designs, periods[index]),
  }));
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function time(value: number): string {
  return value.toFixed(3);
}

export function summaryLines(
  { packets, period, runs }: Study,
  [own]: readonly Yield[],
  chips: number,
): string[] {
  const delays = runs[1].delays.flat();
  const slow = delays.filter((delay) => cyclesOf(delay, period) > 1).length;
  const latency = ({ mode, latencies }: Run): string[] => [
    `Latency, ${mode}`,
    `${figure(latencies.reduce((a, b) => a + b) / latencies.length)} cycles mean, ${figure(latencies.reduce((a, b) => Math.max(a, b)))} at most`,
  ];
  return aligned([
    ['Traffic', `${counted(packets.length, 'packet')}, ${counted(runs[0].journeys.flat().length, 'flit')}`],
    ...runs.map(latency),
    ['Slow elements', `${slow} of ${delays.length} miss the clock edge under PVS`],
    [
      'Timing yield',
      `${percent(own.sampled)} of ${counted(chips, 'chip')} (closed form: ${percent(own.expected)})`,
    ],
  ]);
}

export function reportOf(study: Study, yields: readonly Yield[], chips: number): string {
  const [nominal, varied] = study.runs;
  const sections = [
    [REPORT_TITLE, ...setupLines(study)],
    summaryLines(study, yields, chips),
    [
      'Elements',
      'One that misses the clock edge holds each flit for a further cycle.',
      ...elementTable(study),
    ],
    [
      'Timing yield',
      'The share of chips, one for each seed, on which no element misses the clock edge.',
      ...aligned([
        ['period', 'sampled', 'closed form'],
        ...yields.map((it) => [time(it.period), percent(it.sampled), percent(it.expected)]),
      ]),
    ],
    [
      'Packets',
      "Latency is in cycles, from the packet's cycle to the delivery of its tail.",
      ...aligned([
        ['packet', 'cycle', 'from', 'to', 'PVA latency', 'PVS latency'],
        ...study.packets.map(({ src, dst, flits }, packet) => [
          packet,
          flits[0].cycle,
          `PE${src}`,
          `PE${dst}`,
          nominal.latencies[packet],
          varied.latencies[packet],
        ]),
      ]),
    ],
    [
      'Links',
      ...aligned([
        ['link', 'PVA flits', 'PVS flits'],
        ...nominal.links.map(({ name, flits }, link) => [name, flits, varied.links[link].flits]),
      ]),
    ],
    [
      'Flits',
      "Times are in delay units. A flit arrives at an element on a clock edge, and is through after the element's delay.",
      'Early and late compare when it is through under PVS and under PVA.',
      ...flitTable(study),
    ],
  ];
  return `${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function elementTable({ period, runs: [nominal, varied] }: Study): string[] {
  const rows = varied.delays.flatMap((delays, router) =>
    delays.map((delay, element) => [
      `R${router}`,
      ELEMENT_NAMES[element],
      time(nominal.delays[router][element]),
      time(delay),
      time(period - delay),
      cyclesOf(delay, period) > 1 ? 'misses edge' : 'fits',
    ]),
  );
  return aligned([['router', 'element', 'nominal', 'drawn', 'slack', 'under PVS'], ...rows]);
}

function flitTable({ period, runs: [nominal, varied] }: Study): string[] {
  const timing = ({ delays }: Run, { cycle, router, element }: Visit): [arrives: number, delay: number] => [
    cycle * period,
    delays[router][element],
  ];
  // Both runs route alike, so a flit's visits pair up.
  const rows = nominal.journeys.flatMap((flits, packet) =>
    flits.flatMap(({ visits }, index) =>
      visits.map((visit, step) => {
        const [planned, plannedDelay] = timing(nominal, visit);
        const [actual, delay] = timing(varied, varied.journeys[packet][index].visits[step]);
        const lag = actual - planned + (delay - plannedDelay);
        const verdict = lag === 0 ? 'on time' : lag < 0 ? 'early' : 'late';
        return [
          packet,
          flitName(index, flits.length),
          `R${visit.router}`,
          ELEMENT_NAMES[visit.element],
          ...[planned, planned + plannedDelay, actual, actual + delay].map(time),
          cyclesOf(delay, period) > 1 ? `${verdict}, misses edge` : verdict,
        ];
      }),
    ),
  );
  const times = ['PVA', 'PVS'].flatMap((mode) => [`${mode} arrives`, `${mode} through`]);
  return aligned([['packet', 'flit', 'router', 'element', ...times, 'under PVS'], ...rows]);
}
