import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, resultOf } from '../support/simulate.ts';

const fates = (text) =>
  Object.fromEntries(Object.entries(resultOf(text).scoreboard).filter(([, count]) => count > 0));
/** Wire 1 is the west input's, and wire 4 the local one's. */
const signal = (settings) => `fault signal at 1 { port = east; ${settings} }\n`;

// The head from node 0 asks router 1 for its switch in `asksAt`. A packet that node 1 creates in `rivalAt` meets it
// there: head to head in a wormhole router, and body to body where they share the output on two VCs.
for (const { kind, asksAt, rivalAt, merged } of [
  { kind: 'wormhole', asksAt: 4, rivalAt: 2, merged: { corrupted: 1, dropped: 1 } },
  { kind: 'virtual_channel', asksAt: 9, rivalAt: 5, merged: { corrupted: 2 } },
]) {
  describe(`the control lines of a ${kind} router`, () => {
    const line = `topology mesh { size = 3x1 }\nrouter ${kind} { depth = 8 }\n`;
    const lone = `${line}send 0 -> 2\n`;
    const pair = `${lone}send 1 -> 2 { cycle = ${rivalAt} }\n`;
    const cost = (fault) =>
      deliveriesOf(lone + signal(`cycle = ${asksAt}; duration = 5; ${fault}`))[0].latency -
      deliveriesOf(lone)[0].latency;

    it('cost a cycle for each that its request or grant reads low, and none on the wire of another input', () => {
      for (const name of ['request', 'grant']) {
        const costs = ['invert', 'stuck_at_0', 'stuck_at_1'].map((it) =>
          cost(`line = ${name}; bit = 1; effect = ${it}`),
        );
        assert.deepEqual(costs, [5, 5, 0]);
        assert.equal(cost(`line = ${name}; bit = 4; effect = stuck_at_0`), 0);
      }
    });

    it('waste the turn of a request that nobody made', () => {
      const fault = signal(`line = request; bit = 0; cycle = ${asksAt}; duration = 1`);
      assert.equal(deliveriesOf(lone + fault)[0].latency, deliveriesOf(lone)[0].latency + 1);
    });

    it('merge two flits on a double grant, and lose one', () => {
      assert.deepEqual(fates(pair + signal('line = grant; bit = 4; effect = stuck_at_1')), merged);
    });

    it('strand what a wire that is low for good holds up, and tell `why`', () => {
      const text = pair + signal('line = grant; bit = 1; effect = stuck_at_0');
      assert.deepEqual([fates(text), resultOf(text).cycles <= 64], [{ intact: 1, stranded: 1 }, true]);
      const session = new Session(text);
      session.say('goto 20');
      assert.match(session.say('why 0'), /output east, which has grant wire 1 stuck at 0 for good/);
      assert.equal(session.say('router(1).faults'), 'east grant wire 1 stuck at 0');
    });

    it('change nothing before a fault strikes, so one can be added while debugging', () => {
      const loaded = `topology mesh { size = 4x4 }\nrouter ${kind}\ntraffic uniform { rate = 0.4 flits/cycle; stop = 300 }\n`;
      const arrivals = (text) =>
        deliveriesOf(text)
          .map(({ id, latency }) => [id, latency])
          .sort();
      assert.deepEqual(arrivals(loaded + signal('line = grant; cycle = 9999')), arrivals(loaded));
    });

    it('leave no packet unaccounted for under load', () => {
      const { verdict, packets, scoreboard } = resultOf(`topology mesh { size = 4x1 }\nrouter ${kind}
        traffic uniform { rate = 0.5 flits/cycle; stop = 1000 }
        fault signal { line = grant; bit = 4; chance = 5%; duration = 3 }`);
      assert.deepEqual([verdict, packets.inFlight], ['completed', 0]);
      assert.ok(
        scoreboard.dropped > 0 && scoreboard.corrupted + scoreboard.misdelivered >= scoreboard.dropped / 2,
      );
    });
  });
}

describe('a fault on a control line', () => {
  it('is refused where the router has no such line, with those that it could strike', () => {
    const [kind, name] = ['router crosspoint\n', 'router wormhole\n'].map(
      (router) =>
        diagnosticsOf(`topology mesh { size = 2x2 }\n${router}fault signal { line = lock }`)[0].message,
    );
    assert.match(kind, /not modelled wire by wire.*`wormhole`.*`self_checking`/);
    assert.match(name, /Use one of `request`, `grant`/);
  });
});

sharedProperties(
  'networks with faulty allocators',
  meshesOf(
    fc.oneof(
      block('router wormhole', { channels: int(1, 2), arbiter: pick('round_robin', 'age') }),
      block('router virtual_channel', {
        vcs: int(2, 3),
        speculative: pick(true, false),
        hold_switch: pick(true, false),
        switch_delay: int(1, 2),
        input_speedup: int(1, 2),
        switch_allocator: pick('islip', 'wavefront'),
      }),
    ),
    block(
      'fault signal',
      { line: pick('request', 'grant'), bit: int(0, 4), chance: pick('5%'), duration: int(1, 6) },
      ['line', 'chance', 'duration'],
    ),
  ),
  { intact: false, runs: 6 },
);
