import assert from 'node:assert/strict';
import { matrix, payloads } from '../../reproduce/directory-noc.ts';

describe('matrix multiplication on 6x6', () => {
  let plain, shared;
  before(() => {
    plain = matrix({ entries: 0 });
    shared = payloads.map((payload) => matrix({ payload }));
  });

  it('reads each word from memory once in place of six times, at every payload width', () => {
    assert.equal(plain.external, plain.reads);
    for (const { external } of shared) assert.equal(external, plain.external / 6);
  });

  it('is shorter with directories, and no longer with wide flits', () => {
    assert.ok(shared[3].time < plain.time);
    assert.ok(shared[3].time <= shared[0].time);
  });

  it('reads the right values at every size of directory, and never saves more than the ceiling', () => {
    for (let entries = 1; entries <= 512; entries *= 2) {
      const { reads, external } = matrix({ entries });
      assert.equal(reads, plain.reads);
      assert.ok(external >= plain.external / 6);
    }
  });
});
