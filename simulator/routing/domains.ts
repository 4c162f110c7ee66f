// The families of topologies that routings are defined on.
import { Butterfly } from '../topology/butterfly.ts';
import { Dragonfly } from '../topology/dragonfly.ts';
import { FatTree } from '../topology/fat-tree.ts';
import { CliqueGrid } from '../topology/flattened-butterfly.ts';
import { Grid } from '../topology/grid.ts';
import { Lattice } from '../topology/lattice.ts';
import { SwitchFabric } from '../topology/switch-fabric.ts';
import { WirelessMesh } from '../topology/wireless-mesh.ts';
import type { Domain } from './routing.ts';

function domain(description: string, holds: (geometry: object | undefined) => boolean): Domain {
  return { description, includes: ({ geometry }) => holds(geometry) };
}

export const domains = {
  lattices: domain('a mesh, torus, flattened butterfly or network of rings', (it) => it instanceof Lattice),
  reorderable: domain(
    'a mesh, torus, ring, Spidergon or flattened butterfly',
    (it) => it instanceof CliqueGrid || (it instanceof Grid && !it.nested),
  ),
  boxes: domain(
    'a mesh, torus, ring or flattened butterfly',
    (it) => it instanceof CliqueGrid || (it instanceof Grid && !it.nested && !it.across),
  ),
  meshes: domain('a mesh', (it) => it instanceof Grid && !it.wraps),
  flatMeshes: domain(
    'a mesh of two dimensions',
    (it) => it instanceof Grid && !it.wraps && it.dimensions === 2,
  ),
  plainFlatMeshes: domain(
    'a mesh of two dimensions, with no express links',
    (it) => it instanceof Grid && !it.wraps && it.dimensions === 2 && it.plain,
  ),
  switchFabrics: domain('a unidirectional or multidirectional fabric', (it) => it instanceof SwitchFabric),
  direct: domain(
    'a direct network, not a tree or a butterfly',
    (it) => !((it instanceof SwitchFabric && it.oneWay) || it instanceof FatTree || it instanceof Butterfly),
  ),
  wirelessMeshes: domain('a wireless mesh', (it) => it instanceof WirelessMesh),
  trees: domain('a fat tree', (it) => it instanceof FatTree),
  butterflies: domain('a butterfly', (it) => it instanceof Butterfly),
  dragonflies: domain('a dragonfly', (it) => it instanceof Dragonfly),
};
