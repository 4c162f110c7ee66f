// What every kind of traffic has in common.
import { limits } from '../../../simulator/limits.ts';
import { type Line, withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';

export function sizesOf(config: Config): [min: number, max: number] {
  const min = config.integer('min_packet_size', 1, limits.packetFlits);
  return [min, config.integer('max_packet_size', min, limits.packetFlits)];
}

export function packetsSetting(config: Config): Line {
  const [min, max] = sizesOf(config);
  return config.line('min_packet_size', `packet = ${min === max ? '' : `${min}..`}${withUnit(max, 'flit')}`);
}

/** Of a source whose chance of a packet is `por` in the cycle after one, and otherwise `pir`. */
export function meanRate(pir: number, por: number): number {
  return pir === 0 ? 0 : pir / (1 + pir - por);
}
