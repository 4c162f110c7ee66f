// Inputs at and past the limits. The first file of each is the one that is run.
import type { Files } from './scratch.ts';

function lines(count: number, line: (index: number) => string, between = '\n'): string {
  return Array.from({ length: count }, (_, index) => line(index)).join(between);
}

export const MESH = 'topology mesh { size = 8x8 }\n';
const SHORT_RUN =
  'traffic uniform { rate = 0.001 flits/cycle }\nrun { warmup = 0; measure = 10; drain = 0 }\n';
const NOXIM = `routing_algorithm: XY
simulation_time: 1000000
reset_time: 0
stats_warm_up_time: 0
traffic_distribution: TRAFFIC_RANDOM
`;

const noc = (text: string) => (): Files => ({ 'a.noc': text });
const booksim = (text: string, network?: () => string) => (): Files => ({
  'a.cfg': text,
  ...(network && { 'a.net': network() }),
});
const noxim =
  (side: number, text = '', table?: () => string) =>
  (): Files => ({
    'a.yaml': `mesh_dim_x: ${side}\nmesh_dim_y: ${side}\n${text}${NOXIM.replace(table ? /^traffic.*/m : /$^/, '')}`,
    ...(table && { 'a.txt': table() }),
  });
const ANYNET = 'topology = anynet; routing_function = min; network_file = a.net;';
const MB = 2 ** 20;

/** Each is refused under a heap of 256 MB: for the stated limit, or else for the memory. */
export const pastLimits: Readonly<Record<string, () => Files>> = {
  nodes: noc('topology mesh { size = 100000x100000 }'),
  subnets: noc('topology mesh { size = 512x512 }\nnetwork { subnets = 2 }'),
  buffers: noc('topology mesh { size = 512x512 }\nrouter { vcs = 16; depth = 64 }'),
  'buffers of a selection': noc(
    'topology mesh { size = 250x250 }\nrouter at (0..99, 0..99) { depth = 1000 }',
  ),
  'a network larger than the heap': noc('topology mesh { size = 512x512 }'),
  'a graph larger than the heap': noc('topology graph { routers = 262144 }'),
  'routing tables': noc('topology mesh { size = 250x250 }\nrouting up_down'),
  'pairs of a collective': noc('topology mesh { size = 45x45 }\ntraffic all_to_all { delivery = unicast }'),
  sources: noc(`topology mesh { size = 128x128 }\n${'traffic { rate = 0.1 flits/cycle }\n'.repeat(300)}`),
  selections: noc(`topology mesh { size = 128x128 }\n${'router at (0..127, 0..127) {}\n'.repeat(2000)}`),
  brackets: () => ({ 'a.noc': `${MESH}param a = ${'('.repeat(1e6)}` }),
  operators: () => ({ 'a.noc': `${MESH}param a = ${'1+'.repeat(1e5)}1` }),
  'a list that doubles': noc(`${MESH}param a0 = 1\n${lines(40, (i) => `param a${i + 1} = [a${i}, a${i}]`)}`),
  'a size that doubles': noc(`${MESH}param a0 = 1\n${lines(40, (i) => `param a${i + 1} = a${i} x a${i}`)}`),
  'a list used again and again': () => ({
    'a.noc': `${MESH}param a = [${'1,'.repeat(1e5)}]\n${'traffic { rate = 0.1 flits/cycle; packet = a }\n'.repeat(1000)}`,
  }),
  includes: () =>
    Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`${i}.noc`, `include "${i + 1}.noc"`])),
  'file size': () => ({ 'a.noc': MESH + ' '.repeat(8 * MB) }),
  '8 MB of `send` lines': () => ({ 'a.noc': MESH + 'send 0 -> 1\n'.repeat(690_000) }),
  '8 MB of errors': () => ({ 'a.noc': MESH + '?\n'.repeat(4e6) }),
  'BookSim, nodes': booksim('topology = mesh; routing_function = dor; k = 1000; n = 3;'),
  'BookSim, buffers': booksim('topology = mesh; routing_function = dor; k = 512; vc_buf_size = 99;'),
  'BookSim, a permutation': booksim(
    'topology = mesh; routing_function = dor; k = 512; traffic = randperm; classes = 200;',
  ),
  'BookSim, 8 MB of keys': () => ({ 'a.cfg': 'k=2;'.repeat(2e6) }),
  'BookSim, 8 MB of one list': () => ({
    'a.cfg': `topology=mesh;routing_function=dor;packet_size={{${'1,'.repeat(4e6)}1}};`,
  }),
  'anynet, routers': booksim(ANYNET, () => lines(270_000, (i) => `router ${i} node ${i}`)),
  'anynet, one line': booksim(ANYNET, () => `router 0 ${lines(600_000, (i) => `node ${i}`, ' ')}`),
  'Noxim, nodes': noxim(1000),
  'Noxim, buffers': noxim(512, 'buffer_depth: 9999\n'),
  'Noxim, 8 MB of values': () => noxim(4, `Hubs: [${'1,'.repeat(4e6)}1]\n`)(),
  'Noxim, nesting': () => noxim(4, `Hubs: ${'['.repeat(1e5)}\n`)(),
  'Noxim, traffic table': noxim(
    4,
    'traffic_distribution: TRAFFIC_TABLE_BASED\ntraffic_table_filename: a.txt\n',
    () => '0 1\n'.repeat(2e6),
  ),
  'Noxim, script': noxim(
    4,
    'traffic_distribution: TRAFFIC_HARDCODED\ntraffic_hardcoded_filename: a.txt\n',
    () => '0 1\n'.repeat(2e6),
  ),
};

