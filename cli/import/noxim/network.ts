import { limits } from '../../../simulator/limits.ts';
import { Lattice } from '../../../simulator/topology/lattice.ts';
import { rounded, withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';
import type { Radio } from './radio.ts';

const MULTISTAGE = 'Only meshes import. `topology butterfly` is a multistage network to start from.';

export function meshOf(config: Config): Lattice | undefined {
  const lacking = { BUTTERFLY: MULTISTAGE, BASELINE: MULTISTAGE, OMEGA: MULTISTAGE };
  if (!config.choice('topology', ['MESH'], lacking)) return undefined;
  const width = config.integer('mesh_dim_x', 2, limits.routers / 2);
  const height = config.integer('mesh_dim_y', 2, Math.floor(limits.routers / width));
  return config.job.failed ? undefined : new Lattice([width, height]);
}

export function writeNetwork(config: Config, mesh: Lattice, radio: Radio | undefined): void {
  const { out } = config.job;
  out.block(config.line('topology', radio ? 'topology wireless_mesh' : 'topology mesh'), [
    config.line('mesh_dim_x', `size = ${mesh.sides.join('x')}`),
    radio?.hubs,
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
    config.line('buffer_depth', `depth = ${withUnit(config.integer('buffer_depth', 1), 'flit')}`),
  ]);
  if (!radio) return;
  out.block(config.line('use_winoc', 'router token_radio at radio'), radio.settings);
  out.statement(config.line('use_winoc', 'link handshake'));
}
