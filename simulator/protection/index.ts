import type { InstrumentPart } from '../kernel/instrument.ts';
import { bufferCode } from './buffer-code.ts';
import { headCheck } from './head-check.ts';

export const protectionParts: readonly InstrumentPart[] = [headCheck, bufferCode];
