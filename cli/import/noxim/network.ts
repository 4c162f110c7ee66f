import { limits } from '../../../simulator/limits.ts';
import { Lattice } from '../../../simulator/topology/lattice.ts';
import { counted, rounded } from '../noc-text.ts';
import type { Config } from './config.ts';

const MULTISTAGE = 'Only meshes import. `topology butterfly` is a multistage network to start from.';

export function meshOf(config: Config): Lattice | undefined {
  const lacking = { BUTTERFLY: MULTISTAGE, BASELINE: MULTISTAGE, OMEGA: MULTISTAGE };
  if (!config.choice('topology', ['MESH'], lacking)) return undefined;
  const width = config.integer('mesh_dim_x', 2, limits.routers / 2);
  const height = config.integer('mesh_dim_y', 2, Math.floor(limits.routers / width));
  return config.job.failed ? undefined : new Lattice([width, height]);
}

export function writeNetwork(config: Config, mesh: Lattice): void {
  const { out } = config.job;
  if (config.flag('use_winoc')) config.refuse('use_winoc', 'Set it to `false`.');
  out.block(config.line('topology', 'topology mesh'), [
    config.line('mesh_dim_x', `size = ${mesh.sides.join('x')}`),
  ]);
  const megahertz = rounded(1e6 / config.integer('clock_period_ps', 1));
  out.block(config.line('flit_size', 'network'), [
    config.line('flit_size', `flit = ${config.integer('flit_size', 1)} bits`),
    megahertz !== 1000 && config.line('clock_period_ps', `clock = ${megahertz} MHz`),
  ]);
  out.gap();
  out.comment('Its links are handshakes: a hop takes 2 cycles, and a link carries a flit every 2 cycles.');
  out.block(config.line('buffer_depth', 'router reservation'), [
    config.line('n_virtual_channels', `vcs = ${config.integer('n_virtual_channels', 1, limits.vcs)}`),
    config.line('buffer_depth', `depth = ${counted(config.integer('buffer_depth', 1), 'flit')}`),
  ]);
}
