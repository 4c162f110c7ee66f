import assert from 'node:assert/strict';
import { resultOf } from '../support/simulate.ts';
import { Adapter, write } from './client.ts';

const LINE = 'topology mesh { size = 4x1 }\nsend 0 -> 3\n';

describe('a fault added while debugging', () => {
  let adapter;
  const say = async (expression) => (await adapter.ask('evaluate', { expression, context: 'repl' })).result;
  beforeEach(async () => {
    adapter = new Adapter();
    await adapter.begin(write('line.noc', LINE), { stopOnEntry: true });
    await say('goto 5');
  });
  afterEach(() => adapter.close());

  it('strikes in the next cycle, stays when time is replayed, and can be copied', async () => {
    await say('fault link 1 -> 2 { duration = 40 }');
    assert.equal(await adapter.value('cycle'), '5');
    for (const cycle of [30, 2, 30]) await say(`goto ${cycle}`);
    assert.match(await say('why 0'), /the repair of link \(1,0\) -> \(2,0\)/);
    const line = await say('faults');
    assert.equal(line, 'fault link 1 -> 2 { cycle = 6; duration = 40 }');
    await adapter.move('continue');
    // The head would have had its VC in cycle 8, and gets it on the repair in cycle 46.
    assert.equal(await adapter.value('stats.latency.packet.max'), String(25 + 46 - 8));
    assert.equal(resultOf(LINE + line).latency.packet.max, 25 + 46 - 8);
  });

  it("comes from the view's menu too, and stops under the `fault` filter", async () => {
    await adapter.ask('setExceptionBreakpoints', { filters: ['fault'] });
    const { faults } = await adapter.ask('noc/triggers', { router: 2 });
    await adapter.move(
      'noc/fault',
      faults.find(({ label }) => /flip/.test(label)),
    );
    assert.equal((await adapter.move('continue')).reason, 'exception');
    assert.equal(await adapter.value('cycle'), '12');
  });

  it('is drawn in the frames of the cycles in which it acts', async () => {
    const damageAt = async (cycle) => {
      await say(`goto ${cycle}`);
      return (await adapter.ask('noc/frame', {})).damage;
    };
    await say('fault router at 3 { duration = 10 }');
    const { links, routers } = await damageAt(6);
    assert.deepEqual([links.length, routers], [2, [{ router: 3, state: 'down', text: 'down for now' }]]);
    for (const cycle of [5, 16]) assert.deepEqual(await damageAt(cycle), { links: [], routers: [] });
  });

  it('is refused with the reason where it cannot be, and changes nothing', async () => {
    await assert.rejects(say('fault link 0 -> 3'), /link/);
    await assert.rejects(say('fault link 0 -> 1 { cycle = 2 }'), /next cycle/);
    assert.deepEqual([await say('faults'), await adapter.value('cycle')], ['No fault has been added.', '5']);
  });
});
