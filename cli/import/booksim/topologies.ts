import { basename, dirname, resolve } from 'node:path';
import { quote } from '../../../server/language/diagnostics.ts';
import { FileProblem } from '../../../server/language/host.ts';
import type { Source } from '../../../server/language/syntax/source.ts';
import { limits } from '../../../simulator/limits.ts';
import { type Line, listOf, withUnit } from '../noc-text.ts';
import { type Graph, isNetworkFile, readGraph } from './anynet.ts';
import type { Config } from './config.ts';
import { itemsOf } from './syntax.ts';

/** What traffic patterns need to know of the topology that was written. */
export interface Nodes {
  readonly count: number;
  /** As the topology gives them to patterns. */
  readonly sides: readonly number[];
}

type Writer = (config: Config) => Nodes | undefined;

const MOST_DIMENSIONS = Math.log2(limits.nodes);
/** Of a flattened butterfly whose links are listed one by one. */
const MOST_LISTED_LINKS = 100_000;

function radixAndDimensions(config: Config): [k: number, n: number] {
  return [config.integer('k', 2, limits.nodes), config.integer('n', 1, MOST_DIMENSIONS)];
}

function header(config: Config, variant: string): Line {
  return config.line('topology', `topology ${variant}`);
}

function cube(variant: 'mesh' | 'torus'): Writer {
  return (config) => {
    const [k, n] = radixAndDimensions(config);
    const { out } = config.job;
    const sides = Array<number>(n).fill(k);
    const ring = variant === 'torus' && n === 1;
    out.block(header(config, ring ? 'ring' : variant), [config.line('k', `size = ${sides.join('x')}`)]);
    if (variant === 'torus' && config.flag('use_noc_latency')) {
      out.statement(config.line('use_noc_latency', 'link { latency = 2 cycles }', 'BookSim folds a torus'));
    }
    return { count: k ** n, sides };
  };
}

const concentratedMesh: Writer = (config) => {
  const k = config.integer('k', 2, limits.nodes);
  for (const [key, value] of [
    ['n', 2],
    ['c', 4],
    ['xr', 2],
    ['yr', 2],
  ] as const) {
    if (config.integer(key) !== value)
      config.error(key, 'incompatible', `BookSim's \`cmesh\` needs \`${key} = ${value}\`.`);
  }
  const express = !config.text('routing_function').endsWith('_no_express');
  config.job.out.block(header(config, 'concentrated_mesh'), [
    config.line('k', `size = ${k}x${k}`),
    config.line('c', 'concentration = 2x2'),
    express && config.line('routing_function', 'express = true'),
    config.flag('use_noc_latency') && config.line('use_noc_latency', 'latency_per_pitch = 2 cycles'),
  ]);
  return { count: 4 * k * k, sides: [2 * k, 2 * k] };
};

const flattenedButterfly: Writer = (config) => {
  const [k, n] = radixAndDimensions(config);
  const [c, x, xr] = [config.integer('c', 1), config.integer('x', 1), config.integer('xr', 1)];
  if (config.integer('yr') !== xr || c !== xr * xr) {
    config.error('c', 'incompatible', "BookSim's `flatfly` needs `xr = yr` and `c = xr * yr`.");
  }
  // BookSim lays the routers out in rows of `x`, whatever `k` and `n` are.
  const tiled = n === 2 && x === k;
  if (c > 1 && !tiled && itemsOf(config.text('traffic')).some((name) => name !== 'uniform')) {
    config.refuse(
      'x',
      'Set `n = 2` and `x = y = k`.',
      'numbering of flatfly nodes on another grid than k by k',
    );
  }
  const spans = config.flag('use_noc_latency');
  if (spans && xr > 3)
    config.refuse('xr', 'Set `use_noc_latency = 0`.', 'slow node channels of a flatfly with xr > 3');
  const byPitch = tiled || (n === 1 && x >= k);
  const sides = Array<number>(n).fill(k);
  config.job.out.block(header(config, 'flattened_butterfly'), [
    config.line('k', `size = ${sides.join('x')}`),
    c > 1 && config.line('c', `concentration = ${n === 2 ? `${xr}x${xr}` : c}`),
    spans && byPitch && config.line('use_noc_latency', `latency_per_pitch = ${withUnit(xr, 'cycle')}`),
    config.line('topology', 'input_order = routers'),
  ]);
  if (spans && !byPitch) writeSpans(config, k, n, x, xr);
  return { count: c * k ** n, sides: sides.map((side, i) => side * (n === 2 ? xr : i === 0 ? c : 1)) };
};

