import { energyMeter } from './energy.ts';
import type { MeterPart } from './meter.ts';
import { toggleMeter } from './toggles.ts';

export const meterParts: readonly MeterPart[] = [energyMeter, toggleMeter];
