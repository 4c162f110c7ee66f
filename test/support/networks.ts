// Generated networks for the property tests.
import fc from 'fast-check';

export const int = (min, max) => fc.integer({ min, max });
export const pick = (...values) => fc.constantFrom(...values);

/** Each setting is written half of the time. */
export function block(header, settings = {}, always = []) {
  return fc.record(settings, { requiredKeys: always }).map((values) => {
    const lines = Object.entries(values).map(([key, value]) => `${key} = ${value}`);
    return `${header} { ${lines.join('; ')} }`;
  });
}

const allocator = pick(
  'separable_input_first',
  'separable_output_first',
  'islip',
  'wavefront',
  'fair_wavefront',
);
const arbiter = pick('round_robin', 'matrix', 'age');
export const rarely = (usual, rare) =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: rare });

/** Router kinds with at least `vcs` virtual channels. */
function routerKinds(vcs, at) {
  const withVcs = [
    block(
      `router virtual_channel ${at}`,
      {
        vcs: rarely(vcs, int(vcs, vcs + 8)),
        depth: int(1, 6),
        vc_allocator: allocator,
        switch_allocator: allocator,
        switch_iterations: int(1, 3),
        arbiter,
        route_delay: int(0, 2),
        vc_delay: rarely(1, int(2, 3)),
        switch_delay: rarely(1, int(2, 3)),
        crossbar_delay: rarely(1, int(2, 3)),
        credit_delay: int(0, 2),
        speculative: fc.boolean(),
        vc_reuse: pick('tail_sent', 'has_credit', 'empty'),
        hold_switch: fc.boolean(),
        input_speedup: int(1, Math.min(2, vcs)),
        output_speedup: rarely(1, int(2, 3)),
        internal_speedup: rarely(1, pick(1.5, 2)),
      },
      ['vcs', 'input_speedup'],
    ),
  ];
  const withoutVcs = [
    block(`router wormhole ${at}`, {
      depth: int(1, 6),
      arbiter,
      route_delay: int(0, 2),
      crossbar_delay: int(0, 1),
    }),
  ];
  return fc.oneof(...withVcs, ...withVcs, ...(vcs === 1 ? withoutVcs : []));
}

const selection = {
  selection: pick('random', 'most_credits', 'best_of_two', 'neighbors_on_path'),
  reroute: fc.boolean(),
};
const routing = (variant, vcs = 1, settings = {}) =>
  block(`routing ${variant}`, settings).map((text) => ({ text, vcs }));
const grid = (min, max) => fc.tuple(int(min, max), int(min, max));
const sized = (variant, sides, routings, per = 1) =>
  fc.record({ sides, routing: fc.oneof(...routings) }).map(({ sides, routing }) => ({
    topology: `topology ${variant} { size = ${sides.join('x')} }`,
    nodes: sides.reduce((a, b) => a * b, per),
    routing,
  }));
const fixed = (topology, nodes, ...routings) =>
  fc.oneof(...routings).map((routing) => ({ topology: `topology ${topology}`, nodes, routing }));

const meshRoutings = [
  routing('xy'),
  routing('yx'),
  ...['west_first', 'north_last', 'negative_first', 'odd_even'].map((name) => routing(name, 1, selection)),
  routing('minimal_adaptive', 2, selection),
  ...['o1turn', 'romm', 'valiant', 'ugal'].map((name) => routing(name, 2)),
];

/** Textbook deadlock-free pairs of topology and routing. */
const safeFabrics = fc.oneof(
  { weight: 5, arbitrary: sized('mesh', grid(2, 4), meshRoutings) },
  sized('torus', grid(3, 5), [routing('dimension_order', 2), routing('minimal_adaptive', 3, selection)]),
  sized('ring', fc.tuple(int(3, 8)), [routing('dimension_order', 2), routing('up_down')]),
  sized('concentrated_mesh', grid(2, 2), [routing('xy')], 4),
  sized('flattened_butterfly', grid(2, 3), [routing('dimension_order'), routing('ugal', 2)]),
  fixed('fat_tree { radix = 2; levels = 3 }', 8, routing('nca', 1, selection)),
  fixed('butterfly { radix = 2; stages = 3 }', 8, routing('destination_tag')),
  fixed(
    'graph { routers = [a, b, c, d, e]; links = [a <-> b, b <-> c, c <-> d, d <-> e, e <-> a, b <-> d] }',
    5,
    routing('up_down'),
  ),
);

