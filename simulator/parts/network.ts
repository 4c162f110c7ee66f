import type { Part } from './part.ts';
import { integer, real, setting } from './settings.ts';

const settings = {
  clock: setting(real('frequency', 1), 1e9, 'The base clock, which converts times and bandwidths to cycles.'),
  flit: setting(
    integer('bits', 1, 65536),
    128,
    'The width of a flit, which converts bits and bytes to flits.',
  ),
  pitch: setting(real('length', 0), 1, 'The distance between neighbouring routers in the floor plan.'),
  subnets: setting(
    integer('count', 1, 16),
    1,
    'Parallel copies of the topology. Each node is attached to all, and a packet stays in one.',
  ),
};

export type NetworkSettings = typeof settings;

export const network: Part<NetworkSettings> = {
  keyword: 'network',
  variant: '',
  doc: 'What holds for the whole network.',
  settings,
};
