import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  delays,
  publishedDelays,
  throughput,
  uniformThroughputs,
} from '../../reproduce/modified-fat-tree.ts';
import { block, int, meshesOf, pick, rarely, traffic } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';

describe('the modified fat tree', () => {
  for (const [pattern, published] of Object.entries(publishedDelays)) {
    it(`has the published delays under ${pattern} traffic`, () => {
      delays(pattern).forEach((ours, size) => assert.ok(Math.abs(ours - published[size]) <= 0.5, `${ours}`));
    });
  }

  it('loses throughput with each thinner scheme', () => {
    const [geometric, third, fourth, controlled] = uniformThroughputs();
    assert.ok(geometric > third && third > fourth && fourth > controlled);
  });

  it('carries 0.93 of local traffic on two lanes', () => {
    const ours = throughput('thinned', { pattern: 'subtree' });
    assert.ok(Math.abs(ours - 0.93) <= 0.04, `${ours}`);
  });
});

const client = {
  line: int(1, 4),
  slots: int(1, 3),
  drain: int(1, 4),
  client_clock: pick('400 MHz', '2.5 GHz'),
};
const equal = (at) => block(`router bundled ${at}`, { lanes: int(1, 3), ...client });
const trees = fc
  .tuple(
    block(
      'router bundled',
      { scheme: pick('geometric', 'arithmetic', 'mixed', 'controlled'), level: int(0, 2), ...client },
      ['scheme'],
    ),
    block('routing nca', { climb: pick('any', 'same_side'), reroute: fc.boolean() }),
    rarely(false, pick(true)).chain((finite) => traffic(8, finite)),
  )
  .map((lines) => `topology fat_tree { radix = 2; levels = 3 }\n${lines.flat().join('\n')}\n`);
const unsafeRings = fc
  .tuple(equal(''), traffic(5, true))
  .map(
    (lines) => `topology ring { size = 5; one_way = true }\nrouting shortest\n${lines.flat().join('\n')}\n`,
  );
const others = pick(
  '',
  'link credit { latency = 2 }',
  'link valid_ready\nrouter wormhole at 2 { channels = 2 }',
  'link credit\nrouter virtual_channel at 2',
);

// A client reads several flits at once.
sharedProperties(
  'bundled routers',
  fc.oneof(trees, unsafeRings, meshesOf(equal(''), equal('at 1'), others)),
  {
    runs: 16,
    singleLinks: false,
  },
);
