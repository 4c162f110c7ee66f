import { destinationTag } from './destination-tag.ts';
import { dimensionOrder, xy, yx } from './dimension-order.ts';
import { dragonflyMinimal, dragonflyUgal } from './dragonfly.ts';
import { dynamicXy } from './dynamic-xy.ts';
import { edxy } from './edxy.ts';
import { withFitChecks } from './fit.ts';
import { minimalAdaptive } from './minimal-adaptive.ts';
import { modulo } from './modulo.ts';
import { nca } from './nca.ts';
import { o1turn } from './o1turn.ts';
import { radioByDistance } from './radio-by-distance.ts';
import { radioWhenAttached } from './radio-when-attached.ts';
import { regions } from './regions/part.ts';
import { romm } from './romm.ts';
import type { RoutingPart } from './routing.ts';
import { rule } from './rule.ts';
import { shortest } from './shortest.ts';
import { table } from './table.ts';
import { negativeFirst, northLast, oddEven, westFirst } from './turn-model.ts';
import { ugal } from './ugal.ts';
import { upDown } from './up-down.ts';
import { valiant } from './valiant.ts';

export const routingParts: readonly RoutingPart[] = withFitChecks([
  xy,
  yx,
  dimensionOrder,
  nca,
  destinationTag,
  dragonflyMinimal,
  dragonflyUgal,
  o1turn,
  westFirst,
  northLast,
  negativeFirst,
  oddEven,
  minimalAdaptive,
  romm,
  valiant,
  ugal,
  upDown,
  regions,
  shortest,
  table,
  rule,
  dynamicXy,
  edxy,
  modulo,
  radioByDistance,
  radioWhenAttached,
]);
