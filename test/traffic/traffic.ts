import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { diagnosticsOf } from '../support/model.ts';
import { record, simulationOf } from '../support/simulate.ts';

/** Runs the text, and gives every packet as it was created. */
export function creationsOf(text) {
  const simulation = simulationOf(text);
  const events = record(simulation, CoreEvents.packetCreate);
  simulation.result();
  return events.map(({ packet }) => packet);
}

export function assertNear(actual, expected, margin) {
  assert.ok(Math.abs(actual - expected) <= margin, `${actual} is not within ${margin} of ${expected}`);
}

/** The text has just this diagnostic. */
export function assertProblem(text, code, message) {
  const diagnostics = diagnosticsOf(text);
  assert.deepEqual(
    diagnostics.map((it) => it.code),
    [code],
    text,
  );
  assert.match(diagnostics[0].message, message);
}
