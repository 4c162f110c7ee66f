// Settings that mean the same in every router kind that has them.
import { CoreEvents } from '../kernel/events.ts';
import { limits } from '../limits.ts';
import { integer, type Setting, setting } from '../parts/settings.ts';
import { arbiterKind } from './allocation/arbiters.ts';

export const depth = setting(
  integer('flits', 1, 1 << 20),
  4,
  'Flits in each input buffer.',
  CoreEvents.bufferFull,
);

export const arbiter = setting(arbiterKind, 'round_robin', 'Who wins among requests of equal priority.');

export function delay(min: number, value: number, doc: string): Setting<number> {
  return setting(integer('cycles', min, limits.delay), value, doc);
}

export function routerDelay(min: number, value: number): Setting<number> {
  return delay(min, value, "Cycles from an unhindered flit's arrival until it enters the next link.");
}
