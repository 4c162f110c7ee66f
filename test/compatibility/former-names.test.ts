import assert from 'node:assert/strict';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';

const MESH = 'topology mesh { size = 2x2 }\n';

describe('names that release 0.1 had', () => {
  it('set what their new names set, in a file and from outside', () => {
    const latency = (body, set = {}) =>
      modelOf(`${MESH}router { depth = 16 }\nlink on_off { ${body} }`, { set }).links[0].settings
        .feedback_latency;
    assert.equal(latency('feedback = 3'), 3);
    assert.equal(latency('feedback = 3', { 'link.feedback_latency': 4 }), 4);
    assert.equal(latency('feedback_latency = 3', { 'link.feedback': 4 }), 4);
    assert.equal(
      resultOf(`${MESH}task 0 -> 1 { actions = (9, write); period = 5 }`).metrics.deadlines_missed,
      1,
    );
  });

  it('count as the same setting', () => {
    const found = diagnosticsOf(`${MESH}task 0 -> 1 { period = 5; deadline = 6 }`);
    assert.deepEqual(
      found.map(({ code }) => code),
      ['duplicate-setting'],
    );
  });

  it('read the fields that their new names read', () => {
    for (const [design, old, now] of [
      ['router crosspoint\nsend 0 -> 1', 'router(0).out.east.serving', 'router(0).out.east.owner'],
      ['router store_and_forward\nsend 0 -> 1', 'router(0).out.east.granted', 'router(0).out.east.owner'],
      [
        'traffic all_to_all { delivery = unicast; deadline = 90 }',
        'node(0).sources[0].budget',
        'node(0).sources[0].slack',
      ],
    ]) {
      const { probes } = resultOf(
        `${MESH}${design}\nprobe same = cycle when ${old} != null && ${old} == ${now}`,
      );
      assert.ok(probes.same > 0, old);
    }
  });
});
