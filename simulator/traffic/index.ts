import { chain } from './chain/part.ts';
import { allToAll } from './collective/all-to-all.ts';
import { stencil } from './collective/stencil.ts';
import { flow } from './flow.ts';
import { inference } from './inference/part.ts';
import { memory } from './memory/part.ts';
import { clustered } from './patterns/clustered.ts';
import { directional } from './patterns/directional.ts';
import { hotspot } from './patterns/hotspot.ts';
import { permutations } from './patterns/permutations.ts';
import { subtree } from './patterns/subtree.ts';
import { asymmetric, diagonal } from './patterns/two-way.ts';
import { uniform } from './patterns/uniform.ts';
import { send } from './send.ts';
import { task } from './tasks/part.ts';
import { trace } from './trace.ts';
import { netrace } from './trace-netrace.ts';
import type { TrafficPart } from './traffic.ts';

export const trafficParts: readonly TrafficPart[] = [
  uniform,
  hotspot,
  clustered,
  ...permutations,
  diagonal,
  asymmetric,
  subtree,
  directional,
  chain,
  trace,
  netrace,
  flow,
  send,
  allToAll,
  stencil,
  task,
  inference,
  memory,
];
