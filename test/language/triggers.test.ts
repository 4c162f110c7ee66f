import assert from 'node:assert/strict';
import {
  compileExpression,
  compileTrigger,
  completeExpectation,
  completeTrigger,
  withCondition,
} from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { compilationOf, modelOf } from '../support/model.ts';

/** One packet of 4 flits through 4 routers: 5 * 4 + 4 + 1 = 25 cycles. */
const LONE = 'topology mesh { size = 4x3 }\nrouting xy\nsend (0,0) -> (2,1) { packet = 4 }\n';

function finish(simulation) {
  for (let steps = 0; steps < 1000 && !simulation.finished; steps++) simulation.step();
  return simulation.result();
}

describe('triggers and expectations', () => {
  const compilation = compilationOf(LONE);
  function hits({ value, error }) {
    assert.equal(error, undefined);
    const simulation = new Simulation(compilation.model);
    let count = 0;
    simulation.watch(value, () => void count++);
    finish(simulation);
    return count;
  }

  for (const [text, expected] of Object.entries({
    'flit.arrive': 16,
    'flit.arrive at (1..3, 0) when flit.head': 2,
    'flit.arrive when port == west && router.x == packet.dst.x': 4,
    'flit.arrive when router == packet.dst && cycle == 17': 1,
    'flit.arrive when router == (flit.head ? packet.src : 99 + cycle)': 1,
    'flit.depart at (0,0) <-> (1,0)': 4,
    'flit.route when event.output in [south, local]': 2,
    'flit.arrive when packet.latency >= 0': 0,
    'packet.deliver when packet.latency == 5 * (packet.hops + 1) + packet.size + 1': 1,
    'cycle when cycle == 7 && router(1,0).in.west.vc[0].occupancy == 1': 1,
    'cycle when router(cycle * 0).in.west.occupancy >= 0': 0,
  })) {
    it(`${text} hits ${expected} times`, () =>
      assert.equal(hits(compileTrigger(text, compilation)), expected));
  }

  it('finds a router among the nodes that it has, whatever their ids', () => {
    // Node 15 is on router 3 and node 2 on router 1, so the packet passes routers 3 and 1 and no other.
    const { probes } = finish(
      new Simulation(
        modelOf(`topology concentrated_mesh { size = 2x2; concentration = 2x2 }
          send 15 -> 2 { packet = 1 }
          probe ends = flit.arrive when router in [packet.src, packet.dst]
          probe mixed = flit.arrive when router in [packet.src, (1,0)]
          probe last = flit.arrive when router in packet.dst
          probe first = flit.arrive when packet.src in [router]`),
      ),
    );
    assert.deepEqual({ ...probes }, { ends: 2, mixed: 2, last: 1, first: 1 });
  });

  it('takes a percentage as its fraction in a power or a root, and each argument in its own unit', () => {
    const values = ['pow(80%, 2)', 'sqrt(25%)', 'pow(16, 50%)', 'pow(4 bytes, 2)', 'round(33.3%)'].map(
      (text) => compileExpression(text, compilation).value.evaluate(undefined),
    );
    assert.deepEqual(values, [0.64, 0.5, 4, 16, 0.33]);
  });

  it('gives the unit after a range to both of its ends', () => {
    // 4 flits of 128 bits reach 12 nodes in 26 cycles of 1 ns: 1.64 Gbit/s for each.
    const model = modelOf(`${LONE}network { clock = 1 GHz; flit = 128 bits }
      expect throughput.accepted in 1..2 Gbit/s
      expect !(8 bytes in 16..64 bytes)
      expect 2 ns in 1..3 ns`);
    const result = finish(new Simulation(model));
    assert.deepEqual(
      model.expectations.map((it) => it.holds(result)),
      [true, true, true],
    );
  });

  it('adds a condition to that of a trigger', () => {
    const { value } = compileTrigger('flit.arrive when flit.head || flit.tail', compilation);
    const narrowed = withCondition(value, 'router == 1', compilation);
    assert.equal(hits(narrowed), 2);
    assert.equal(hits(compileTrigger(narrowed.value.text, compilation)), 2);
  });

  it('gives the reason and the place for a bad expression', () => {
    const { error } = compileExpression('1 + packet.sise', compilation);
    assert.deepEqual([error.code, error.place.column], ['unknown-field', 12]);
    assert.match(
      compileTrigger('cycle when flit.head', compilation).error.message,
      /`cycle` event has no `flit`/,
    );
  });

  it('shows a comparison with null as false', () => {
    const scope = { simulation: new Simulation(compilation.model), event: undefined };
    const values = ['packet.age', 'packet.age > 1', '2 + 3'].map((text) =>
      compileExpression(text, compilation).value.evaluate(scope),
    );
    assert.deepEqual(values, [null, false, 5]);
  });

  it('says what a failed expectation found', () => {
    const model = modelOf(
      `${LONE}expect latency.packet.mean < 25 cycles && hops == 3\nexpect latency.packet.max == 25 ns`,
    );
    const result = finish(new Simulation(model));
    assert.deepEqual(
      model.expectations.map((it) => it.holds(result)),
      [false, true],
    );
    assert.equal(model.expectations[0].found(result), 'latency.packet.mean is 25, hops is 3');
  });

  it('fails an expectation on null, negated or not', () => {
    const model = modelOf('topology mesh { size = 2x2 }\nexpect hops < 1\nexpect !(hops < 1)');
    const result = finish(new Simulation(model));
    assert.deepEqual(
      model.expectations.map((it) => it.holds(result)),
      [false, false],
    );
  });

  it('takes only a verdict that is asked for as a success', () => {
    const { expectations } = modelOf(`${LONE}expect verdict == deadlocked\nexpect verdict != saturated`);
    assert.deepEqual(
      expectations.map((it) => it.namesVerdict),
      [true, false],
    );
  });

  for (const [complete, text, start, label] of [
    [completeTrigger, 'flit.a', 0, 'flit.arrive'],
    [completeTrigger, 'flit.arrive ', 12, 'at'],
    [completeTrigger, 'flit.arrive at (1,0) wh', 21, 'when'],
    [completeTrigger, 'flit.arrive when ', 17, 'packet'],
    [completeTrigger, 'flit.stall when event.reason == ', 32, 'credit'],
    [completeTrigger, 'cycle when router(1,0).in.', 26, 'west'],
    [completeExpectation, 'latency.packet.', 15, 'p99'],
  ]) {
    it(`offers ${label} after "${text}"`, () => {
      const found = complete(text, compilation);
      assert.deepEqual([found.start, found.items.some((item) => item.label === label)], [start, true]);
    });
  }
});
