// The analyses against the simulation, on generated networks.
import assert from 'node:assert/strict';
import { examine } from '../../simulator/analysis/index.ts';
import { finish } from '../../simulator/analysis/work.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { compilationOf } from '../support/model.ts';
import { forNetworks } from '../support/networks.ts';
import { resultOf } from '../support/simulate.ts';
import { assertEqualish, findingsOf } from './support.ts';

const withoutTraffic = (text) => text.replace(/^(send|flow|traffic|run)\b.*\n/gm, '');
const withoutRouting = (text) => text.replace(/^routing\b.*\n/gm, '');
const flood = (more = '') => `traffic uniform { rate = 0.9 flits/cycle; packet = 2..12; ${more} }\n`;

/** Each takes away something that freedom from deadlock may rest on. Some fit only a few networks. */
const WEAKENINGS = [
  (text) => text + flood(),
  (text) => text + flood('vcs = 0..1') + flood('vcs = 1..2'),
  (text) => `${withoutRouting(text)}routing shortest\n${flood()}`,
  (text) => `${withoutRouting(text)}routing minimal_adaptive { exclusive_vcs = false }\n${flood()}`,
  (text) => `${withoutRouting(text)}routing valiant { share_middle_vc = true }\n${flood()}`,
];

export function describeProperties(scale) {
  describe('the analyses of generated networks', () => {
    it('call every textbook-safe network safe, with all its routes arriving', () => {
      forNetworks({ safe: true }, 25 * scale, (text) => {
        const { deadlock, badRoutes } = findingsOf(text);
        assert.deepEqual([deadlock.safe, badRoutes], [true, []]);
      });
    });

    it('call no network safe that deadlocks under a flood', () => {
      const seen = { safe: 0, deadlocked: 0 };
      for (const safe of [true, false])
        forNetworks({ safe }, 4 * scale, (text) => {
          for (const weaken of WEAKENINGS) {
            const weakened = `${weaken(withoutTraffic(text))}run { warmup = 0; measure = 400; drain = 0 }`;
            const { model } = compilationOf(weakened);
            if (!model) continue;
            const verdict = finish(examine(model)).deadlock;
            const deadlocked = new Simulation(model).result().verdict === 'deadlocked';
            assert.ok(!deadlocked || verdict.used, weakened);
            seen.safe += Number(verdict.safe);
            seen.deadlocked += Number(deadlocked);
          }
        });
      assert.ok(seen.safe > 0 && seen.deadlocked > 0, JSON.stringify(seen));
    });

    it('give a bound that the sources cannot all exceed', () => {
      const [warmup, measure, excess] = [300, 2000, 1.25];
      let turn = 0;
      forNetworks({ safe: true }, 5 * scale, (text) => {
        const pattern = ['uniform {', 'hotspot { hotspots = 1; share = 0.5;', 'uniform { exclude = 0..1;'][
          turn++ % 3
        ];
        const at = (rate) =>
          `${withoutTraffic(text)}traffic ${pattern} rate = ${rate.toFixed(9)} flits/cycle }\n`;
        const { bound } = findingsOf(at(0.1)).load;
        const { throughput } = resultOf(
          `${at(bound * excess)}run { warmup = ${warmup}; measure = ${measure}; drain = 0 }`,
        );
        // Had every source been served, the two would be equal. The bottleneck alone turns a fifth of its share away.
        assert.ok(
          throughput.accepted < 0.97 * throughput.offered,
          `${at(bound * excess)}${JSON.stringify(throughput)}`,
        );
      });
    });

    it('give the latency of a lone packet, wherever they call it exact', () => {
      let exact = 0;
      forNetworks({ finite: true }, 40 * scale, (text) => {
        const lone = withoutTraffic(text) + /^send.*/m.exec(text)[0];
        const { zeroLoad } = findingsOf(lone);
        const { latency, hops } = resultOf(lone);
        // One packet shows the mean only where its route is not left to chance.
        const byChance = /valiant/.test(text) || (/ at 1\.\.2/.test(text) && !/routing [xy]{2} /.test(text));
        if (!zeroLoad.exact || byChance) return;
        exact++;
        assertEqualish(zeroLoad.latency, latency.packet.mean, lone);
        assertEqualish(zeroLoad.hops, hops, lone);
      });
      assert.ok(exact > 5 * scale);
    });
  });
}
