import assert from 'node:assert/strict';
import { peakTrafficOf } from '../../cli/peak-power/index.ts';
import {
  baseline,
  contending,
  generate,
  randomPermutations,
  rarity,
  runWith,
} from '../../reproduce/peak-power-traffic.ts';
import { runSample, within } from '../../reproduce/study.ts';
import { workspace } from '../cli/noc.ts';
import { modelOf } from '../support/model.ts';

describe('peak-power traffic, against the published results', () => {
  it('has an optimum of 352 on an 8x8 mesh, where each link weighs 1', async () => {
    const model = modelOf('topology mesh { size = 8x8 }\nmeter { link = 1 pJ; node_link = 1 pJ }');
    const { power, optimal } = await peakTrafficOf(model, { pairs: 'all', packet: 5, timeLimit: 60 });
    assert.deepEqual([power, optimal], [352, true]);
  });

  it('fills every link in every cycle, and draws more than every baseline', async () => {
    const peak = runWith('mesh', `${(await generate('mesh')).text}never flit.stall`);
    assert.equal(peak.verdict, 'completed');
    assert.ok(peak.links.every(({ utilization }) => utilization === 1));
    const others = ['uniform', 'bit_complement'].flatMap((pattern) =>
      ['random', 'alternating'].map((data) => baseline('mesh', pattern, data)),
    );
    for (const { energy } of [...others, await contending('mesh'), ...randomPermutations()])
      assert.ok(peak.energy.total > energy.total);
    assert.ok(peak.metrics.link_activity >= 3 * others[0].metrics.link_activity);
  });

  it('draws what the program found across three clock domains, where no flit waits for another', async () => {
    const { text, power, optimal } = await generate('domains');
    const { verdict, energy } = runWith('domains', `${text}never flit.stall when event.reason != credit`);
    assert.deepEqual([optimal, verdict], [true, 'completed']);
    assert.ok(within(energy.perCycle, power, 0.001));
  });

  it('is rare among the permutations of a 3x3 mesh', () => {
    assert.deepEqual(rarity(), { all: 133_496, full: 648 });
  });

  it('meets what its samples expect', () => {
    for (const name of ['peak', 'baseline'])
      assert.deepEqual(runSample(`peak-power-traffic/${name}.noc`).failures, []);
  });

  it('is printed by the command as .noc that runs', () => {
    const here = workspace({
      'ring.noc':
        'topology hierarchical_ring { size = 4x3 }\nrouter { depth = 5; route_delay = 0; speculative = true }\nmeter toggles\n',
      'peak.noc':
        'include "ring.noc"\ninclude "flows.noc"\nrun { measure = 200 }\nexpect metrics.buffer_activity == 1\n',
    });
    const { status, stdout, stderr } = here.noc('peak-power ring.noc');
    assert.equal(status, 0);
    assert.match(stderr, /^Proven optimal/m);
    here.write('flows.noc', stdout);
    assert.equal(here.noc('run peak.noc').status, 0);
    assert.equal(here.noc('peak-power ring.noc --pairs traffic').status, 2);
  });
});
