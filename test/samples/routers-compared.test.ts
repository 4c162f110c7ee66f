import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { routerParts } from '../../simulator/router/index.ts';
import { compilationOf } from '../support/model.ts';
import { record, simulationOf } from '../support/simulate.ts';

const text = readFileSync('samples/models/routers-compared.noc', 'utf8');
const listed = /--vary kind=(\S+)/.exec(text)[1].split(',');
const withKind = (kind) => text.replace(/^param kind = .*/m, `param kind = ${kind}`);

/** Those created before the measurement ends. After that, a run lasts as long as its routers take to drain. */
function packetsOf(kind) {
  const simulation = simulationOf(withKind(kind));
  const events = record(simulation, CoreEvents.packetCreate);
  simulation.result();
  return events
    .filter(({ packet }) => packet.createdAt < 2500)
    .map(({ packet: { createdAt, src, dst, size } }) => `${createdAt}: ${src} -> ${dst}, ${size} flits`)
    .sort();
}

describe('the sample that compares routers', () => {
  it('lists every kind that can run it', () => {
    const fitting = routerParts
      .map(({ variant }) => variant)
      .filter((it) => compilationOf(withKind(it)).model);
    assert.deepEqual([...listed].sort(), fitting.sort());
  });

  it('gives each kind the same packets', () => {
    const [first, ...others] = listed;
    const expected = packetsOf(first);
    // 16 nodes, 2500 cycles and 0.01 / 4 packets a cycle make 100, with a deviation of 10.
    assert.ok(Math.abs(expected.length - 100) < 40);
    for (const kind of others) assert.deepEqual(packetsOf(kind), expected, kind);
  });
});
