import assert from 'node:assert/strict';
import { resultOf, simulationOf } from '../support/simulate.ts';
import { assertProblem } from '../traffic/traffic.ts';

const steady = 'topology mesh { size = 2 }\nflow 0 -> 1 { rate = 0.1 packets/cycle; process = periodic }\n';
const overloaded =
  'topology mesh { size = 2 }\nflow 0 -> 1 { rate = 0.5 packets/cycle; process = periodic }\n';
const run = (settings) => `run { warmup = 1000; measure = 9000; sample = 1000; ${settings} }`;

describe('a run that ends when it has settled', () => {
  it('measures three samples of steady traffic', () => {
    const { window } = resultOf(steady + run('latency_tolerance = 5%; throughput_tolerance = 5%'));
    assert.deepEqual(window, { start: 1000, cycles: 3000 });
  });

  it('goes on to `measure` while the throughput moves', () => {
    const text = `topology mesh { size = 2 }
      flow 0 -> 1 { rate = 0.1 packets/cycle; stop = 1000; period = 2000 }\n`;
    assert.equal(resultOf(text + run('throughput_tolerance = 5%')).window.cycles, 9000);
  });

  it('warms up until a sample repeats the one before', () => {
    const { window } = resultOf(steady + run('warmup_throughput_tolerance = 5%'));
    assert.deepEqual(window, { start: 2000, cycles: 3000 });
  });

  it('keeps the last sample for measuring if warm-up never settles', () => {
    assert.deepEqual(resultOf(overloaded + run('warmup_latency_tolerance = 1%')).window, {
      start: 9000,
      cycles: 1000,
    });
  });

  it('finds saturation in a measurement that ends early', () => {
    for (const settings of ['latency_tolerance = 5%', 'throughput_tolerance = 5%']) {
      const { verdict, cycles } = resultOf(overloaded + run(settings));
      assert.deepEqual([verdict, cycles], ['saturated', 4000]);
    }
  });

  it('replays from a checkpoint', () => {
    const simulation = simulationOf(steady + run('warmup_latency_tolerance = 5%; throughput_tolerance = 5%'));
    simulation.runUntil(1500);
    const snapshot = simulation.save();
    const result = simulation.result();
    simulation.restore(snapshot);
    assert.deepEqual(simulation.result(), result);
  });

  it('needs whole samples', () =>
    assertProblem(`${steady}run { sample = 300 }`, 'incompatible', /whole numbers/));
});
