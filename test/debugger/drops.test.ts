import assert from 'node:assert/strict';
import { Adapter, write } from './client.ts';

// The second packet's head arrives in cycle 8, while four flits of the first are still in the FIFO.
const TIGHT = `topology mesh { size = 2x1 }
router crosspoint { depth = 8 flits }
send 0 -> 1 { packet = 6 }
send 0 -> 1 { packet = 6; cycle = 6 }
`;

describe('a dropped packet in the debugger', () => {
  let adapter;
  beforeEach(async () => {
    adapter = new Adapter();
    await adapter.begin(write('tight.noc', TIGHT), { stopOnEntry: true });
  });
  afterEach(() => adapter.close());

  it('stops under the `drop` filter, and is explained', async () => {
    await adapter.ask('setExceptionBreakpoints', { filters: ['drop'] });
    assert.equal((await adapter.move('continue')).reason, 'exception');
    assert.equal((await adapter.ask('exceptionInfo', { threadId: 1 })).exceptionId, 'drop');
    assert.equal(await adapter.value('cycle'), '13');
    assert.equal(await adapter.value('router(0).in.local.discards.east'), '1');
    assert.match(await adapter.value('why 1'), /was dropped at router \(0,0\) in cycle 13/);
    await adapter.move('stepBack');
    assert.equal(await adapter.value('stats.dropped'), '0');
  });

  it('does not stop without the filter', async () => {
    assert.equal((await adapter.move('continue')).reason, 'end');
  });
});
