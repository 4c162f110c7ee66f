// The verdicts are those of Dally and Seitz (1987), Glass and Ni (1992), Duato (1995) and Chiu (2000).
import assert from 'node:assert/strict';
import { examine } from '../../simulator/analysis/index.ts';
import { finish } from '../../simulator/analysis/work.ts';
import { escapeClasses } from '../../simulator/routing/classes.ts';
import { modelOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';
import { analysisOf, applied, diagnosticOf, findingsOf, textAt } from './support.ts';

const mesh = 'topology mesh { size = 5x4 }';
const torus = 'topology torus { size = 5x5 }';
const ring = (size) => `topology ring { size = ${size} }`;
const vcs = (count, more = '') => `router { vcs = ${count}; ${more} }`;
const uniform = (more) => `traffic uniform { rate = 0.01 flits/cycle; ${more} }`;
const verdictOf = (...lines) => findingsOf(lines.join('\n')).deadlock;

describe('the deadlock analysis', () => {
  for (const [because, ...lines] of [
    ...['xy', 'yx', 'west_first', 'north_last', 'negative_first', 'odd_even', 'up_down'].map((routing) => [
      'acyclic',
      mesh,
      vcs(1),
      `routing ${routing}`,
    ]),
    ...['o1turn', 'romm', 'valiant', 'ugal', 'valiant { early_arrival = eject }'].map((routing) => [
      'acyclic',
      mesh,
      vcs(2),
      `routing ${routing}`,
    ]),
    ['acyclic', torus, vcs(2), 'routing dimension_order'],
    ['acyclic', torus, vcs(4), 'routing valiant', 'network { subnets = 2 }'],
    ['acyclic', torus, vcs(2), 'router at (1..2, 0..4) { vcs = 5 }'],
    ['acyclic', torus, vcs(4), uniform('vcs = 0..1'), uniform('vcs = 2..3')],
    // No route on a ring of three takes two links in a row.
    ['acyclic', 'topology torus { size = 3x3 }', vcs(1), 'routing shortest'],
    ['acyclic', 'topology fat_tree { radix = 2; levels = 3 }', vcs(1)],
    ['acyclic', mesh, vcs(1), uniform('reply = 4; batch = 9')],
    ['escape', mesh, vcs(2), 'routing minimal_adaptive'],
    ['escape', torus, vcs(3), 'routing minimal_adaptive'],
    ['escape', mesh, vcs(2, 'vc_reuse = empty'), 'routing minimal_adaptive { exclusive_vcs = false }'],
    ['escape', mesh, vcs(4), 'routing minimal_adaptive', uniform('vcs = 0..1'), uniform('vcs = 2..3')],
  ]) {
    it(`proves it safe (${because}): ${lines.join(' ')}`, () => {
      assert.deepEqual(verdictOf(...lines), { safe: true, because });
    });
  }

  for (const [length, flaw, ...lines] of [
    [5, undefined, torus, vcs(1), 'routing dimension_order { datelines = false }'],
    [5, undefined, torus, vcs(1), 'routing shortest'],
    [7, undefined, ring(7), vcs(4), 'routing shortest'],
    [4, undefined, mesh, vcs(4), 'routing shortest { ties = any }'],
    [4, undefined, mesh, vcs(3), 'routing o1turn { share_middle_vc = true }'],
    // A packet can turn back at its waypoint.
    [2, undefined, mesh, vcs(3), 'routing valiant { share_middle_vc = true }'],
    [5, undefined, torus, vcs(3), uniform('vcs = 0..1'), uniform('vcs = 1..2')],
    [4, 'reused-early', mesh, vcs(2), 'routing minimal_adaptive { exclusive_vcs = false }'],
    [4, 'shared-vcs', mesh, vcs(3), 'routing minimal_adaptive', uniform('vcs = 0..1'), uniform('vcs = 1..2')],
  ]) {
    it(`finds a cycle of ${length}: ${lines.join(' ')}`, () => {
      const { safe, cycle, escapeFlaw } = verdictOf(...lines);
      assert.deepEqual([safe, cycle?.length, escapeFlaw], [false, length, flaw]);
    });
  }

  it('counts dependencies of escape channels by way of adaptive ones', () => {
    // On a line of four, packets for router 3 take the escape from 1 to 2, and may adapt back to router 1.
    const verdictWith = (detour) => {
      const model = modelOf(`topology mesh { size = 4x1 }\n${vcs(2)}`);
      const port = (name) => model.topology.routers[1].ports.indexOf(name);
      const route = ({ router, dst, state }, options) => {
        if (router === dst) return options.add(port('local'), -1, 0);
        const onwards = port(dst > router ? 'east' : 'west');
        options.add(onwards, 1, state);
        if (router === 2 && dst === 3 && state === 0 && detour) options.add(port('west'), 1, 1);
        options.addEscape(onwards, 0, state);
      };
      return finish(
        examine({ ...model, routing: { adaptive: true, classes: escapeClasses(1, true), route } }),
      ).deadlock;
    };
    assert.equal(verdictWith(false).safe, true);
    assert.equal(verdictWith(true).escapeFlaw, 'cyclic');
  });

  describe('with nodes that take no request while a reply waits', () => {
    it('finds the cycle through two neighbours and their nodes', () => {
      assert.equal(verdictOf(mesh, uniform('reply = 4')).cycle.length, 6);
      assert.equal(verdictOf(mesh, 'routing minimal_adaptive', uniform('reply = 4')).escapeFlaw, 'replies');
    });

    it('accepts a limit on the requests, since a queue of that length then never fills', () => {
      assert.equal(verdictOf(mesh, uniform('reply = 4; outstanding = 2')).safe, true);
    });

    it('accepts one server, whose replies meet no request on their way', () => {
      assert.equal(verdictOf(mesh, 'flow 1..3 -> 0 { rate = 0.1 flits/cycle; reply = 4 }').safe, true);
    });

    it('names a cycle in the network itself first', () => {
      const { protocol, cycle } = verdictOf(ring(7), 'routing shortest', uniform('reply = 4'));
      assert.deepEqual([protocol, cycle.length], [false, 7]);
    });

    it('accepts VCs or a subnet for the replies', () => {
      const apart = uniform('reply = 4; vcs = 0..1; reply_vcs = 2..3');
      assert.equal(verdictOf(mesh, apart).safe, true);
      assert.equal(verdictOf(mesh, 'routing minimal_adaptive', apart).safe, true);
      assert.equal(
        verdictOf(mesh, 'network { subnets = 2 }', uniform('reply = 4; subnet = 0; reply_subnet = 1')).safe,
        true,
      );
    });
  });
});

describe('the deadlock warning', () => {
  const unsafe = `${ring(5)}\n${vcs(1)}\nrouting shortest\n`;
  const sends = (sources) =>
    sources.map((src) => `send ${src} -> ${(src + 2) % 5} { packet = 16 }`).join('\n');

  it('stands on the routing, and spells out the cycle that the simulation freezes in', () => {
    const text = unsafe + sends([0, 1, 2, 3, 4]);
    const { diagnostics, dependencyCycle } = analysisOf(text);
    const { severity, place, message } = diagnostics.find(({ code }) => code === 'may-deadlock');
    assert.deepEqual([severity, textAt(text, place)], ['warning', 'routing shortest']);
    assert.match(message, /0 -> 1, 1 -> 2, 2 -> 3, 3 -> 4, 4 -> 0\. The traffic of this file takes routes/);
    const links = ({ channels }) => channels.map(({ link }) => link).sort();
    assert.deepEqual(links(dependencyCycle), links(resultOf(text).deadlock));
  });

  it("says when the file's traffic cannot close a cycle", () => {
    assert.match(diagnosticOf(unsafe + sends([0, 1, 2, 3]), 'may-deadlock').message, /closes no such cycle/);
  });

  for (const [text, titles] of [
    [unsafe, ['Use `routing dimension_order` and set `vcs = 2`', 'Use `routing up_down`']],
    [`${mesh}\n${uniform('reply = 4')}`, ['Set `vcs = 0..1; reply_vcs = 2..3`']],
    [
      `${mesh}\n${vcs(1)}\n${uniform('vcs = 0; reply = 4')}`,
      ['Give the routers 2 VCs and set `vcs = 0; reply_vcs = 1`'],
    ],
    [`${ring(5)}\nrouter wormhole\nrouting shortest`, ['Use `routing up_down`']],
    [`${torus}\n${uniform('vcs = 0..1')}\n${uniform('vcs = 1..2')}`, ['Use `routing up_down`']],
    [`${mesh}\nrouting shortest { ties = any }`, ['Use `routing xy`']],
    [`${torus}\n${vcs(2)}\nrouting { datelines = false }`, ['Remove `datelines`']],
    [
      `${mesh}\nrouting minimal_adaptive { exclusive_vcs = false; reroute = true }`,
      ['Remove `exclusive_vcs`', 'Use `routing xy`'],
    ],
    [
      `${mesh}\n${vcs(3)}\nrouting o1turn { share_middle_vc = true }`,
      ['Remove `share_middle_vc`', 'Set `vcs = 4`', 'Use `routing xy`'],
    ],
  ]) {
    it(`offers fixes that are safe: ${text.replaceAll('\n', ' ')}`, () => {
      const { fixes } = diagnosticOf(text, 'may-deadlock');
      assert.deepEqual(
        fixes.map(({ title }) => title),
        titles,
      );
      for (const fix of fixes)
        assert.equal(analysisOf(applied(text, fix)).bounds.deadlockFree, true, fix.title);
    });
  }

  it('offers no edit of a value that comes from outside', () => {
    const { message, fixes } = diagnosticOf(ring(5), 'may-deadlock', { set: { routing: 'shortest' } });
    assert.match(message, /use `routing dimension_order`/);
    assert.equal(fixes, undefined);
  });
});
