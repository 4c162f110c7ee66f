// Selections: ids, coordinates and names, ranges of the first two, and lists of all these.
import { textOf } from '../syntax/source.ts';
import { integer, type NumberType, type Range } from '../../../simulator/parts/settings.ts';
import type { Topology } from '../../../simulator/topology/topology.ts';
import { abandon, fail, quote, replacement } from '../diagnostics.ts';
import { failUnknown, matchIgnoringCase } from '../suggest.ts';
import {
  type Compound,
  type Constant,
  endsOf,
  type Environment,
  failType,
  formatConstant,
  isConnection,
  type SiteKind,
} from './constant.ts';
import { directoryOf, type Sites } from './directory.ts';
import { readNumber } from './quantity.ts';

const WHOLE = integer('count', -Number.MAX_SAFE_INTEGER);

/** Without a topology, the reason has been reported. */
export function topologyOf(env: Environment): Topology {
  return env.topology ?? abandon();
}

export function readRange(constant: Constant, type: NumberType, env: Environment): Range {
  if (constant.kind !== 'range') {
    const only = readNumber(constant, type, env);
    return { first: only, last: only };
  }
  const [first, last] = endsOf(constant).map((end) => readNumber(end, type, env));
  if (first > last) {
    const [low, high] = constant.items;
    const reversed = `${formatConstant(high)}..${formatConstant(low)}`;
    fail(constant.at, 'empty-selection', `This range is empty. Put the lesser end first: \`${reversed}\`.`, [
      replacement(constant.at, reversed),
    ]);
  }
  return { first, last };
}

/** In the order written, without repeats. */
export function select(constant: Constant, kind: SiteKind, env: Environment): readonly number[] {
  if (env.exhausted) abandon();
  if (constant.kind !== 'list') {
    const ids = selectOne(constant, kind, env);
    env.refer?.({ at: constant.at, kind, ids });
    return ids;
  }
  if (constant.items.length === 0) fail(constant.at, 'empty-selection', `Name at least one ${kind}.`);
  const ids = new Set<number>();
  for (const item of constant.items) for (const id of select(item, kind, env)) ids.add(id);
  return [...ids];
}

/** A router that is in several subnets gives its id in the first. */
export function selectSingle(constant: Constant, kind: SiteKind, env: Environment): number {
  const ids = select(constant, kind, env);
  const { routers, subnets } = topologyOf(env);
  const period = kind === 'router' ? routers.length / subnets : Infinity;
  if (ids.some((id) => id % period !== ids[0] % period)) {
    fail(constant.at, 'wrong-type', `Expected one ${kind}, but this names ${ids.length}.`);
  }
  return ids[0];
}

function selectOne(constant: Constant, kind: SiteKind, env: Environment): readonly number[] {
  const sites = directoryOf(topologyOf(env)).sites[kind];
  switch (constant.kind) {
    case 'number':
    case 'range': {
      const { first, last } = readRange(constant, WHOLE, env);
      if (first < 0 || last >= sites.all.length) {
        const message = `There is no ${kind} ${first < 0 ? first : last}. Ids run from 0 to ${sites.all.length - 1}.`;
        fail(constant.at, `unknown-${kind}`, message);
      }
      return first === last ? [first] : Array.from({ length: last - first + 1 }, (_, i) => first + i);
    }
    case 'tuple':
      return selectByCoordinates(constant, kind, sites, env);
    case 'word':
    case 'string': {
      const { at, value } = constant;
      const ids = sites.named(value);
      if (ids.length > 0) return ids;
      const complaint = `No ${kind} is called ${quote(value)}, and no param is`;
      return failUnknown(at, value, `unknown-${kind}`, complaint, [...env.params.keys(), ...sites.words()]);
    }
    default:
      return failType(constant, `a ${kind}'s id, coordinates or name`, env);
  }
}

