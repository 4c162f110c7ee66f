// The inside of a router, for the network view.
import { scopeOf } from '../../simulator/inspect/scope.ts';
import { type Field, type Value } from '../../simulator/inspect/values.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { flitLabel, type FlitFacts } from '../../simulator/kernel/facts.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Debugger } from '../engine/debugger.ts';
import { portText, valueText } from '../engine/format.ts';
import type { Job } from '../engine/job.ts';
import type { FlitView, Grant, QueueView, RouterInside, Row } from './messages.ts';

const MOST_FLITS = 64;

export function* insideOf({ simulation, timeline, model }: Debugger, router: number): Job<RouterInside> {
  const { cycle, bankOf } = simulation;
  const site = scopeOf(model).router({ simulation, event: undefined }, router);
  const added = [
    model.routers[router].part.fields.router,
    model.routingBlock.part.fields?.router,
    ...[...model.traffic, ...model.instruments].map(({ part }) => part.routerFields),
  ];
  const state = {
    router,
    queues: bankOf[router].queues(router).map((queue) => queueView(simulation, queue)),
    outputs: outputsOf(simulation, router),
    rows: rowsOf(
      [...new Set(added.flatMap((fields) => Object.keys(fields ?? {})))],
      (name) => site?.get(name) ?? null,
    ),
  };
  const grants: Grant[] = [];
  yield* timeline.replay(cycle, cycle, (cursor) =>
    cursor.listen([CoreEvents.vcAllocate, CoreEvents.switchGrant], (event) => {
      const { type, flit, port, vc, details } = event;
      if (event.router !== router || !flit) return;
      grants.push({
        what: type === CoreEvents.vcAllocate ? 'VC' : 'switch',
        flit: flitView(flit),
        from: portText(model, router, port, vc),
        to: portText(model, router, details[0], details[1]),
      });
    }),
  );
  return { ...state, grants };
}

function flitView(flit: FlitFacts): FlitView {
  return { packet: flit.packet.id, label: flitLabel(flit) };
}

function rowsOf(names: readonly string[], read: (name: string) => Value): Row[] {
  return names.flatMap((name) => {
    const value = read(name);
    return value === null ? [] : { name, value: valueText(value) };
  });
}

function queueView({ model, bankOf }: Simulation, queue: Queue): QueueView {
  const { name, role, router, port, vc, capacity, occupancy } = queue;
  const fields: Record<string, Field<unknown>> = (role === 'input' &&
    model.routers[router].part.fields.inputVc) ||
  {};
  return {
    name,
    port,
    capacity: Number.isFinite(capacity) ? capacity : null,
    occupancy,
    flits: queue.flits().slice(0, MOST_FLITS).map(flitView),
    wants: queue.wait()?.wants,
    rows: rowsOf(Object.keys(fields), (field) =>
      fields[field].read({ bank: bankOf[router], router, port, vc }),
    ),
  };
}

function outputsOf({ wiring, fabric }: Simulation, router: number): RouterInside['outputs'] {
  return Array.from({ length: wiring.ports(router) }, (_, port) => {
    const channel = wiring.firstOutput[router] + port;
    const credits = Array.from({ length: wiring.vcs[channel] }, (_, vc) =>
      wiring.isUnchecked(channel) ? null : fabric.credits(wiring.firstLane[channel] + vc),
    );
    return { port, credits };
  }).filter(({ credits }) => credits.length > 0);
}
