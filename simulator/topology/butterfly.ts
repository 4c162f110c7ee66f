import { integer, required, setting } from '../parts/settings.ts';
import { numbered, TopologyBuilder } from './builder.ts';
import { levelGap } from './layout.ts';
import { defineTopology } from './topology.ts';

export class Butterfly {
  /** Routers in each stage. */
  readonly rows: number;

  constructor(
    readonly radix: number,
    readonly stages: number,
  ) {
    this.rows = radix ** (stages - 1);
  }
}

export const butterfly = defineTopology({
  variant: 'butterfly',
  doc: 'A k-ary n-fly: packets enter at the first stage and leave at the last, by the one path between them.',
  settings: {
    radix: setting(integer('count', 2), 2, 'Inputs and outputs of each router.'),
    stages: required(integer('count', 1), 'Columns of routers. There are `radix` to this power nodes.'),
  },
  extent({ settings: { radix, stages } }) {
    const nodes = radix ** stages;
    const setting = stages > 1 ? 'stages' : 'radix';
    return { routers: (stages * nodes) / radix, nodes, ports: radix, links: (stages - 1) * nodes, setting };
  },
  build({ settings: { radix, stages } }) {
    const geometry = new Butterfly(radix, stages);
    const { rows } = geometry;
    const ports = numbered('port', radix);
    const builder = new TopologyBuilder();
    for (let stage = 0; stage < stages; stage++) {
      // An output's number replaces one digit of the row, the most significant first.
      const weight = radix ** (stages - 2 - stage);
      for (let row = 0; row < rows; row++) {
        builder.router([stage, row], ports, [stage * levelGap(rows), row]);
        if (stage === stages - 1) continue;
        const digit = Math.floor(row / weight) % radix;
        for (let port = 0; port < radix; port++) {
          builder.link(stage * rows + row, port, (stage + 1) * rows + row + (port - digit) * weight, digit);
        }
      }
    }
    for (let node = 0; node < rows * radix; node++) {
      const [row, port] = [Math.floor(node / radix), node % radix];
      builder.node([node], { router: row, port }, { router: (stages - 1) * rows + row, port });
    }
    return builder.finish(undefined, geometry);
  },
  defaultRouting: () => 'destination_tag',
});
