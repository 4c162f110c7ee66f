import { CoreEvents } from '../../simulator/kernel/events.ts';
import { freezeEvent } from '../../simulator/kernel/facts.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { modelOf } from './model.ts';

export function simulationOf(text, options?) {
  return new Simulation(modelOf(text, options));
}

export function resultOf(text, options?) {
  return simulationOf(text, options).result();
}

/** The list fills with copies of the events as the simulation runs. */
export function record(simulation, ...types) {
  const events = [];
  for (const type of types) simulation.emitter(type).listen((event) => events.push(freezeEvent(event)));
  return events;
}

/** Runs the text, and gives every delivered packet with its latency, in the order of delivery. */
export function deliveriesOf(text, options?) {
  const simulation = simulationOf(text, options);
  const events = record(simulation, CoreEvents.packetDeliver);
  simulation.result();
  return events.map(({ packet }) => ({ ...packet, latency: packet.deliveredAt - packet.createdAt }));
}
