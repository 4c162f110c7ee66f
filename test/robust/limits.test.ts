import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { nodeHost } from '../../server/files/host.ts';
import { compile, isError, textLimits } from '../../server/language/index.ts';
import { limits } from '../../simulator/limits.ts';
import { variantsOf } from '../../simulator/parts/registry.ts';
import { samples } from './samples.ts';

const MB = 2 ** 20;

/** The line and the message of the first error. */
function refusalOf(text, heapBytes = Infinity) {
  const error = compile('/a.noc', { ...nodeHost, heapBytes }, { text }).diagnostics.find(isError);
  return error && `${error.place.line} ${error.code}: ${error.message}`;
}

/** Fails if a topology is built meanwhile. */
function unbuilt(work) {
  const topologies = variantsOf('topology');
  const builders = topologies.map(({ build }) => build);
  for (const part of topologies) part.build = () => assert.fail(`The ${part.variant} was built.`);
  try {
    return work();
  } finally {
    topologies.forEach((part, index) => (part.build = builders[index]));
  }
}

describe('the limits', () => {
  it('are all stated in the docs', () => {
    const page = readFileSync('docs/language.md', 'utf8').split('## Limits')[1];
    for (const [name, limit] of Object.entries({ ...limits, ...textLimits })) {
      const text = name === 'characters' ? `${limit / MB} MB` : limit.toLocaleString('en-US');
      assert.ok(page.includes(` ${text} `), name);
    }
  });

  it('go by an extent that is that of the topology, for every kind', () => {
    const seen = new Set();
    for (const { name, path } of samples) {
      const { topology, topologyBlock } = compile(path, nodeHost).model;
      const extent = topologyBlock.part.extent(topologyBlock);
      for (const what of ['routers', 'nodes', 'links']) {
        const built = topology[what].length / (what === 'nodes' ? 1 : topology.subnets);
        // A few kinds count roughly what they have beside a grid or a ring.
        assert.ok(
          Math.abs(extent[what] - built) <= built / 4 + 2,
          `${name}: ${extent[what]} ${what}, not ${built}`,
        );
      }
      seen.add(topologyBlock.part);
    }
    assert.deepEqual(
      variantsOf('topology').flatMap((part) => (seen.has(part) ? [] : part.variant)),
      [],
    );
  });

  for (const [what, text, expected] of [
    ['routers', 'topology torus { size = 513x512 }', /^1 too-large: .*262,656 routers/],
    [
      'subnets',
      'topology mesh { size = 512x512 }\nnetwork { subnets = 2 }',
      /^2 too-large: .*524,288 routers/,
    ],
    ['slots', 'topology mesh { size = 512x512 }\nrouter { depth = 16 }', /^2 too-large: .*67,108,864 slots/],
    [
      'VCs',
      'topology mesh { size = 512x512 }\nrouter { vcs = 16; depth = 1 }',
      /^2 too-large: .*16,777,216 VCs/,
    ],
    ['sides', `topology mesh { size = 1${' x 1'.repeat(64)} }`, /^1 too-large: .*64 sides/],
  ]) {
    it(`refuse too many ${what} before the topology is built`, () => {
      assert.match(
        unbuilt(() => refusalOf(text)),
        expected,
      );
    });
  }

  for (const { variant, settings } of variantsOf('router')) {
    if (!settings.depth || Object.values(settings).some(({ required }) => required)) continue;
    const depth = Math.min(settings.depth.type.max, 1000);
    it(`refuse the buffers of \`router ${variant}\` before the topology is built`, () => {
      const text = `topology mesh { size = 512x512 }\nrouter ${variant} { depth = ${depth} }`;
      assert.match(
        unbuilt(() => refusalOf(text, 300 * MB)),
        /^[12] too-large/,
      );
    });
  }

  it('count the buffers of selected routers', () => {
    const text = 'topology mesh { size = 8x8 }\nrouter at 0..3 { depth = 1e6 }';
    assert.match(refusalOf(text), /^2 too-large: .*20 ports have 4 VCs/);
  });

  it('refuse a network that the heap cannot hold before it is built, and say how to raise that', () => {
    const refusal = unbuilt(() => refusalOf('\ntopology mesh { size = 512x512 }', 300 * MB));
    assert.match(refusal, /^2 too-large: .*300 MB.*--max-old-space-size/);
  });

  it('refuse a text that the heap cannot hold at a later line, the larger the heap', () => {
    const text = `topology mesh { size = 4x4 }\n${'send 0 -> 1\n'.repeat(5000)}`;
    const [early, late] = [74, 76].map((megabytes) => parseInt(refusalOf(text, megabytes * MB)));
    assert.ok(early > 1 && Math.abs(late / early - 2) < 0.05, `${early} and ${late}`);
    assert.equal(refusalOf(text, 100 * MB), undefined);
  });

  it('count a list each time that it is used', () => {
    const uses = 'traffic { rate = 0.1 flits/cycle; packet = a }\n'.repeat(100);
    const text = `topology mesh { size = 2x2 }\nparam a = [${'1,'.repeat(1000)}]\n${uses}`;
    assert.match(refusalOf(text, 75 * MB), /too-large: The selections and lists/);
  });
});
