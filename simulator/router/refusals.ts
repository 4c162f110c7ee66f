import type { InstrumentPart } from '../kernel/instrument.ts';
import type { Model } from '../model.ts';
import { type Problem, refuse } from '../parts/part.ts';

export function isProtection({ keyword }: InstrumentPart): boolean {
  return keyword === 'protection';
}

/** For a router kind that cannot work beside some faults or protections. `reason` is a sentence without its stop. */
export function refuseInstruments(
  { instruments }: Model,
  unfit: (part: InstrumentPart) => boolean,
  reason: string,
): Problem[] {
  const part = instruments.find((block) => unfit(block.part))?.part;
  if (!part) return [];
  return [
    refuse(
      'incompatible',
      `${reason}. Remove \`${part.keyword} ${part.variant}\`, or use \`router virtual_channel\`.`,
    ),
  ];
}
