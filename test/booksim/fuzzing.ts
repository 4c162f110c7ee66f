import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { allKeys } from '../../cli/import/booksim/keys.ts';
import { isError } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { importOf } from './imported.ts';

const value = fc.constantFrom(
  ...`0 1 2 3 -1 0.5 1e-9 1e300 99999999999 1,5 {} {1,2} {{1,2},{0}} {{{ ) "" time constructor on_off on_off({0.1})
      batch throughput age class hotspot hotspot({{0,1},{2}}) background({{0}}) randperm tornado({2,2,1}) neighbor
      transpose islip(0) islip(2) separable_input_first(matrix) wavefront xy_yx valiant ugal`.split(/\s+/),
);
const network = fc.constantFrom(
  'topology=mesh;routing_function=dor;k=2;',
  'topology=torus;routing_function=dim_order;k=3;use_read_write=1;',
  'topology=flatfly;routing_function=ran_min;k=2;injection_process=on_off;',
  'topology=cmesh;routing_function=dor;k=2;c=4;xr=2;yr=2;sim_type=batch;',
  'topology=fattree;routing_function=nca;k=2;classes=2;',
);
const config = fc
  .tuple(network, fc.array(fc.tuple(fc.constantFrom(...allKeys), value), { maxLength: 4 }))
  .map(([start, pairs]) => start + pairs.map((pair) => `${pair.join(' = ')};\n`).join(''));
const soup = (...words) =>
  fc
    .array(fc.constantFrom(...words, ' ', '\n', '\r', '0', '1', '2', '//', '\u2028', 'é'), { maxLength: 40 })
    .map((it) => it.join(''));
const text = fc.oneof(
  { weight: 3, arbitrary: config },
  soup('k', 'traffic', '=', ';', '{', '}', '(', ')', ',', '"', '/*', '*/', '[', ']', '#'),
  soup('router ', 'node ', ' router 1 ', ' node 0 ').map((rest) => `router 0 ${rest}`),
  fc.string({ unit: 'binary' }),
);

/** Any text is either refused with a placed error, or becomes a model that runs. */
export function fuzzImport(numRuns) {
  const property = fc.property(text, (content) => {
    const { model, diagnostics, report } = importOf(resolve('a.cfg'), [], content);
    assert.equal(diagnostics.some(isError), !model);
    for (const { place } of diagnostics)
      assert.ok(place.file.endsWith('a.cfg') && place.line >= 1 && place.column >= 1);
    assert.ok(
      !diagnostics.some(
        ({ code, message }) => /syntax|unknown-/.test(code) && message.startsWith('In the imported'),
      ),
      report,
    );
    if (model) new Simulation(model).runUntil(20);
  });
  fc.assert(property, { seed: 1, numRuns });
}
