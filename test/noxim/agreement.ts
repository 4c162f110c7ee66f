// Noxim's measured figures beside ours. Run as a program, it prints the table of docs/noxim.md.
import { fileURLToPath } from 'node:url';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { importOf } from '../booksim/imported.ts';
import { translate } from '../../cli/import/noxim/translate.ts';
import { modelOf } from '../support/model.ts';
import { EXAMPLE } from './imported.ts';

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const NODES = 16;

function runs(overrides) {
  const { text } = importOf(EXAMPLE, overrides, undefined, translate);
  return [1, 2, 3].map((seed) => new Simulation(modelOf(text, { seed })).result());
}

/** Noxim 4c8e72d, means of seeds 1 to 3. A row is what was measured, Noxim's figure, and ours. */
export function tableRows() {
  const results = runs([]);
  const ours = (figure) => mean(results.map(figure));
  const flows = [
    ['0 to 15', 16.1, 0.0811],
    ['0 to 5', 7.16, 0.0413],
    ['3 to 12 (bursty)', 19.62, 0.1617],
    ['6 to 7', 4.32, 0.0418],
    ['1 to 11 (on half the time)', 13.54, 0.0781],
  ];
  return [
    ['Table: mean delay', mean([14.608, 15.049, 14.992]), ours((it) => it.latency.head.mean)],
    ['Table: largest delay', mean([55, 78, 84]), ours((it) => it.latency.head.max)],
    ['Table: flits/cycle', mean([0.3937, 0.4115, 0.4066]), ours((it) => it.throughput.accepted * NODES)],
    ...flows.flatMap(([name, delay, flits], flow) => [
      [`Flow ${name}: delay`, delay, ours((it) => it.traffic[flow].latency.head.mean)],
      [`Flow ${name}: flits/cycle`, flits, ours((it) => it.traffic[flow].throughput.accepted * NODES)],
    ]),
  ];
}

export function uniformRows() {
  const measured = [
    [0.005, 7.73, 0.0197],
    [0.025, 10.16, 0.1002],
    [0.04, 13.22, 0.1582],
    [0.25, null, 0.2884],
  ];
  return measured.flatMap(([rate, delay, flits]) => {
    const results = runs([
      'traffic_distribution=TRAFFIC_RANDOM',
      'simulation_time=11000',
      `packet_injection_rate=${rate}`,
      `probability_of_retransmission=${rate}`,
    ]);
    const name = `Uniform at ${rate}`;
    return [
      ...(delay ? [[`${name}: delay`, delay, mean(results.map((it) => it.latency.head.mean))]] : []),
      [`${name}: flits/node/cycle`, flits, mean(results.map((it) => it.throughput.accepted))],
    ];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log('| Figure | Noxim | Flitscope | Difference |\n| --- | --: | --: | --: |');
  for (const [name, theirs, ours] of [...tableRows(), ...uniformRows()]) {
    const figures = [theirs, ours].map((it) => Number(it.toPrecision(4)));
    console.log(`| ${name} | ${figures.join(' | ')} | ${(100 * (ours / theirs - 1)).toFixed(1)}% |`);
  }
}
