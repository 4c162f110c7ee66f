// Several nodes on each router of a lattice.
import { limits } from '../limits.ts';
import { type Problem, refuse } from '../parts/part.ts';
import { integer, optional, type Setting, setting, size } from '../parts/settings.ts';

export function concentrationSetting(tile: readonly number[]): Setting<readonly number[]> {
  return setting(
    size,
    tile,
    'The tile of nodes on each router, such as `2x2`. Nodes are numbered over the whole grid.',
  );
}

export const latencyPerPitch = optional(
  integer('cycles', 1, limits.delay),
  'every link takes 1 cycle',
  'Cycles that a link takes for each router pitch that it spans.',
);

export function spanLatency(pitches: number, perPitch: number | undefined): number {
  return perPitch === undefined ? 1 : pitches * perPitch;
}

export function checkTile(tile: readonly number[], sides: readonly number[]): Problem[] {
  if (tile.length <= sides.length) return [];
  const message = `\`concentration\` has ${tile.length} sides, but \`size\` has only ${sides.length}. Give it no more than that.`;
  return [refuse('bad-topology', message, 'concentration')];
}

export function checkLongestLink(pitches: number, perPitch: number | undefined): Problem[] {
  const latency = spanLatency(pitches, perPitch);
  if (latency <= limits.delay) return [];
  const message = `The longest link would take ${latency} cycles; the limit is ${limits.delay}. Lower \`latency_per_pitch\`.`;
  return [refuse('too-large', message, 'latency_per_pitch')];
}
