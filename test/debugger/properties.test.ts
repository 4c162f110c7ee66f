import fc from 'fast-check';
import assert from 'node:assert/strict';
import { frameOf } from '../../debug-adapter/dap/view.ts';
import { complete } from '../../debug-adapter/engine/job.ts';
import { scopesOf } from '../../debug-adapter/engine/scopes.ts';
import { allOf } from '../../debug-adapter/engine/variables.ts';
import { compileExpression } from '../../server/language/index.ts';
import { forNetworks } from '../support/networks.ts';
import { resultOf, simulationOf } from '../support/simulate.ts';
import { Session } from './engine.ts';

function walk(children, depth, visit) {
  for (const variable of allOf(children, 0, 12)) {
    visit(variable);
    if (variable.children && depth > 1) walk(variable.children, depth - 1, visit);
  }
}

/** All that the Variables view has on a stop, whatever is in focus. */
function shown(session) {
  const lines = [];
  const scopes = scopesOf(session, session.stack().at(-1)).filter(({ name }) =>
    /Network|Statistics/.test(name),
  );
  for (const { children } of scopes) walk(children, 2, ({ name, value }) => lines.push(`${name} ${value}`));
  return lines;
}

/** Reads everything that an editor would. */
function lookAround(session) {
  for (const frame of session.stack())
    for (const { children } of scopesOf(session, frame)) allOf(children, 0, 12);
  complete(frameOf(session, { layer: 'Link load', router: 0 }, false));
  if (session.stack().length > 1) assert.doesNotMatch(session.say('why'), /undefined|NaN|^$/);
}

const moves = fc.array(
  fc.oneof(
    fc.tuple(fc.constant('step'), fc.constantFrom(1, -1, -1, 7, -20)),
    fc.tuple(fc.constant('goto'), fc.nat(200)),
    fc.tuple(fc.constantFrom('continue', 'reverse', 'stepInto', 'stepOut')),
  ),
  { minLength: 10, maxLength: 10 },
);

describe('over generated networks', () => {
  it('a run under the debugger equals a batch run', () => {
    forNetworks({}, 6, (text) => {
      const session = new Session(text, { log() {} }).breakOn(
        { target: { trigger: 'flit.stall' }, hitCondition: '% 400' },
        { target: { trigger: 'cycle' }, logMessage: '{stats.inFlight}' },
        'packet.deliver when packet.id mod 97 == 0',
      );
      for (let stops = 0; session.do('continue').reason !== 'end'; stops++)
        if (stops < 5) lookAround(session);
      assert.deepEqual(session.simulation.result(), resultOf(text));
    });
  });

  it('any walk shows the same state at a cycle as a straight run', () => {
    let seed = 0;
    forNetworks({}, 5, (text) => {
      const session = new Session(text, { memory: 0.5 })
        .eager()
        .breakOn('packet.deliver when packet.id mod 5 == 0');
      session.do('enter');
      const seen = fc.sample(moves, { seed: seed++, numRuns: 1 })[0].map(([move, ...args]) => {
        const { cycle } = session.do(move, ...args);
        lookAround(session);
        return { cycle, lines: shown(session) };
      });
      const straight = new Session(text);
      for (const { cycle, lines } of seen.sort((a, b) => a.cycle - b.cycle)) {
        straight.simulation.runUntil(cycle);
        assert.deepEqual(lines, shown(straight), `at cycle ${cycle}`);
      }
      session.arm([], []);
      session.do('continue');
      assert.deepEqual(session.simulation.result(), resultOf(text));
    });
  });

  it('a deadlock stops the run in a cycle after which its buffers never change', () => {
    let deadlocks = 0;
    forNetworks({ safe: false }, 25, (text) => {
      const { deadlock } = resultOf(text);
      const session = new Session(text);
      assert.equal(session.do('continue').reason, deadlock ? 'hit' : 'end');
      if (!deadlock) return;
      deadlocks++;
      const contents = ({ bankOf, wiring, model }) =>
        deadlock.channels.map(({ router, port, vc }) => {
          const lane = wiring.inputLane(router, model.topology.routers[router].ports.indexOf(port), vc);
          return bankOf[router]
            .input(lane)
            .flits()
            .map(({ packet, index }) => [packet.id, index]);
        });
      const batch = simulationOf(text);
      batch.result();
      assert.deepEqual(contents(session.simulation), contents(batch));
      assert.match(session.say('why'), /this is a deadlock/);
    });
    assert.ok(deadlocks > 0);
  });

  it('the expression behind each variable compiles', () => {
    forNetworks({}, 5, (text) => {
      const session = new Session(text).breakOn('flit.arrive');
      session.do('continue');
      const expressions = new Set();
      for (const { name, children } of scopesOf(session, session.stack()[0])) {
        walk(
          children,
          name === 'Router' ? 4 : 1,
          ({ expression }) => expression && expressions.add(expression),
        );
      }
      for (const expression of expressions)
        assert.equal(compileExpression(expression, session.compilation).error, undefined, expression);
    });
  });
});
