import type { InstrumentPart } from '../kernel/instrument.ts';
import { bufferCode } from './buffer-code.ts';
import { headCheck } from './head-check.ts';
import { linkCode } from './link-code.ts';
import { packetCrc } from './packet-crc.ts';

export const protectionParts: readonly InstrumentPart[] = [headCheck, bufferCode, linkCode, packetCrc];
