import assert from 'node:assert/strict';
import fc from 'fast-check';
import { State } from '../../simulator/kernel/state.ts';
import { createAllocator } from '../../simulator/router/allocation/allocators.ts';
import { Requests } from '../../simulator/router/allocation/requests.ts';

/** Gives a function from [input, output, priority] requests to the granted pairs. */
function allocator(kind, size, { arbiter = 'round_robin', iterations = 1 } = {}) {
  const made = createAllocator(
    new State(),
    { units: 1, inputs: size, outputs: size },
    kind,
    arbiter,
    iterations,
  );
  return (list) => {
    const requests = new Requests();
    requests.size = size;
    for (const [input, output, priority = 0] of list) requests.add(input, output, 0, priority, priority);
    made.allocate(0, requests);
    return Array.from(requests.granted.subarray(0, requests.grants), (i) => list[i].slice(0, 2)).sort();
  };
}

const all = (size) => Array.from({ length: size * size }, (_, i) => [Math.floor(i / size), i % size]);
const kinds = ['separable_input_first', 'separable_output_first', 'islip', 'wavefront', 'fair_wavefront'];

describe('allocators', () => {
  for (const kind of kinds) {
    it(`${kind} gives a matching, and a maximal one given enough rounds`, () => {
      const allocate = allocator(kind, 6, { iterations: 6 });
      const property = fc.property(fc.subarray(all(6), { minLength: 1 }), (requests) => {
        const grants = allocate(requests);
        const [inputs, outputs] = [0, 1].map((side) => new Set(grants.map((grant) => grant[side])));
        assert.deepEqual([inputs.size, outputs.size], [grants.length, grants.length]);
        assert.ok(requests.every(([input, output]) => inputs.has(input) || outputs.has(output)));
      });
      fc.assert(property, { seed: 1 });
    });

    it(`${kind} ${kind === 'islip' ? 'ignores' : 'honours'} priorities`, () => {
      assert.deepEqual(
        allocator(
          kind,
          2,
        )([
          [0, 0, 0],
          [1, 0, 1],
        ]),
        kind === 'islip' ? [[0, 0]] : [[1, 0]],
      );
    });
  }

  it('iSLIP gains one match a cycle under full load, as its pointers fall out of step', () => {
    const allocate = allocator('islip', 4);
    assert.deepEqual(
      [1, 2, 3, 4, 5].map(() => allocate(all(4)).length),
      [1, 2, 3, 4, 4],
    );
  });

  it('a matrix arbiter grants the least recently served, where round robin grants the next in line', () => {
    const winners = (arbiter) => {
      const allocate = allocator('separable_input_first', 3, { arbiter });
      return [[2], [0], [1], [0], [1, 2]].map((inputs) => allocate(inputs.map((input) => [input, 0]))[0][0]);
    };
    assert.deepEqual([winners('matrix').at(-1), winners('round_robin').at(-1)], [2, 1]);
  });
});
