import { flow } from './flow.ts';
import { send } from './send.ts';
import type { TrafficPart } from './traffic.ts';
import { uniform } from './uniform.ts';

export const trafficParts: readonly TrafficPart[] = [uniform, flow, send];
