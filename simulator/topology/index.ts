import { mesh } from './mesh.ts';
import { ring } from './ring.ts';
import type { TopologyPart } from './topology.ts';
import { torus } from './torus.ts';

export const topologyParts: readonly TopologyPart[] = [mesh, torus, ring];
