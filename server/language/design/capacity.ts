// Diagnostics for traffic that the channels cannot carry, and buffers that cannot keep them busy.
import { shallowBuffers } from '../../../simulator/analysis/buffers.ts';
import { bottleneckName, type LoadBound } from '../../../simulator/analysis/load.ts';
import { longestPacket, type Offered, streamsOf } from '../../../simulator/analysis/offered.ts';
import { channelName } from '../../../simulator/kernel/names.ts';
import { wiringOf } from '../../../simulator/kernel/wiring.ts';
import { ROUNDING } from '../../../simulator/rounding.ts';
import type { TrafficBlock } from '../../../simulator/traffic/traffic.ts';
import type { Code } from '../codes.ts';
import type { Diagnostic } from '../diagnostics.ts';
import { counted, type Design, placeFor, rounded } from './wording.ts';

/** The block that offers the most flits. */
export function heaviestBlock({ byBlock }: Offered): TrafficBlock | undefined {
  return [...byBlock].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}

export function overloadDiagnostics(design: Design, offered: Offered, load: LoadBound): Diagnostic[] {
  const block = heaviestBlock(offered);
  if (!block || offered.basis !== 'steady' || load.demand <= load.capacity * (1 + ROUNDING)) return [];
  // As many digits as it takes to tell the two apart.
  const digits = [3, 4, 5, 6].find((it) => rounded(load.offered, it) !== rounded(load.bound, it)) ?? 10;
  const rates = offered.byBlock.size > 1 ? 'every rate' : 'the rate';
  const share = rounded((100 * load.capacity) / load.demand, digits);
  const message =
    `The traffic offers ${rounded(load.offered, digits)} flits/cycle per node, above the bound of ${rounded(load.bound, digits)}: ` +
    `${bottleneckName(design.model, load)} would have to carry ${rounded(load.demand, digits)} flits/cycle, and can carry ${rounded(load.capacity)}. ` +
    `The network cannot keep up. Lower ${rates} to less than ${share}% of what it is, or spread the load.`;
  return [
    {
      severity: 'warning',
      code: 'rate-above-bound' satisfies Code,
      message,
      place: placeFor(design, block, 'rate'),
    },
  ];
}

export function bufferDiagnostics(design: Design): Diagnostic[] {
  const { model, trees } = design;
  const { basis, streams } = streamsOf(model);
  // The packets that stand in for traffic without streams are not the file's.
  const longest = (basis === 'uniform' && model.traffic.length > 0 ? [] : streams).reduce(
    (most, { stream }) => Math.max(most, longestPacket(stream)),
    0,
  );
  const byPlace = new Map<string, Diagnostic>();
  for (const { block, channel, depth, roundTrip } of shallowBuffers(model).sort(
    (a, b) => a.roundTrip - b.roundTrip,
  )) {
    const written = block.written.get('depth');
    // A default that holds every packet whole delays none of them.
    if (!written && longest <= depth) continue;
    const place = placeFor(design, block, 'depth');
    const text = `depth = ${roundTrip} flits`;
    const stalls = longest > depth ? `, and a packet of ${longest} flits stalls even when it is alone` : '';
    const message =
      `A buffer of ${counted(depth, 'flit')} is shallower than the credit round trip of ${roundTrip} cycles on ${channelName({ model, wiring: wiringOf(model) }, channel)}. ` +
      `One VC can fill only ${rounded((100 * depth) / roundTrip, 2)}% of that channel${stalls}. Routers with \`${text}\` would keep it busy.`;
    const fixes =
      written && trees.has(written.file)
        ? { fixes: [{ title: `Change to \`${text}\``, edits: [{ place, text }] }] }
        : {};
    byPlace.set(JSON.stringify(place), {
      severity: 'hint',
      code: 'shallow-buffer' satisfies Code,
      message,
      place,
      ...fixes,
    });
  }
  return [...byPlace.values()];
}
