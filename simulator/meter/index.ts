import { energyMeter } from './energy.ts';
import type { MeterPart } from './meter.ts';

export const meterParts: readonly MeterPart[] = [energyMeter];
