import { limits } from '../limits.ts';
import type { ValuesOf } from '../parts/settings.ts';
import type { classSettings, PacketKind, TrafficBlock } from './traffic.ts';

type Restriction = Pick<ValuesOf<typeof classSettings>, 'vcs' | 'subnet'>;

/** The VCs and the subnet that packets may take, which are any where the settings name none. */
export function allowedBy({
  vcs,
  subnet = -1,
}: Restriction): Pick<PacketKind, 'firstVc' | 'lastVc' | 'subnet'> {
  return { firstVc: vcs?.first ?? 0, lastVc: vcs?.last ?? limits.vcs - 1, subnet };
}

/** Kinds that differ only in name. */
export function kindsNamed(names: readonly string[], settings: Restriction): PacketKind[] {
  return names.map((name) => ({ name, ...allowedBy(settings) }));
}

/** Those that its part lists, or else the one that its settings describe. */
export function packetKindsOf(block: TrafficBlock): readonly PacketKind[] {
  return block.part.packetKinds?.(block) ?? kindsNamed(['data'], block.settings);
}
