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
    const home = `${homes[variant] ?? `topology mesh { size = 3x3 }\nrouter ${variant}`}\n`;
    const network = home + traffic;
    const run = (fault, rest = network) => {
      const { verdict, packets, scoreboard, cycles } = resultOf(rest + fault);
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

    // Here two neighbours would each wait for the other's one datapath, which is a true deadlock.
    if (variant === 'single_datapath') return;
    it('strand what waits for an output that a packet holds which they have cut in two', () => {
      const busy = 'traffic uniform { rate = 0.2 flits/cycle; stop = 150 }\n';
      const { verdict } = run(
        `${busy}run { seed = 3; warmup = 0; measure = 150 }\nfault router { count = 1; cycle = 60 }`,
        home,
      );
      assert.equal(verdict, 'stranded');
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
