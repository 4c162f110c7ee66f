// Matches the heads that wait at a router to the free VCs of their outputs, with any allocator.
import { type BitRows, lowestBit } from '../../kernel/bits.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { createAllocator } from '../allocation/allocators.ts';
import { requestLanes } from '../allocation/lane-requests.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { SlowStage, Stage } from './stage.ts';

export class VcAllocation implements Stage {
  readonly waiting: BitRows;
  readonly slow: SlowStage | undefined;
  /** In a speculative router, the heads that ask for the switch in this step too. */
  readonly speculating: BitRows | undefined;

  private readonly simulation: Simulation;
  private readonly allocator: Allocator;
  private readonly requests = new Requests();
  /** The waiting input VCs of the router in hand. */
  private readonly heads: Int32Array;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, maxPorts } = bank;
    const { state, wiring } = simulation;
    const size = {
      units: bank.routers.length,
      inputs: maxPorts * settings.vcs,
      outputs: maxPorts * wiring.maxVcs,
    };
    this.simulation = simulation;
    this.slow = bank.createStage(settings.vc_delay);
    this.waiting = bank.createMask();
    this.speculating = settings.speculative ? bank.createMask() : undefined;
    this.allocator = createAllocator(
      state,
      size,
      settings.vc_allocator,
      settings.arbiter,
      settings.vc_iterations,
    );
    this.heads = new Int32Array(size.inputs);
  }

  readonly step = (): void => {
    const { bank, slow, speculating } = this;
    const { cycle } = this.simulation;
    const { summary } = this.waiting;
    bank.file(bank.needVc, this.waiting);
    if (speculating) slow?.winners.forEach((unit, input) => speculating.set(unit, input));
    for (let group = 0; group < summary.length; group++) {
      for (let units = summary[group]; units !== 0; units &= units - 1) {
        const unit = (group << 5) + lowestBit(units);
        if (!slow || slow.start(unit, cycle)) this.allocateAt(unit);
      }
    }
    slow?.finish(cycle, (unit, input) => bank.gotVc.add(bank.firstLane[unit] + input));
  };

  private readonly allocateAt = (unit: number): void => {
    const { heads, waiting } = this;
    const { bits, words } = waiting;
    const base = this.bank.firstLane[unit];
    let count = 0;
    for (let word = 0; word < words; word++) {
      for (let inputs = bits[unit * words + word]; inputs !== 0; inputs &= inputs - 1)
        heads[count++] = (word << 5) + lowestBit(inputs);
    }
    if (this.speculating) this.speculate(unit, base, count, this.speculating);
    this.contest(unit, base, count);
    waiting.tidy(unit);
  };

  private contest(unit: number, base: number, count: number): void {
    const { requests, heads, bank } = this;
    const { routes, buffers, flits, wiring } = this.simulation;
    requests.count = 0;
    for (let i = 0; i < count; i++) {
      const lane = base + heads[i];
      if (routes.reroutes) routes.select(lane, flits.packetOf(buffers.front(lane)));
      requestLanes(routes, requests, lane, heads[i], bank.priorities.atFront(lane));
    }
    if (requests.count === 0) return;
    requests.size = wiring.ports(bank.routers[unit]) * wiring.maxVcs;
    this.allocator.allocate(unit, requests);
    for (let i = 0; i < requests.grants; i++) {
      const request = requests.granted[i];
      this.grant(unit, base, requests.input[request], requests.label[request]);
    }
  }

  private grant(unit: number, base: number, input: number, to: number): void {
    const { routes, buffers } = this.simulation;
    this.waiting.clear(unit, input);
    if (this.slow) this.slow.winners.set(unit, input);
    else this.bank.gotVc.add(base + input);
    routes.acquire(base + input, buffers.front(base + input), to);
  }

  /** A head speculates if its output has a free VC with a credit. */
  private speculate(unit: number, base: number, count: number, speculating: BitRows): void {
    const { routes } = this.simulation;
    const { kept } = routes;
    for (let i = 0; i < count; i++) {
      const lane = base + this.heads[i];
      for (let way = routes.selected(lane), left = routes.ways; left > 0; way += Kept.Size, left--) {
        if (kept[way + Kept.Port] !== routes.outputOf(lane)) continue;
        for (let to = kept[way + Kept.FirstLane]; to <= kept[way + Kept.LastLane]; to++) {
          if (routes.available(to, Math.max(1, kept[way + Kept.Needed])))
            speculating.set(unit, this.heads[i]);
        }
      }
    }
  }
}
