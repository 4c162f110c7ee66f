import { codecMeter } from './codes.ts';
import { energyMeter } from './energy.ts';
import type { MeterPart } from './meter.ts';
import { toggleMeter } from './toggles.ts';

export const meterParts: readonly MeterPart[] = [energyMeter, toggleMeter, codecMeter];
