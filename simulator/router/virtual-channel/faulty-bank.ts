// The virtual-channel router in a file with faults on control lines. They act on its switch allocator.
import { Lane } from '../../kernel/lanes.ts';
import type { Queue } from '../../kernel/queue.ts';
import type { Allocator } from '../allocation/requests.ts';
import { FaultyAllocator } from '../control/faulty-allocator.ts';
import { VirtualChannelBank } from './bank.ts';
import type { SwitchAllocation } from './switch-allocation.ts';

export class FaultyBank extends VirtualChannelBank {
  /** The base class's constructor has it made. */
  declare private faulty: FaultyAllocator;

  override wrapSwitch(allocator: Allocator, stage: SwitchAllocation): Allocator {
    const { simulation, routers, settings } = this;
    const { buffers, lanes } = simulation;
    const bitOf = (lane: number): [unit: number, input: number] => [
      lanes[(lane << Lane.Shift) | Lane.Unit],
      lanes[(lane << Lane.Shift) | Lane.Input],
    ];
    return (this.faulty = new FaultyAllocator(allocator, {
      simulation,
      routers,
      inputsPerPort: settings.input_speedup,
      outputsPerPort: settings.output_speedup,
      laneOf: (unit, _, label) => this.firstLane[unit] + label,
      contends: (lane) =>
        stage.waiting.has(...bitOf(lane)) &&
        ![stage.holding, stage.slow?.winners].some((mask) => mask?.has(...bitOf(lane))),
      lost: (lane) => {
        const [gone, empty] = [buffers.held(lane) < 0, buffers.occupancy(lane) === 0];
        if (gone || empty) stage.waiting.clear(...bitOf(lane));
        if (gone && !empty) this.needRoute.add(lane);
      },
    }));
  }

  override receive(lane: number, flit: number): void {
    if (!this.faulty.falseGrants.swallows(lane, flit)) super.receive(lane, flit);
  }

  override input(lane: number): Queue {
    return this.faulty.input(lane);
  }
}
