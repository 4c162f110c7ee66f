import assert from 'node:assert/strict';
import { resultOf } from '../support/simulate.ts';
import { analysisOf, diagnosticOf, textAt } from './support.ts';

const mesh = 'topology mesh { size = 3x3 }';
const rule = (ports) => `routing rule { ports = ${ports} }`;
const XY = 'dx > 0 ? east : dx < 0 ? west : dy > 0 ? south : north';

function only(...lines) {
  const { diagnostics } = analysisOf(lines.join('\n'));
  assert.equal(diagnostics.length, 1, JSON.stringify(diagnostics));
  return diagnostics[0];
}

describe('the analysis of routes', () => {
  it('accepts a rule that is right for every pair', () => {
    const { diagnostics, bounds } = analysisOf(`${mesh}\n${rule(XY)}`);
    assert.deepEqual([diagnostics, bounds.deadlockFree, bounds.hops], [[], true, 2]);
  });

  for (const [code, routing] of [
    ['missing-link', rule('dx > 0 ? east : dx < 0 ? west : south')],
    ['wrong-ejection', rule('dx > 0 ? east : dx < 0 ? west : dy > 0 ? south : local')],
    [
      'no-route',
      `routing rule { ports = ${XY}; vc_classes = 2; vc_class = here.y == 1 && dy < 0 && input == south ? 2 : 0 }`,
    ],
  ]) {
    it(`names a pair that the simulation fails on too: ${code}`, () => {
      const text = `${mesh}\n${routing}\n`;
      const diagnostic = only(text);
      assert.deepEqual(
        [diagnostic.code, diagnostic.severity, textAt(text, diagnostic.place)],
        [code, 'warning', 'routing rule'],
      );
      const [, src, dst] = /from (\S+) to (\S+) /.exec(diagnostic.message);
      const sending = `${text}send ${src} -> ${dst}`;
      assert.equal(resultOf(sending).verdict, 'failed');
      assert.equal(only(sending).severity, 'error');
      assert.equal(analysisOf(sending).bounds.zeroLoadLatency, null);
    });
  }

  it('spells out a loop, once', () => {
    const routing = rule(`here.id == (1,0) && dst.id == (2,2) ? west : ${XY}`);
    const { code, severity, message } = only(mesh, routing, 'send (0,0) -> (2,2)');
    assert.deepEqual([code, severity], ['routing-loop', 'error']);
    assert.match(message, /from \(0,0\) to \(2,2\) goes round for ever: \(1,0\) -> \(0,0\) -> \(1,0\)/);
    assert.match(only(mesh, routing, 'send (0,0) -> (2,1)').message, /not affected/);
  });

  it('only warns of a loop that a packet can leave', () => {
    const { severity, message } = only(
      'topology ring { size = 4 }',
      'routing table { routes = [(1, 2, [0, 2]), (0, 2, 1)]; otherwise = shortest }',
      'send 0 -> 2',
    );
    assert.equal(severity, 'warning');
    assert.match(message, /may go round/);
  });

  it('only hints at pairs that a table leaves out and the traffic does not need', () => {
    const table = 'routing table { paths = [[0, 1, 4]] }';
    assert.equal(only(mesh, table, 'send 0 -> 4').severity, 'hint');
    assert.equal(analysisOf(`${mesh}\n${table}\nsend 0 -> 4`).bounds.hops, 2);
    assert.match(
      only(mesh, table, 'send 0 -> 5').message,
      /from \(0,0\) to \(2,1\) has no way on at router \(0,0\)/,
    );
  });

  it('follows replies back', () => {
    const { severity, message } = only(
      mesh,
      'routing table { paths = [[0, 1, 4]] }',
      'flow 0 -> 4 { rate = 0.1 flits/cycle; reply = 1 }',
    );
    assert.equal(severity, 'error');
    assert.match(message, /from \(1,1\) to \(0,0\)/);
  });
});

describe('nodes that the routing leaves out', () => {
  const text = 'topology mesh { size = 4x4 }\nrouting regions\nfault router at (1,1)\n';

  it('need no route', () => {
    const { diagnostics, bounds } = analysisOf(text);
    assert.deepEqual([diagnostics, bounds.deadlockFree], [[], true]);
    assert.ok(bounds.hops > 0);
  });

  it('are an error where a packet is sent to one', () => {
    assert.equal(diagnosticOf(`${text}send 0 -> (1,1)`, 'no-route').severity, 'error');
  });
});

describe('faults under a routing with very many routes', () => {
  it('are said to be unchecked', () => {
    const text = 'topology mesh { size = 16x16 }\nrouting valiant\nfault link 0 -> 1';
    assert.deepEqual(
      analysisOf(text).diagnostics.map(({ code, place }) => [code, place.line]),
      [['not-analysed', 3]],
    );
  });
});
