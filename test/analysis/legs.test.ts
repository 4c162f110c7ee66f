import assert from 'node:assert/strict';
import { By } from '../../simulator/analysis/inflow.ts';
import { examine } from '../../simulator/analysis/index.ts';
import { finish } from '../../simulator/analysis/work.ts';
import { wiringOf } from '../../simulator/kernel/wiring.ts';
import { modelOf } from '../support/model.ts';

/** Without `legs`, every start of every pair is followed to its end. */
function followedWhole({ routing, ...rest }) {
  const whole = { ...routing, legs: undefined, route: (query, options) => routing.route(query, options) };
  return finish(examine({ ...rest, routing: whole } as never));
}

function dependenciesOf(model, { survey }, by) {
  const found = new Set();
  for (let channel = 0; channel < wiringOf(model).channels; channel++)
    survey.dependencies.from(channel, by, (...wanted) => found.add(`${channel} ${wanted}`));
  return found;
}

const TOPOLOGIES = [
  'mesh { size = 7x4 }',
  'torus { size = 4x7 }',
  'torus { size = 3x3x3 }\nnetwork { subnets = 2 }',
  'concentrated_mesh { size = 4x2 }',
];
const ROUTINGS = [
  'romm',
  'valiant',
  'valiant { early_arrival = eject }',
  'valiant { early_arrival = pass_any_vc }',
  'ugal { via = differing_dimensions }',
];
const TRAFFIC = `traffic hotspot at 0..9 { hotspots = 11; share = 0.5; rate = 0.1 flits/cycle }
flow 20 -> 3 { rate = 0.2 flits/cycle; packet = 2; reply = 3 }`;

describe('routes in two legs, followed leg by leg', () => {
  for (const routing of ROUTINGS) {
    it(`give the loads and verdict of whole routes, and all their dependencies: ${routing}`, () => {
      for (const topology of TOPOLOGIES) {
        const model = modelOf(`router { vcs = 8 }\ntopology ${topology}\nrouting ${routing}\n${TRAFFIC}`);
        const [split, whole] = [finish(examine(model)), followedWhole(model)];
        assert.equal(split.deadlock.safe, whole.deadlock.safe, topology);
        for (const column of ['packets', 'flits']) {
          whole.survey.flows[column].forEach((expected, channel) =>
            assert.ok(Math.abs(split.survey.flows[column][channel] - expected) < 1e-12, topology),
          );
        }
        for (const by of [By.SomePair, By.TheTraffic]) {
          const found = dependenciesOf(model, split, by);
          const missed = [...dependenciesOf(model, whole, by)].filter((it) => !found.has(it));
          assert.deepEqual(missed, [], topology);
        }
      }
    });
  }
});
