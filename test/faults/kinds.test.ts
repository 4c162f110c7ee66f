import assert from 'node:assert/strict';
import { routerParts } from '../../simulator/router/index.ts';
import { diagnosticsOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';

/** For the kinds that do not fit a mesh. */
const homes = {
  slotted: 'topology ring { size = 8 }\nrouter slotted\nrouting shortest',
  bundled: 'topology fat_tree { radix = 2; levels = 3 }\nrouter bundled',
  token_radio: 'topology wireless_mesh { size = 4x4; hubs = [[(0,0)], [(3,3)]] }',
};
const traffic = 'traffic uniform { rate = 0.02 flits/cycle; stop = 1000 }\n';

for (const { variant } of routerParts) {
  describe(`faults among ${variant} routers`, () => {
    const network = `${homes[variant] ?? `topology mesh { size = 3x3 }\nrouter ${variant}`}\n${traffic}`;
    const run = (fault) => {
      const { verdict, packets, scoreboard, cycles } = resultOf(network + fault);
      assert.equal(
        Object.values(scoreboard).reduce((a, b) => a + b),
        packets.created,
      );
      return { verdict, packets, scoreboard, cycles };
    };

    it('corrupt data on links and in buffers', () => {
      for (const site of ['link', 'buffer'])
        assert.ok(
          run(`fault bit_flip { site = ${site}; chance = 5%; bit = 7 }`).scoreboard.corrupted > 0,
          site,
        );
    });

    if (variant === 'slotted') {
      return it('cannot take a link down, and say why', () =>
        assert.match(diagnosticsOf(`${network}fault link`)[0].message, /Slots never stall/));
    }

    it('lose nothing to an outage that ends, and strand what one that lasts holds up', () => {
      const brief = run('fault router at 8 { cycle = 100; duration = 30 }');
      assert.deepEqual([brief.verdict, brief.scoreboard.intact], ['completed', brief.packets.created]);
      const { verdict, packets, scoreboard, cycles } = run('fault router at 8 { cycle = 100 }');
      assert.deepEqual([verdict, scoreboard.stranded], ['stranded', packets.inFlight]);
      assert.ok(cycles <= 2048);
    });
  });
}

describe('faults on a multicast packet', () => {
  const fates = (fault) => {
    const { scoreboard } = resultOf(`topology mesh { size = 4x1 }\nrouter multicast
      traffic all_to_all at 0 { values = 3 }\n${fault}`);
    return Object.fromEntries(Object.entries(scoreboard).filter(([, count]) => count > 0));
  };

  it('are scored for each destination beyond them', () => {
    assert.deepEqual(fates('fault bit_flip 1 -> 2 { bit = 40 }'), { intact: 7, corrupted: 2 });
    assert.deepEqual(fates('fault link 1 -> 2 { duration = 50 }'), { intact: 9 });
    assert.deepEqual(fates('fault link 2 -> 3'), { intact: 6, stranded: 3 });
    assert.deepEqual(fates('fault port at 0 { port = local }'), { stranded: 9 });
  });
});