/** Minimal routing with nothing against deadlock. */
const unsafeFabrics = fc.oneof(
  sized('ring', fc.tuple(int(4, 8)), [routing('shortest')]),
  sized('torus', grid(4, 5), [routing('shortest')]),
  sized('mesh', grid(3, 4), [
    block('routing shortest', { ties: pick('any'), ...selection }, ['ties']).map((text) => ({
      text,
      vcs: 1,
    })),
  ]),
);

export function traffic(nodes, finite) {
  const node = int(0, nodes - 1);
  const pair = fc.tuple(node, node).map(([src, dst]) => `${src} -> ${dst}`);
  const common = { packet: int(1, 9), priority: rarely(0, int(1, 2)) };
  const rate = int(2, 70).map((percent) => `${percent / 100} flits/cycle`);
  const send = pair.chain((it) => block(`send ${it}`, { cycle: int(0, 60), ...common }));
  const steady = fc.oneof(
    block('traffic uniform', { rate, self: fc.boolean(), ...common }, ['rate']),
    pair.chain((it) => block(`flow ${it}`, { rate, ...common }, ['rate'])),
  );
  const sends = fc.array(send, { minLength: finite ? 8 : 0, maxLength: finite ? 60 : 3, size: 'max' });
  const run = block(
    'run',
    { warmup: int(0, 50), measure: int(50, 250), drain: pick(1500), seed: int(0, 999) },
    ['warmup', 'measure', 'drain'],
  );
  return finite
    ? sends
    : fc.tuple(sends, fc.array(steady, { minLength: 1, maxLength: 2 }), run).map((it) => it.flat());
}

/** The text of a small network. With `safe`, it cannot deadlock; with `safe: false`, it may. */
export function networks({ safe = undefined, finite = undefined } = {}) {
  const fabrics =
    safe === undefined
      ? fc.oneof(safeFabrics, safeFabrics, unsafeFabrics)
      : safe
        ? safeFabrics
        : unsafeFabrics;
  return fc
    .tuple(fabrics, finite === undefined ? rarely(false, pick(true)) : pick(finite))
    .chain(([{ topology, nodes, routing }, finite]) =>
      fc.tuple(
        pick(topology),
        pick(routing.text),
        rarely('', block('network', { subnets: pick(2) })),
        routerKinds(routing.vcs, ''),
        rarely('', routerKinds(routing.vcs, 'at 1..2')),
        rarely(
          '',
          pick('', 'credit', 'valid_ready', 'handshake').chain((kind) =>
            block(`link ${kind}`, {
              latency: int(1, 4),
              width: pick(64, 128, 128),
              clock: pick('700 MHz', '1 GHz', '1 GHz'),
            }),
          ),
        ),
        traffic(nodes, finite),
      ),
    )
    .map((lines) => `${lines.flat().filter(Boolean).join('\n')}\n`);
}

/** Meshes under XY routing, of the generated `router` blocks and any further lines. */
export function meshesOf(router, ...further) {
  return fc
    .tuple(grid(2, 4), rarely(false, pick(true)))
    .chain(([[x, y], finite]) =>
      fc
        .tuple(pick(`topology mesh { size = ${x}x${y} }`), router, ...further, traffic(x * y, finite))
        .map((lines) => `${lines.flat().filter(Boolean).join('\n')}\n`),
    );
}

/** Checks a property of generated texts: few in `npm test`, and more where `PROPERTY_RUNS` multiplies them. */
export function forTexts(texts, runs, property) {
  const numRuns = runs * Number(process.env.PROPERTY_RUNS ?? 1);
  fc.assert(
    fc.property(texts, (text) => void property(text)),
    { seed: 2026, numRuns, endOnFailure: true },
  );
}

export function forNetworks(options, runs, property) {
  forTexts(networks(options), runs, property);
}
