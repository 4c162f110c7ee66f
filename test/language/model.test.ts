import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { compilationOf, diagnosticsOf, modelOf } from '../support/model.ts';

const MESH = 'topology mesh { size = 4x3 }\n';
const sizes = ({ settings }) => [settings.vcs, settings.depth];
const linksWhere = ({ links, topology }, test) =>
  topology.links
    .filter((_, id) => test(links[id]))
    .map(({ from, to }) => `${from}>${to}`)
    .sort();

describe('the checked model', () => {
  it('needs only a topology', () => {
    const model = modelOf(MESH);
    assert.deepEqual([model.routers[0].part.variant, ...sizes(model.routers[0])], ['virtual_channel', 4, 4]);
    assert.deepEqual([model.links[0].part.variant, model.run.settings.seed], ['credit', 1]);
    assert.deepEqual([new Set(model.routers).size, new Set(model.links).size], [1, 1]);
  });

  it('reads sizes and variants however they are spelled', () => {
    for (const text of [
      'mesh { size = 4 x 3 }',
      'MESH{size=4×3}',
      'Mesh\n{\n\tsize = 4X3;\n}',
      'mesh { size = 4 x3 }',
    ]) {
      assert.deepEqual(modelOf(`topology ${text}`).topology.nodeSides, [4, 3]);
    }
  });

  it('calculates with params', () => {
    const model = modelOf(`topology mesh { size = shape }
      param k = 3
      param shape = 2*k x max(k - 2, 2)
      param order = k > 2 ? yx : xy
      routing order
      router { vcs = -k mod 4 + (1 << 2); depth = shape[0] * 2 flits }`);
    assert.deepEqual(
      [model.topology.nodeSides, sizes(model.routers[0])],
      [
        [6, 2],
        [5, 12],
      ],
    );
    assert.equal(model.routingBlock.part.variant, 'yx');
  });

  it('converts units through the network block', () => {
    const model = modelOf(`${MESH}link { latency = 1.5 NS }
      router { depth = 65 bytes }
      traffic { rate = 32 Gbit/s }
      traffic { rate = 0.1 packets/cycle * 7% }
      traffic { rate = 1 flit / 8 cycles }
      network { clock = 2000 mhz; flit = 8 bytes }`);
    assert.deepEqual([model.links[0].settings.latency, model.routers[0].settings.depth], [3, 9]);
    assert.deepEqual(
      model.traffic.map(({ settings }) => settings.rate),
      [
        { amount: 0.25, of: 'flits' },
        { amount: 0.007, of: 'packets' },
        { amount: 0.125, of: 'flits' },
      ],
    );
  });

  it('keeps a selection in the order written, without repeats', () => {
    const { traffic } = modelOf(`${MESH}traffic at [11, (1..2, 0..1), 0..1] { rate = 0 }\nsend (3,1) -> 2`);
    assert.deepEqual([traffic[0].at, traffic[1].at, traffic[1].to], [[11, 1, 2, 5, 6, 0], [7], [2]]);
  });

  it('refines routers in order, on top of the base block wherever it stands', () => {
    const { routers } = modelOf(`${MESH}router at (0..3, 1) { depth = 8 }
      router virtual_channel at (1,1) { vcs = 3 }
      router { vcs = 2 }`);
    assert.deepEqual(
      [0, 4, 5].map((id) => sizes(routers[id])),
      [
        [2, 4],
        [2, 8],
        [3, 8],
      ],
    );
  });

  it('gives routers that are configured alike one block', () => {
    const { routers } = modelOf(`${MESH}router at 1 { depth = 8 }\nrouter at 2 { depth = 8 }`);
    assert.equal(routers[1], routers[2]);
    assert.equal(new Set(routers).size, 2);
  });

  it('selects links one way, both ways, and by their sender', () => {
    const model = modelOf(`${MESH}link (0,0) -> (1,0) { latency = 2 }
      link (1,1..2) <-> (2,1..2) { latency = 3 }
      link at 11 { latency = 4 }
      link valid_ready 0 -> 1`);
    const slow = (cycles) => linksWhere(model, ({ settings }) => settings.latency === cycles);
    assert.deepEqual([2, 3, 4].map(slow), [['0>1'], ['10>9', '5>6', '6>5', '9>10'], ['11>10', '11>7']]);
    assert.deepEqual(
      linksWhere(model, ({ part }) => part.variant === 'valid_ready'),
      ['0>1'],
    );
  });

  it('gives a link the flow control of the router that it enters', () => {
    const model = modelOf(`${MESH}router { vcs = 1 }\nrouter wormhole at 0\nlink { latency = 2 }`);
    assert.deepEqual(
      linksWhere(model, ({ part }) => part.variant === 'valid_ready'),
      ['1>0', '4>0'],
    );
  });

  it('covers every subnet by coordinates, and one by id', () => {
    const { routers } = modelOf(`${MESH}network { subnets = 2 }\nrouter at [(1,0), 2] { depth = 8 }`);
    assert.deepEqual(
      routers.flatMap(({ settings }, id) => (settings.depth === 8 ? id : [])),
      [1, 2, 13],
    );
  });

  it('lets a file refine what it includes, and reads a file once', () => {
    const files = { 'lib/base.noc': `${MESH}router { vcs = 2; depth = 2 }\nsend 0 -> 1` };
    const text = 'include "lib/base.noc"\ninclude "lib/../lib/base.noc"\nrouter { depth = 6 }';
    const { model, files: read } = compilationOf(text, { files });
    assert.deepEqual([sizes(model.routers[0]), model.traffic.length], [[2, 6], 1]);
    assert.deepEqual(read, [resolve('test.noc'), resolve('lib/base.noc')]);
  });

  it('shows what it resolved in a broken file', () => {
    const { model, topology, params, blocks } = compilationOf(
      `${MESH}param d = 2\nrouter at (1,0..1) { depth = d +\nsend 0 ->`,
    );
    assert.equal(model, undefined);
    assert.deepEqual(
      [topology.nodes.length, params.get('d').uses.length, blocks[1].routers],
      [12, 1, [1, 5]],
    );
  });
});

