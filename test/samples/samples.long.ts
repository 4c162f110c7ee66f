// Every sample, whatever its parts, runs and can be debugged.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { frameOf, networkOf } from '../../debug-adapter/dap/view.ts';
import { Debugger } from '../../debug-adapter/engine/debugger.ts';
import { complete } from '../../debug-adapter/engine/job.ts';
import { stackOf } from '../../debug-adapter/engine/stack.ts';
import { why } from '../../debug-adapter/engine/why.ts';
import { nodeHost } from '../../server/files/host.ts';
import { compile } from '../../server/language/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';

const names = readdirSync('samples', { recursive: true }).filter((name) => name.endsWith('.noc'));
const compiled = new Map(names.map((name) => [name, () => compile(resolve('samples', name), nodeHost)]));
const included = new Set(names.flatMap((name) => compiled.get(name)().files.slice(1)));

describe('the sample', () => {
  for (const name of names.filter((it) => !included.has(resolve('samples', it)))) {
    it(`${name} meets its expectations, and can be stepped through and asked why`, () => {
      const compilation = compiled.get(name)();
      const { model, diagnostics } = compilation;
      assert.deepEqual(
        diagnostics.filter(({ severity }) => severity === 'error'),
        [],
      );
      const batch = new Simulation(model);
      let first;
      const stop = batch.emitter(CoreEvents.flitInject).listen(({ packet, cycle }) => {
        first = { packet: packet.id, cycle };
        stop();
      });
      const { success, failures, verdict } = batch.result();
      assert.deepEqual(
        [failures, success || (name === 'deadlock.noc' && verdict === 'deadlocked')],
        [[], true],
      );
      if (!first) return;

      const session = new Debugger(compilation, model);
      assert.ok(networkOf(session, 1).drawing.routers.length > 0);
      complete(session.goto(first.cycle + 4));
      complete(session.follow(first.packet));
      const look = () => [
        complete(stackOf(session)).map(({ name }) => name),
        complete(why(session, first.packet)),
        complete(frameOf(session, { router: 0 }, false)),
      ];
      const seen = look();
      assert.match(seen[1], new RegExp(`[Pp]acket ${first.packet}\\b`));
      const { cycle } = session.simulation;
      complete(session.goto(cycle + 300));
      look();
      complete(session.goto(cycle));
      complete(session.follow(first.packet));
      assert.deepEqual(look().slice(0, 2), seen.slice(0, 2));
    });
  }
});
