import { bounds } from '../bounds/part.ts';
import { faultParts } from '../fault/index.ts';
import { linkParts } from '../link/index.ts';
import { meterParts } from '../meter/index.ts';
import { protectionParts } from '../protection/index.ts';
import { routerParts } from '../router/index.ts';
import { routingParts } from '../routing/index.ts';
import { topologyParts } from '../topology/index.ts';
import { trafficParts } from '../traffic/index.ts';
import { network } from './network.ts';
import type { Part } from './part.ts';
import { run } from './run.ts';

export const parts: readonly Part[] = [
  ...topologyParts,
  network,
  ...routerParts,
  ...linkParts,
  ...routingParts,
  ...trafficParts,
  ...faultParts,
  ...protectionParts,
  ...meterParts,
  bounds,
  run,
];

export function variantsOf(keyword: string): Part[] {
  return parts.filter((part) => part.keyword === keyword);
}

export function findPart(keyword: string, variant: string): Part | undefined {
  return parts.find((part) => part.keyword === keyword && part.variant === variant);
}
