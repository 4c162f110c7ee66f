import type { InstrumentPart } from '../kernel/instrument.ts';
import { bitFlip } from './bit-flip.ts';
import { linkFault, portFault, routerFault } from './outage.ts';
import { timingFault } from './timing.ts';
import { signalFault } from './signal.ts';

export const faultParts: readonly InstrumentPart[] = [
  linkFault,
  portFault,
  routerFault,
  bitFlip,
  timingFault,
  signalFault,
];
