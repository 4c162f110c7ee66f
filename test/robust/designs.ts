// Designs that no sample has: a sample, with parts swapped or added and settings at the ends of their ranges.
// Most are well typed, so they get past the checker to the analyses and the simulator.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { analyse, finish } from '../../server/language/design/index.ts';
import { isError } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { keywords } from '../../simulator/parts/keywords.ts';
import { parts } from '../../simulator/parts/registry.ts';
import { summaryOf } from '../../simulator/summary.ts';
import { compilationOf } from '../support/model.ts';
import { pick } from '../support/networks.ts';
import { samples } from './samples.ts';

const UNITS = { frequency: 'Hz', bits: 'bits', bandwidth: 'bit/s', energy: 'pJ', length: 'mm', time: 'ns' };
const site = pick('0', '1', '2', '3', '(0,0)', '(1,1)');
const selection = fc.oneof(site, pick('0..1', '0..3', '[0, 2]'));

function numberOf({ dimension, integer, min, max }) {
  const values = [
    min,
    min + 1,
    max,
    0,
    1,
    2,
    3,
    5,
    8,
    33,
    1000,
    2 ** 31,
    ...(integer ? [] : [1e-9, 0.3, 1e9]),
  ];
  const fitting = values.filter((it) => it >= min && it <= max && Number.isFinite(it));
  return pick(...fitting).map((it) => `${it} ${UNITS[dimension] ?? ''}`);
}

function valueOf(type) {
  const several = (items, open, between, close) => items.map((it) => open + it.join(between) + close);
  const makers = {
    number: () => numberOf(type),
    range: () => fc.oneof(numberOf(type.of), several(fc.tuple(pick(0, 1), numberOf(type.of)), '', '..', '')),
    rate: () => pick('0 flits/cycle', '1e-9 flits/cycle', '0.3 flits/cycle', '1 packets/cycle'),
    boolean: () => pick('true', 'false'),
    size: () => pick('1', '2', '5', '1x1', '1x4', '2x2', '3x2', '4x4', '2x2x2', '4x1x1', '1e6x1e6'),
    choice: () => pick(...Object.keys(type.choices)),
    node: () => site,
    router: () => site,
    nodes: () => selection,
    routers: () => selection,
    port: () => pick('local', 'east', 'north'),
    list: () => several(fc.array(valueOf(type.of), { maxLength: 4 }), '[', ', ', ']'),
    tuple: () => several(fc.tuple(...type.of.map(valueOf)), '(', ', ', ')'),
    connection: () => several(fc.tuple(valueOf(type.of), pick('->', '<->'), valueOf(type.of)), '', ' ', ''),
    either: () => fc.oneof(...type.of.map(valueOf)),
    expression: () => pick('0', '-1', '0.5', 'true', 'east', '[]', '[north, local]', '1 / 0'),
    name: () => pick('a', 'b', 'constructor'),
  };
  return makers[type.kind]?.() ?? pick('"a"', '""');
}

const settingOf = ([key, { type }]) => valueOf(type).map((value) => `${key} = ${value}`);

function blockOf({ keyword, variant, settings }, withRequired) {
  const entries = Object.entries(settings);
  const needed = withRequired ? entries.filter(([, { required }]) => required) : [];
  const others = entries.filter((it) => !needed.includes(it));
  const targets = {
    none: pick(''),
    pair: fc.tuple(selection, selection).map((it) => it.join(' -> ')),
    links: pick('', '', '0 -> 1', 'at 1'),
  };
  const target =
    targets[keywords[keyword].target] ??
    fc.oneof(
      pick(''),
      selection.map((it) => `at ${it}`),
    );
  const body = fc
    .subarray(others, { maxLength: Math.min(others.length, 3) })
    .chain((chosen) => fc.tuple(...[...needed, ...chosen].map(settingOf)));
  return fc.tuple(target, body).map(([at, lines]) => `${keyword} ${variant} ${at} { ${lines.join('; ')} }`);
}

const anyBlock = pick(...parts).chain((part) => blockOf(part, true));
const onMesh = fc
  .array(anyBlock, { minLength: 1, maxLength: 3 })
  .map((blocks) => `include "base.noc"\n${blocks.join('\n')}`);
const BASE = 'topology mesh { size = 4x4 }\ntraffic uniform { rate = 0.3 flits/cycle }';

/** A file refines those that it includes, so a block of a part that the sample has changes its settings. */
const onSample = pick(...samples).chain(({ path, text }) => {
  const own = parts.filter(({ keyword, variant }) => RegExp(`^${keyword} ${variant}\\b`, 'm').test(text));
  const ownBlock = own.length > 0 ? pick(...own).chain((part) => blockOf(part, false)) : anyBlock;
  return fc
    .array(fc.oneof(ownBlock, anyBlock), { minLength: 1, maxLength: 2 })
    .map((blocks) => `include "${path}"\n${blocks.join('\n')}`);
});

export const design = fc.oneof(onMesh, onSample);

/** It is refused with an error, or else is analysed, runs for some cycles and gives a result of numbers. */
export function runsOrIsRefused(text) {
  const compilation = compilationOf(text, { files: { 'base.noc': BASE } });
  const { model, diagnostics } = compilation;
  assert.equal(model === undefined, diagnostics.some(isError));
  if (model?.topology.nodes.length <= 16) finish(analyse(compilation));
  return runsBriefly(model);
}

/** Tells whether there is a model. */
export function runsBriefly(model) {
  if (!model) return false;
  const simulation = new Simulation(model);
  simulation.runUntil(model.topology.routers.length > 1000 ? 2 : 80);
  simulation.schedule.finish();
  const result = simulation.result();
  JSON.stringify(result, (key, value) => (assert.ok(!Number.isNaN(value), `${key} is NaN`), value));
  assert.doesNotMatch(summaryOf(result, model), /NaN|undefined/);
  return true;
}