const flits = (text: () => string) => (): Files => ({ 'a.txt': text(), 'd.txt': '2 3 4' });
const VARIATION = ['variation', 'd.txt', '--out', 'out'];

/** The same for commands other than `run`. */
export const pastOtherLimits: Readonly<Record<string, readonly [() => Files, string[]]>> = {
  'a sweep': [
    noc(`param a = 0\nparam b = 0\n${MESH}`),
    'sweep --vary a=1..1e5:1 --vary b=1..1e5:1 --out out'.split(' '),
  ],
  '`variation`, 8 MB of flits': [flits(() => '0 0 8 0\n0 0 8 1\n0 0 8 2\n'.repeat(340_000)), VARIATION],
  '`variation`, 8 MB of comments': [flits(() => `${'#\n'.repeat(4e6)}1`), VARIATION],
  '`variation`, hops': [flits(() => '0 0 8 0\n0 0 8 1\n0 0 8 2\n'.repeat(33_000)), VARIATION],
};

const send = (i: number): string =>
  `send ${i % 64} -> ${(7 * i + 1) % 64} { cycle = ${i}; packet = 4 flits }`;
const flow = (i: number): string => `flow ${i % 256} -> ${i >> 8} { rate = 0.00001 flits/cycle }`;
const ring = (size: number): string => lines(size, (i) => `${i} <-> ${(i + 1) % size}`, ', ');

export interface Job {
  /** What a user might bring. */
  readonly usual: number;
  files(size: number): Files;
}

/** Jobs of any size. Each line or router asks for the same work. */
export const jobs: Readonly<Record<string, Job>> = {
  '`send` lines': { usual: 5000, files: (n) => ({ 'a.noc': MESH + lines(n, send) }) },
  'named `send` lines': {
    usual: 2000,
    files: (n) => ({ 'a.noc': MESH + lines(n, (i) => `send as s${i} 0 -> 1 { cycle = ${9 * i} }`) }),
  },
  flows: {
    usual: 2000,
    files: (n) => ({ 'a.noc': `topology mesh { size = 16x16 }\n${SHORT_RUN}${lines(n, flow)}` }),
  },
  params: {
    usual: 5000,
    files: (n) => ({
      'a.noc': `${MESH}param p0 = 1\n${lines(n, (i) => `param p${i + 1} = p${i} + 1`)}\nsend 0 -> 1 { cycle = p${n} }`,
    }),
  },
  probes: {
    usual: 1000,
    files: (n) => ({
      'a.noc': MESH + SHORT_RUN + lines(n, (i) => `probe p${i} = flit.arrive at ${i % 64} when flit.head`),
    }),
  },
  'link overrides': {
    usual: 1000,
    files: (n) => ({
      'a.noc': `topology ring { size = ${n + 1} }\n${SHORT_RUN}${lines(n, (i) => `link ${i} <-> ${i + 1} { latency = ${1 + (i % 4000)} }`)}`,
    }),
  },
  'router overrides': {
    usual: 300,
    files: (n) => ({
      'a.noc': `topology ring { size = ${n} }\n${SHORT_RUN}${lines(n, (i) => `router as r${i} at ${i} { depth = 8 }`)}`,
    }),
  },
  faults: {
    usual: 300,
    files: (n) => ({
      'a.noc': `topology ring { size = ${n + 1} }\n${SHORT_RUN}${lines(n, (i) => `fault link ${i} -> ${i + 1} { cycle = 9 }`)}`,
    }),
  },
  'graph routers': {
    usual: 2500,
    files: (n) => ({ 'a.noc': `topology graph { routers = ${n}; links = [${ring(n)}] }\nsend 0 -> 9` }),
  },
  'mesh routers': {
    usual: 4096,
    files: (n) => ({ 'a.noc': `topology mesh { size = 64x${Math.ceil(n / 64)} }\n${SHORT_RUN}` }),
  },
  includes: {
    usual: 500,
    files: (n) => ({
      'a.noc': MESH + lines(n, (i) => `include "${i}.noc"`),
      ...Object.fromEntries(Array.from({ length: n }, (_, i) => [`${i}.noc`, send(i)])),
    }),
  },
  'trace rows': {
    usual: 20_000,
    files: (n) => ({
      'a.noc': `${MESH}traffic trace { file = "a.csv" }`,
      'a.csv': `cycle,src,dst,size\n${lines(n, (i) => `${i ^ 63},${i % 64},${(i + 1) % 64},1`)}`,
    }),
  },
  'anynet routers': {
    usual: 2500,
    files: (n) =>
      booksim(`${ANYNET} injection_rate = 0; sample_period = 10;`, () =>
        lines(n, (i) => `router ${i} node ${i} router ${(i + 1) % n} 2`),
      )(),
  },
  'Noxim script lines': {
    usual: 5000,
    files: (n) =>
      noxim(4, 'traffic_distribution: TRAFFIC_HARDCODED\ntraffic_hardcoded_filename: a.txt\n', () =>
        lines(n, (i) => `${i % 16} ${(i + 1) % 16}\n-1\n-1`),
      )(),
  },
};
