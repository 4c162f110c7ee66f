import { limits } from '../limits.ts';
import type { PacketKind, TrafficBlock } from './traffic.ts';

/** Those that its part lists, or else the one that its settings describe. */
export function packetKindsOf(block: TrafficBlock): readonly PacketKind[] {
  const { vcs = { first: 0, last: limits.vcs - 1 }, subnet = -1 } = block.settings;
  return block.part.packetKinds?.(block) ?? [{ name: 'data', firstVc: vcs.first, lastVc: vcs.last, subnet }];
}