function selectByCoordinates(
  tuple: Compound,
  kind: SiteKind,
  sites: Sites,
  env: Environment,
): readonly number[] {
  const box = tuple.items.map((item) => readRange(item, WHOLE, env));
  const { bounds, all } = sites;
  let ids: readonly number[] = [];
  const inside = box.every(
    ({ first, last }, axis) => first >= bounds[axis]?.[0] && last <= bounds[axis]?.[1],
  );
  if (inside && box.length > 0) {
    const volume = box.reduce((product, { first, last }) => product * (last - first + 1), 1);
    ids =
      volume * 16 < all.length || volume === 1
        ? pointsOf(box)
            .flatMap((point) => sites.at(point))
            .sort((a, b) => a - b)
        : idsWithin(box, all);
  }
  if (ids.length > 0) return ids;
  const corner = (end: 0 | 1): string => `(${bounds.map((bound) => bound[end]).join(',')})`;
  const advice =
    bounds.length > 1
      ? `Coordinates run from ${corner(0)} to ${corner(1)}`
      : `Here a ${kind} is written as its id, from 0 to ${all.length - 1}`;
  const several = box.some(({ first, last }) => first !== last);
  const complaint = several
    ? `${formatConstant(tuple)} reaches outside the network`
    : `There is no ${kind} ${formatConstant(tuple)}`;
  fail(tuple.at, `unknown-${kind}`, `${complaint}. ${advice}.`);
}

function idsWithin(box: readonly Range[], all: Sites['all']): number[] {
  const within = (value: number, axis: number): boolean =>
    value >= box[axis].first && value <= box[axis].last;
  const ids: number[] = [];
  all.forEach(({ coordinates }, id) => {
    if (coordinates.length === box.length && coordinates.every(within)) ids.push(id);
  });
  return ids;
}

function pointsOf(box: readonly Range[]): number[][] {
  let points: number[][] = [[]];
  for (const { first, last } of box) {
    const longer: number[][] = [];
    for (const point of points)
      for (let value = first; value <= last; value++) longer.push([...point, value]);
    points = longer;
  }
  return points;
}

export function namesLinks(constant: Constant): boolean {
  return constant.kind === 'list' ? constant.items.some(namesLinks) : isConnection(constant);
}

/** `a -> b`, `a <-> b`, or a list of them. Each end is a selection of routers. */
export function selectLinks(constant: Constant, env: Environment): readonly number[] {
  if (constant.kind === 'list' && constant.items.length > 0) {
    return [...new Set(constant.items.flatMap((item) => selectLinks(item, env)))];
  }
  if (!isConnection(constant)) return failType(constant, 'a link, written `a -> b` or `a <-> b`', env);
  const topology = topologyOf(env);
  const [from, to] = constant.items.map((end) => select(end, 'router', env));
  const between = (senders: readonly number[], receivers: ReadonlySet<number>): number[] =>
    linksLeaving(senders, topology).filter((link) => receivers.has(topology.links[link].to));
  const back = constant.kind === '<->' ? between(to, new Set(from)) : [];
  const links = [...new Set([...between(from, new Set(to)), ...back])];
  if (links.length > 0) return links;
  const neighbours = linksLeaving(from.slice(0, 1), topology).map(
    (link) => topology.routers[topology.links[link].to].name,
  );
  const reached = neighbours.slice(0, 8).join(', ') || 'nowhere';
  const message = `There is no link ${formatConstant(constant)}. Links from ${topology.routers[from[0]].name} go to ${reached}.`;
  fail(constant.at, 'unknown-link', message);
}

export function linksLeaving(routers: readonly number[], topology: Topology): number[] {
  const directory = directoryOf(topology);
  return routers.flatMap((router) => directory.linksFrom(router));
}

export function readPort(constant: Constant, env: Environment): string {
  if (constant.kind !== 'word' && constant.kind !== 'string') return failType(constant, "a port's name", env);
  const { ports } = directoryOf(topologyOf(env));
  const { at, value } = constant;
  return (
    matchIgnoringCase(value, ports) ??
    failUnknown(at, value, 'unknown-port', `No router has a port ${quote(value)}`, ports)
  );
}

export function readChoice(constant: Constant, choices: readonly string[]): string {
  const word = constant.kind === 'word' || constant.kind === 'string' || constant.kind === 'boolean';
  const text = word ? `${constant.value}` : formatConstant(constant);
  // A param that only shares its name with a choice, such as a number of flits called `buffer`, does not hide it.
  const known =
    matchIgnoringCase(word ? text : textOf(constant.at), choices) ?? matchIgnoringCase(text, choices);
  if (known !== undefined) return known;

  return failUnknown(
    constant.at,
    text,
    word ? 'unknown-name' : 'wrong-type',
    `${quote(text)} is not one of the choices`,
    choices,
  );
}

export function maskOf(ids: Iterable<number>, size: number): Uint8Array {
  const mask = new Uint8Array(size);
  for (const id of ids) mask[id] = 1;
  return mask;
}