function writeSpans(config: Config, k: number, n: number, x: number, xr: number): void {
  if (k ** n * n * k > MOST_LISTED_LINKS) {
    return config.refuse(
      'use_noc_latency',
      'Set it to 0.',
      'link lengths of so large a flatfly, unless x = k and n = 2',
    );
  }
  const links = [];
  for (let from = 0; from < k ** n; from++) {
    for (let stride = 1; stride < k ** n; stride *= k) {
      const first = from - (Math.floor(from / stride) % k) * stride;
      for (let to = first; to < first + k * stride; to += stride) {
        const pitches = Math.abs((from % x) - (to % x)) + Math.abs(Math.floor(from / x) - Math.floor(to / x));
        if (to !== from) links.push({ from, to, latency: xr * pitches });
      }
    }
  }
  config.job.out.comment(`Link lengths, with the routers laid out in rows of ${x}.`);
  writeLatencies(config, links);
}

function writeLatencies(config: Config, links: Graph['links']): void {
  const latencies = new Map(links.map(({ from, to, latency }) => [`${from} ${to}`, latency]));
  const groups = new Map<number, string[]>();
  for (const { from, to, latency } of links) {
    const both = latencies.get(`${to} ${from}`) === latency;
    if (latency === 1 || (both && to < from)) continue;
    if (!groups.has(latency)) groups.set(latency, []);
    groups.get(latency)?.push(`${from} ${both ? '<->' : '->'} ${to}`);
  }
  for (const [latency, group] of [...groups].sort(([a], [b]) => a - b)) {
    const which = group.length === 1 ? group[0] : listOf(group);
    config.job.out.statement(
      config.line('topology', `link ${which} { latency = ${withUnit(latency, 'cycle')} }`),
    );
  }
}

function multistage(variant: string, depth: string): Writer {
  return (config) => {
    const [k, n] = radixAndDimensions(config);
    config.job.out.block(header(config, variant), [
      config.line('k', `radix = ${k}`),
      config.line('n', `${depth} = ${n}`),
    ]);
    return { count: k ** n, sides: [k ** n] };
  };
}

const dragonfly: Writer = (config) => {
  const k = config.integer('k', 1, limits.portsPerRouter);
  if (config.integer('n') !== 1) config.error('n', 'incompatible', "BookSim's `dragonflynew` needs `n = 1`.");
  config.job.out.block(header(config, 'dragonfly'), [
    config.line('k', `concentration = ${k}`),
    config.line('topology', 'local_latency = 10 cycles', 'both are fixed in BookSim'),
    config.line('topology', 'global_latency = 100 cycles'),
  ]);
  const count = 2 * k * k * (2 * k * k + 1);
  return { count, sides: [count] };
};

/** BookSim looks in the working folder. People keep the file beside the config. */
function openNetworkFile(config: Config): Source | undefined {
  const { main, job } = config;
  const written = config.text('network_file').replaceAll('\\', '/');
  if (written === '') {
    if (isNetworkFile(main)) return main;
    config.error('topology', 'missing-setting', '`anynet` needs a `network_file`.');
    return undefined;
  }
  const [beside, here] = [resolve(dirname(main.path), written), resolve(written)];
  const candidates = config.at('network_file').source === main ? [beside, here] : [here, beside];
  try {
    return job.openFirst([...candidates, resolve(dirname(main.path), basename(written))]);
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    config.error('network_file', 'unreadable-file', `Cannot read ${quote(written)}. ${error.message}`);
    return undefined;
  }
}

const anynet: Writer = (config) => {
  const source = openNetworkFile(config);
  const graph = source && readGraph(source, config.job);
  if (!graph) return undefined;
  const { routers, nodes, links } = graph;
  const pairs = links.filter(({ from, to }) => from < to).map(({ from, to }) => `${from} <-> ${to}`);
  config.job.out.block(header(config, 'graph'), [
    config.line('network_file', `routers = ${routers}`),
    config.line('network_file', `nodes = ${listOf(nodes)}`, 'the router of each node'),
    pairs.length > 0 && config.line('network_file', `links = ${listOf(pairs)}`),
  ]);
  writeLatencies(config, links);
  return { count: nodes.length, sides: [nodes.length] };
};

const writers = {
  mesh: cube('mesh'),
  torus: cube('torus'),
  cmesh: concentratedMesh,
  flatfly: flattenedButterfly,
  fly: multistage('butterfly', 'stages'),
  fattree: multistage('fat_tree', 'levels'),
  dragonflynew: dragonfly,
  anynet,
};

export type TopologyName = keyof typeof writers;

/** Nothing where it has an error. */
export function writeTopology(config: Config): Nodes | undefined {
  config.requireDefault('link_failures');
  const subnets = config.integer('subnets', 1);
  if (subnets > 1) config.job.out.statement(config.line('subnets', `network { subnets = ${subnets} }`));
  const nodes = config.choice('topology', writers, ['qtree', 'tree4'])?.(config);
  if (!nodes || nodes.count <= limits.nodes) return nodes;
  config.error(
    'k',
    'too-large',
    `This network has more nodes than the limit of ${limits.nodes}. Lower \`k\` or \`n\`.`,
  );
  return undefined;
}
