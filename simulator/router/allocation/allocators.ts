import type { Simulation } from '../../kernel/simulation.ts';
import type { State } from '../../kernel/state.ts';
import { choice } from '../../parts/settings.ts';
import type { ArbiterKind } from './arbiters.ts';
import type { Allocator, AllocatorSize } from './requests.ts';
import { SeparableAllocator } from './separable.ts';
import { WavefrontAllocator } from './wavefront.ts';

export const allocatorKind = choice({
  separable_input_first: 'Each input picks an output, then each output picks among those inputs.',
  separable_output_first: 'Each output picks an input, then each input picks among those outputs.',
  islip: 'Output first, by round robin alone: it ignores priorities and age.',
  wavefront: 'A maximal matching, diagonal by diagonal. The first diagonal moves on by one each time.',
  fair_wavefront: 'A wavefront that next starts after the first diagonal that granted.',
});

export type AllocatorKind = NonNullable<typeof allocatorKind.gives>;

export function isSeparable(kind: AllocatorKind): boolean {
  return kind !== 'wavefront' && kind !== 'fair_wavefront';
}

export function createAllocator(
  state: State,
  size: AllocatorSize,
  kind: AllocatorKind,
  arbiter: ArbiterKind,
  iterations: number,
): Allocator {
  if (!isSeparable(kind)) return new WavefrontAllocator(state, size, kind === 'fair_wavefront');
  return new SeparableAllocator(state, size, {
    inputFirst: kind === 'separable_input_first',
    priorities: kind !== 'islip',
    arbiter: kind === 'islip' ? 'round_robin' : arbiter,
    iterations,
  });
}

/** More than any age, so that a class outranks it. With 256 classes, all stays exact in a double. */
const CLASS_STEP = 2 ** 44;
/** More than any priority that `Priorities` gives. */
export const PRIORITY_SPAN = 256 * CLASS_STEP;

/** What a packet's requests count for in arbitration. */
export class Priorities {
  /** Whether all packets count the same. */
  readonly equal: boolean;
  private readonly byAge: boolean;

  constructor(
    private readonly simulation: Simulation,
    arbiter: ArbiterKind,
  ) {
    this.byAge = arbiter === 'age';
    this.equal = !this.byAge && simulation.model.traffic.every(({ settings }) => settings.priority === 0);
  }

  /** Of the packet at the front of an input lane. */
  atFront(lane: number): number {
    return this.equal ? 0 : this.of(this.simulation.buffers.front(lane));
  }

  of(flit: number): number {
    const { packets, flits } = this.simulation;
    const packet = flits.packetOf(flit);
    return packets.priority[packet] * CLASS_STEP - (this.byAge ? packets.createdAt[packet] : 0);
  }
}
