import { refuse } from '../parts/part.ts';
import { required, size } from '../parts/settings.ts';
import { buildGrid, gridExtent, Grid, perDimension, ringPorts } from './grid.ts';
import { onNestedCircles } from './layout.ts';
import { defineTopology } from './topology.ts';

const shape = { wraps: true, across: true };

export const spidergon = defineTopology({
  variant: 'spidergon',
  doc: 'A ring with a link from each router to the one opposite; with 8 routers, an Octagon. With several sides, each router is on one such ring in every dimension.',
  settings: { size: required(size, 'Routers on each ring, an even number from 4: `16`, or `8x8`.') },
  extent: ({ settings }) => gridExtent(settings.size, shape),
  validate: ({ settings }) =>
    settings.size.every((side) => side >= 4 && side % 2 === 0)
      ? []
      : [
          refuse(
            'bad-topology',
            'Every side must be even and at least 4, so that each router has one opposite.',
            'size',
          ),
        ],
  build: ({ settings: { size: sides } }) =>
    buildGrid(new Grid(sides, shape), (coordinates) => onNestedCircles(coordinates, sides), [
      ...ringPorts(sides.length),
      ...sides.map((_, dimension) => perDimension('across', dimension)),
    ]),
  defaultRouting: () => 'dimension_order',
});
