import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { allKeys } from '../../cli/import/noxim/keys.ts';
import { isError } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { pick } from '../support/networks.ts';
import { EXAMPLE, imported, WIRELESS } from './imported.ts';

const YAML = fs.readFileSync(EXAMPLE, 'utf8');
const numbers = '0 1 2 3 5 15 16 -1 0.5 0.02 1e-9 1e300 99999999999 1,5 1001'.split(' ');
const words =
  `[] {} [0,[1]] {a:1} "" ~ *a &a true constructor __proto__ TABLE_BASED DYAD ODD_EVEN NOP BUTTERFLY
  TRAFFIC_HARDCODED TRAFFIC_RANDOM TRAFFIC_SHUFFLE TRAFFIC_TRANSPOSE1`.split(/\s+/);
const soup = (...pieces) =>
  fc.array(pick(...pieces, ' ', ' ', '\n', '\t', 'é'), { maxLength: 30 }).map((it) => it.join(''));

const yaml = fc.oneof(
  {
    weight: 6,
    arbitrary: fc
      .array(fc.tuple(pick(...allKeys), pick(...numbers, ...words)), { maxLength: 3 })
      .map((pairs) =>
        pairs.reduce(
          (text, [key, value]) => text.replace(RegExp(`^${key}:.*`, 'm'), `${key}: ${value}`),
          YAML,
        ),
      ),
  },
  fc
    .tuple(fc.nat(YAML.length), soup(...':-[]{}#"&*!|?', '---'))
    .map(([at, text]) => YAML.slice(0, at) + text + YAML.slice(at)),
  {
    weight: 3,
    arbitrary: fc
      .tuple(fc.nat(13), pick(...numbers, ...words, 'TOKEN_HOLD', 'TOKEN_HOLD, 1'))
      .map(([at, value]) => {
        const [wired, radio] = WIRELESS.split('Hubs:');
        return `${wired}Hubs:${radio.replace(/\d+|TOKEN_PACKET/g, (it) => (at-- === 0 ? value : it))}`;
      }),
  },
  fc.string({ unit: 'binary' }),
);
const row = fc
  .array(pick(...numbers.slice(0, 6), ...numbers), { minLength: 1, maxLength: 8 })
  .map((it) => it.join(' '));
const table = fc.oneof(
  pick('0 5\n3 12 0.03 0.3 2 9 20'),
  fc.array(row, { maxLength: 3 }).map((it) => it.join('\n')),
  soup('0', '1', '4', '->', ',', ';', '%', '-1', ' 0 0->0 5 0->1,'),
);
const mode = pick(
  [],
  ['traffic_distribution=TRAFFIC_HARDCODED'],
  ['traffic_distribution=TRAFFIC_RANDOM'],
  ['traffic_distribution=TRAFFIC_RANDOM', 'routing_algorithm=TABLE_BASED'],
);

describe('Noxim import of any text', function () {
  this.timeout(0);

  it('gives a model that runs, or a placed error', () => {
    const property = fc.property(mode, table, yaml, (...files) => {
      const { model, diagnostics, report } = imported(...files);
      assert.equal(diagnostics.some(isError), !model);
      for (const { place } of diagnostics)
        assert.ok(!place.file.endsWith('.noc') && place.line >= 1 && place.column >= 1);
      assert.ok(
        !diagnostics.some(
          ({ code, message }) => /syntax|unknown-|wrong-/.test(code) && message.startsWith('In the imported'),
        ),
        report,
      );
      if (model) new Simulation(model).runUntil(20);
    });
    fc.assert(property, { seed: 1, numRuns: 200 * Number(process.env.PROPERTY_RUNS ?? 1) });
  });
});
