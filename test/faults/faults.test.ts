import assert from 'node:assert/strict';
import fc from 'fast-check';
import { faultFlip, faultRepair, faultStrike } from '../../simulator/fault/fault.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { packetScore } from '../../simulator/kernel/scoreboard.ts';
import { DEADLOCK, Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, forTexts, int, networks, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const line = 'topology mesh { size = 4x1 }\n';
const fates = (text) =>
  Object.fromEntries(Object.entries(resultOf(text).scoreboard).filter(([, count]) => count > 0));

describe('an outage', () => {
  for (const router of ['virtual_channel', 'wormhole']) {
    it(`delays a packet in a ${router} router until the repair, and loses nothing`, () => {
      const latency = (duration) =>
        deliveriesOf(`${line}router ${router}\nsend 0 -> 3\nfault link 1 -> 2 { duration = ${duration} }`)[0]
          .latency;
      assert.equal(latency(170) - latency(100), 70);
    });

    it(`strands, and never deadlocks, what waits behind a ${router} router that failed for good`, () => {
      const text = `${line}router ${router}\nsend 0 -> 3 { packet = 30 }\nsend 0 -> 1 { cycle = 1 }\nsend 1 -> 0\nfault router at 2`;
      const { verdict, stranded, cycles } = resultOf(text);
      assert.deepEqual([verdict, stranded, fates(text)], ['stranded', 2, { intact: 1, stranded: 2 }]);
      assert.ok(cycles <= 128);
    });
  }

  it('strands what waits for a packet that it has cut in two', () => {
    const text = `${line}router wormhole\nsend 0 -> 3 { packet = 99 }\nsend 2 -> 3 { cycle = 20 }\nfault link 0 -> 1 { cycle = 10 }`;
    assert.deepEqual(fates(text), { stranded: 2 });
  });

  it('has each packet that it strands listed, where that lies, and is not blamed for a deadlock', () => {
    const simulation = simulationOf(`${line}send 0 -> 3\nfault link 1 -> 2`);
    const scores = record(simulation, packetScore);
    assert.equal(simulation.result().success, true);
    assert.deepEqual(
      scores.map(({ packet, router }) => [packet.id, router]),
      [[0, 1]],
    );
    assert.deepEqual(fates(`${DEADLOCK}fault link 1 -> 0`), {});
  });

  it('of a port stops both directions, and of a link only the one named', () => {
    const sends = `${line}send 0 -> 3\nsend 3 -> 0\n`;
    assert.deepEqual(fates(`${sends}fault port at 1 { port = east }`), { stranded: 2 });
    assert.deepEqual(fates(`${sends}fault link 1 -> 2`), { intact: 1, stranded: 1 });
  });

  it('is avoided by an adaptive routing that has another way', () => {
    const text =
      'topology mesh { size = 2x2 }\nrouting west_first { selection = random }\nflow 0 -> 3 { rate = 0.2 flits/cycle }\nfault link 0 -> 1';
    assert.equal(resultOf(text).verdict, 'completed');
  });

  it('is the verdict under steady traffic too', () => {
    assert.equal(
      resultOf(`${line}traffic uniform { rate = 0.1 flits/cycle }\nfault link 1 -> 2 { cycle = 3000 }`)
        .verdict,
      'stranded',
    );
  });

  it('comes and goes at its rate, and leaves the traffic as it was', () => {
    const text = `${line}traffic uniform { rate = 0.02 flits/cycle }\nrun { warmup = 0; measure = 100000; drain = 0 }\n`;
    const simulation = simulationOf(`${text}fault link { chance = 1%; duration = 11 }`);
    const [strikes, repairs] = [faultStrike, faultRepair].map((type) => record(simulation, type));
    assert.equal(simulation.result().packets.created, resultOf(text).packets.created);
    // Six links, each with a mean of 99 cycles up and 11 down.
    assert.ok(Math.abs(strikes.length / ((6 * 100000) / 110) - 1) < 0.04);
    assert.ok(strikes.length - repairs.length <= 6);
  });

  it('strikes `count` different places', () => {
    const simulation = simulationOf('topology mesh { size = 4x4 }\nfault router { count = 5 }');
    const strikes = record(simulation, faultStrike);
    simulation.result();
    assert.deepEqual([strikes.length, new Set(strikes.map(({ router }) => router)).size], [5, 5]);
  });
});

describe('a bit flip', () => {
  it('corrupts the packet whose data it hits, unless another undoes it', () => {
    const flip = (link) => `fault bit_flip ${link} { flit = 2; bit = 40; burst = 3 }\n`;
    assert.deepEqual(fates(`${line}send 0 -> 3\nsend 0 -> 3\n${flip('0 -> 1')}`), {
      intact: 1,
      corrupted: 1,
    });
    assert.deepEqual(fates(`${line}send 0 -> 3\n${flip('0 -> 1')}${flip('2 -> 3')}`), { intact: 1 });
  });

  it('sends a packet to the node that its damaged head names', () => {
    const simulation = simulationOf(`${line}send 0 -> 3\nfault bit_flip 0 -> 1 { flit = 0; bit = 0 }`);
    const drops = record(simulation, CoreEvents.packetDrop);
    const { scoreboard, packets } = simulation.result();
    assert.deepEqual([scoreboard.misdelivered, packets.delivered, drops[0].router], [1, 0, 2]);
  });

  it('is told by `why`, with what became of the packet', () => {
    const why = (bit) => {
      const session = new Session(`${line}send 0 -> 3\nfault bit_flip 0 -> 1 { flit = 0; bit = ${bit} }`);
      session.do('continue');
      return session.say('why 0');
    };
    assert.match(
      why(0),
      /left for the wrong node at router \(2,0\).*\nIn cycle 7, at router \(1,0\): a fault inverts/,
    );
    assert.match(why(40), /was delivered[^]*scoreboard has it as corrupted/);
  });

  it('can name the site `buffer` in a file with a param of that name', () =>
    assert.deepEqual(
      fates(
        `param buffer = 6 flits\n${line}router { depth = buffer }\nsend 0 -> 3\nfault bit_flip { site = buffer; bit = 9 }`,
      ),
      { corrupted: 1 },
    ));

  it('finds a flit that lies in a buffer', () => {
    const simulation = simulationOf(
      `${line}send 0 -> 3\nfault bit_flip at 1 { site = buffer; cycle = 9; flit = 1 }`,
    );
    const flips = record(simulation, faultFlip);
    assert.equal(simulation.result().scoreboard.corrupted, 1);
    assert.deepEqual(
      flips.map(({ cycle, router }) => [cycle, router]),
      [[9, 1]],
    );
  });

  it('strikes each flit at each hop with its chance', () => {
    const { scoreboard } = resultOf(
      `${line}flow 0 -> 3 { rate = 0.5 flits/cycle }\nfault bit_flip { chance = 5%; bit = 9; flit = 1 }\nrun { measure = 40000 }`,
    );
    // The same bit must be hit an odd number of times in three hops.
    const odd = (1 - 0.9 ** 3) / 2;
    assert.ok(Math.abs(scoreboard.corrupted / (scoreboard.corrupted + scoreboard.intact) - odd) < 0.015);
  });
});

describe('a fault that cannot be', () => {
  for (const [fault, code] of [
    ['bit_flip { bit = 128 }', 'out-of-range'],
    ['router 0 -> 1', 'bad-target'],
    ['port at 0 { port = west }', 'bad-target'],
    ['router { count = 5 }', 'out-of-range'],
  ]) {
    it(`is refused: ${fault}`, () =>
      assert.deepEqual(
        diagnosticsOf(`${line}fault ${fault}`).map((it) => it.code),
        [code],
      ));
  }
});

const timing = { cycle: int(0, 80), duration: int(1, 60), count: int(1, 2) };
const outage = pick('link', 'port', 'router').chain((kind) => block(`fault ${kind}`, timing, ['count']));
const flips = block('fault bit_flip', {
  site: pick('link', 'buffer'),
  chance: pick('2%'),
  burst: pick(1, '[2, 8]'),
});
const withFault = (texts, fault) => fc.tuple(texts, fault).map((parts) => `${parts.join('')}\n`);

describe('generated networks with an outage', function () {
  this.timeout(0);

  it('account for every packet, and are never called deadlocked under a fixed, safe routing', () => {
    const fixed = networks({ safe: true, finite: true }).filter((text) =>
      /routing (xy|yx|dimension_order|up_down)/.test(text),
    );
    forTexts(withFault(fixed, outage), 40, (text) => {
      const { verdict, packets, scoreboard } = resultOf(text);
      assert.equal(verdict, packets.inFlight === 0 ? 'completed' : 'stranded');
      assert.deepEqual([scoreboard.intact, scoreboard.stranded], [packets.delivered, packets.inFlight]);
    });
  });
});

sharedProperties('networks with faults', withFault(networks(), fc.oneof(outage, flips)), {
  credits: false,
  intact: false,
  runs: 12,
});
