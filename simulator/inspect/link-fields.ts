import type { Simulation } from '../kernel/simulation.ts';
import { Collection, field, type Field, type Shape } from './values.ts';

export interface AtLink<I> {
  readonly instrument: I;
  readonly link: number;
}

/** A router's field with a `shape` for each link that leaves it, by port. */
export function byLink<I extends { readonly simulation: Simulation }>(
  shape: Shape<AtLink<I>>,
  doc: string,
): Field<{ readonly instrument: I; readonly router: number }> {
  return field({ kind: 'ports', of: shape.type }, doc, ({ instrument, router }) => {
    const { wiring, model } = instrument.simulation;
    const outputs = model.topology.routers[router].ports
      .map((name, port) => ({ name, link: wiring.link[wiring.firstOutput[router] + port] }))
      .filter(({ link }) => link >= 0);
    const names = outputs.map(({ name }) => name);
    return new Collection(
      names.length,
      (index) => shape.of({ instrument, link: outputs[index].link }),
      names,
    );
  });
}
