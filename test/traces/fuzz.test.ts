import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { isError } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { compilationOf } from '../support/model.ts';
import { netraceOf, replaying } from './files.ts';

const TABLE = Buffer.from('A title\ncycle, src, dst, size\n0, 0, 5, 2\n7, 1, 8, 4\n3, 15, 2, 1\n');
const NETRACE = netraceOf([
  { cycle: 0, src: 0, dst: 5, dependents: [1, 2] },
  { cycle: 4, src: 5, dst: 0, dependents: [2] },
  { cycle: 9, src: 3, dst: 15 },
]);
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('019e-.,;"\t\r\n #')));

/** With a few bytes replaced, and perhaps cut short. */
const damaged = (original) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(original.length - 1), byte), { maxLength: 4 }),
      fc.option(fc.nat(original.length), { freq: 2, nil: undefined }),
    )
    .map(([edits, end]) => {
      const bytes = Buffer.from(original);
      for (const [at, value] of edits) bytes[at] = value;
      return bytes.subarray(0, end);
    });

describe('a damaged trace', function () {
  this.timeout(0);

  for (const [name, variant, original] of [
    ['table', 'trace', TABLE],
    ['compressed table', 'trace', gzipSync(TABLE)],
    ['netrace file', 'netrace', NETRACE],
  ]) {
    it(`gives a model that runs, or an error on the line that names the ${name}`, () => {
      const property = fc.property(damaged(original), (bytes) => {
        const { model, diagnostics } = compilationOf(replaying(variant, bytes));
        if (model) new Simulation(model).runUntil(100);
        else assert.equal(diagnostics.find(isError).place.line, 2);
      });
      fc.assert(property, { seed: 1, numRuns: 60 * Number(process.env.PROPERTY_RUNS ?? 1) });
    });
  }
});
