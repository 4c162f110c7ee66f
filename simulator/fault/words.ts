// What a fault strikes: a flit's own bits, or the wider word that a protection has coded them into.
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents } from '../kernel/events.ts';
import { linkCross, type Word } from '../kernel/guards.ts';
import type { Simulation } from '../kernel/simulation.ts';

/** Fires for each flit at the end of a link, before anything checks it. */
export function crossings(simulation: Simulation): Emitter {
  return simulation.emitter(simulation.guards ? linkCross : CoreEvents.flitArrive);
}

/** On the link of `lane`, or in a buffer if that is -1. */
export function wordOf(simulation: Simulation, lane: number, flit: number): Word {
  return simulation.guards?.word(lane, flit) ?? simulation.payloads;
}
