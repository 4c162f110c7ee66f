import type { InstrumentPart } from '../kernel/instrument.ts';
import { areaMeter } from './area.ts';
import { codecMeter } from './codes.ts';
import { energyMeter } from './energy.ts';
import type { MeterPart } from './meter.ts';
import { toggleMeter } from './toggles.ts';

const energyMeters: readonly MeterPart[] = [energyMeter, toggleMeter, codecMeter];

export const meterParts: readonly InstrumentPart[] = [...energyMeters, areaMeter];