describe('values set from outside', () => {
  const text = `${MESH}param load = 0.1 packets/cycle
    traffic { rate = load }
    flow as f 0 -> 1 { rate = 64 Gbit/s }
    router at 1 { depth = 8 }`;
  const rates = (set) =>
    modelOf(text, { set }).traffic.map(({ settings: { rate } }) => `${rate.amount} ${rate.of}`);

  it("keeps the file's unit for a bare number", () => {
    assert.deepEqual(rates({ load: 0.05, 'f.rate': '32' }), ['0.05 packets', '0.25 flits']);
    assert.deepEqual(rates({ 'traffic.rate': 0.02 }), ['0.02 packets', '0.5 flits']);
    assert.deepEqual(rates({ load: '0.3 flits/cycle' }), ['0.3 flits', '0.5 flits']);
  });

  it('adds the blocks and settings that the file leaves out', () => {
    const set = { 'router.vcs': 2, 'topology.size': '2x2', routing: 'yx', 'traffic.self': true };
    const { routers, routingBlock, run, traffic } = modelOf(text, { set, seed: 9 });
    assert.deepEqual(routers.map(sizes), [
      [2, 4],
      [2, 8],
      [2, 4],
      [2, 4],
    ]);
    assert.deepEqual(
      [routingBlock.part.variant, run.settings.seed, traffic[0].settings.self],
      ['yx', 9, true],
    );
  });

  for (const [name, value, code] of [
    ['laod', 1, 'bad-override'],
    ['router.vsc', 2, 'unknown-setting'],
    ['router.vcs', 0, 'out-of-range'],
    ['router.vcs', '', 'syntax'],
    ['load', '0,2', 'decimal-comma'],
    ['load', '1 }', 'syntax'],
    ['routing', 'zz9', 'unknown-variant'],
  ]) {
    it(`refuses ${name}=${value}`, () => {
      const found = diagnosticsOf(text, { set: { [name]: value } });
      assert.deepEqual(
        found.map((it) => [it.code, it.place.file]),
        [[code, `--set ${name}`]],
      );
    });
  }

  it('asks which block is meant', () => {
    const [{ message }] = diagnosticsOf(`${MESH}send 0 -> 1\nsend 1 -> 0`, { set: { 'send.cycle': 1 } });
    assert.match(message, /2 `send` blocks/);
  });
});

describe('breakpoint sites', () => {
  const { sites, path, model } = compilationOf(`${MESH}router {
      vcs = 2
      depth = 2
    }
    router at (1,0..1) { depth = 8 }
    link 0 -> 1 { latency = 2 }
    routing xy
    send 0 -> 1
    send 0 -> 2
    probe p = flit.eject at 2
    // nothing`);
  const at = (line) => sites.at(path, line)?.trigger;
  const ids = (mask) => [...mask.keys()].filter((id) => mask[id]);

  it('stop on the event that the line is about', () => {
    assert.deepEqual(
      [1, 2, 3, 4, 6, 7, 8, 9, 11, 12].map((line) => at(line)?.event.name),
      [
        undefined,
        'flit.arrive',
        'vc.allocate',
        'buffer.full',
        'flit.arrive',
        'flit.depart',
        'flit.route',
        'flit.inject',
        'flit.eject',
        undefined,
      ],
    );
  });

  it('stop where the line applies', () => {
    assert.deepEqual(ids(at(4).routers), [0, 2, 3, 4, 6, 7, 8, 9, 10, 11]);
    assert.deepEqual(ids(at(6).routers), [1, 5]);
    assert.deepEqual(ids(at(7).links), [
      model.topology.links.findIndex(({ from, to }) => from === 0 && to === 1),
    ]);
    assert.equal(at(10).traffic, 1);
  });

  it('stop once for a packet', () => {
    assert.deepEqual(
      [true, false].map((head) => at(9).when({ event: { flit: { head } } })),
      [true, false],
    );
  });
});
