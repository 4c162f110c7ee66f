import { dimensionOrder, xy, yx } from './dimension-order.ts';
import type { RoutingPart } from './routing.ts';
import { shortest } from './shortest.ts';

export const routingParts: readonly RoutingPart[] = [xy, yx, dimensionOrder, shortest];
