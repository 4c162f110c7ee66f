// The wording that the log and the report share.
import { flitTypes } from './flit-bits.ts';
import type { Run, Study } from './study.ts';

export const ELEMENT_NAMES = ['buffer', 'SA', 'XBAR'] as const;

const MODES = {
  PVA: 'variation-agnostic, nominal delays',
  PVS: 'variation-supported, drawn delays',
} as const;

export function modeName({ mode }: Run): string {
  return `${mode} (${MODES[mode]})`;
}

export function flitName(index: number, flits: number): string {
  if (index === 0 || index === flits - 1) return flitTypes[index === 0 ? 0 : 2];
  return flits > 3 ? `body ${index}` : 'body';
}

export function setupLines({ size, routing, period, sigma, seed }: Study): string[] {
  return [
    `${size.join('x')} mesh, ${routing.toUpperCase()} routing, clock period ${period}, sigma ${Number((100 * sigma).toPrecision(10))}%, seed ${seed}`,
    'Routers (R) and their processing elements (PE) count from 0, row by row.',
  ];
}
