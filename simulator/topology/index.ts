import { bridgedRings } from './bridged-rings.ts';
import { butterfly } from './butterfly.ts';
import { concentratedMesh } from './concentrated-mesh.ts';
import { dragonfly } from './dragonfly.ts';
import { fatTree } from './fat-tree.ts';
import { flattenedButterfly } from './flattened-butterfly.ts';
import { graph } from './graph.ts';
import { hierarchicalRing } from './hierarchical-ring.ts';
import { mesh } from './mesh.ts';
import { ring } from './ring.ts';
import { spidergon } from './spidergon.ts';
import { multidirectionalFabric, unidirectionalFabric } from './switch-fabric.ts';
import type { TopologyPart } from './topology.ts';
import { torus } from './torus.ts';
import { wirelessMesh } from './wireless-mesh.ts';
import { wkRecursive } from './wk-recursive.ts';

export const topologyParts: readonly TopologyPart[] = [
  mesh,
  torus,
  ring,
  concentratedMesh,
  flattenedButterfly,
  butterfly,
  fatTree,
  dragonfly,
  spidergon,
  hierarchicalRing,
  bridgedRings,
  wkRecursive,
  graph,
  unidirectionalFabric,
  multidirectionalFabric,
  wirelessMesh,
];
