// Matches the heads that wait at a router to the free VCs of their outputs.
import { type BitRows, lowestBit } from '../../kernel/bits.ts';
import { Lane } from '../../kernel/lanes.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { createAllocator } from '../allocation/allocators.ts';
import type { PortArbiters } from '../allocation/arbiters.ts';
import { requestLanes } from '../allocation/lane-requests.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { SlowStage } from './stage.ts';

export class VcAllocation {
  readonly slow: SlowStage | undefined;
  /** The heads that have got their VC in this step. */
  readonly winners: BitRows;
  /** In a speculative router, the heads that ask for the switch in this step too. */
  readonly speculating: BitRows | undefined;

  private readonly simulation: Simulation;
  private readonly allocator: Allocator;
  /** Present where heads bound for different outputs can skip the allocator, with the same outcome. */
  private readonly shortcut: PortArbiters | undefined;
  private readonly requests = new Requests();
  /** The waiting input VCs of the router in hand. */
  private readonly heads: Int32Array;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, maxPorts } = bank;
    const { state, wiring, routes } = simulation;
    const size = {
      units: bank.routers.length,
      inputs: maxPorts * settings.vcs,
      outputs: maxPorts * wiring.maxVcs,
    };
    this.simulation = simulation;
    this.slow = bank.createStage(settings.vc_delay);
    this.winners = bank.createMask();
    this.speculating = settings.speculative ? bank.createMask() : undefined;
    this.allocator = createAllocator(
      state,
      size,
      settings.vc_allocator,
      settings.arbiter,
      settings.vc_iterations,
    );
    this.shortcut = routes.ways === 1 ? this.allocator.arbiters : undefined;
    this.heads = new Int32Array(size.inputs);
  }

  allocate(): void {
    const { slow, speculating } = this;
    const { cycle } = this.simulation;
    const { summary } = this.bank.needVc;
    if (speculating) slow?.winners.forEach((unit, input) => speculating.set(unit, input));
    for (let group = 0; group < summary.length; group++) {
      for (let units = summary[group]; units !== 0; units &= units - 1) {
        const unit = (group << 5) + lowestBit(units);
        if (!slow || slow.start(unit, cycle)) this.allocateAt(unit);
      }
    }
    slow?.finish(cycle, this.winners);
  }

  /** Ends a step: the winners may ask for the switch from now on. */
  passOn(): void {
    const { winners } = this;
    const { summary } = winners;
    for (let group = 0; group < summary.length; group++) {
      for (let units = summary[group]; units !== 0; units &= units - 1) {
        winners.moveTo(this.bank.needSwitch, (group << 5) + lowestBit(units));
      }
    }
  }

  private allocateAt(unit: number): void {
    const { heads, shortcut } = this;
    const { needVc } = this.bank;
    const { bits, words } = needVc;
    const { lanes } = this.simulation;
    const base = this.bank.firstLane[unit];
    let count = 0;
    let outputs = 0;
    let shared = 0;
    for (let word = 0; word < words; word++) {
      for (let inputs = bits[unit * words + word]; inputs !== 0; inputs &= inputs - 1) {
        const input = (word << 5) + lowestBit(inputs);
        // Ports 32 apart share a bit, which only costs them the shortcut.
        const output = 1 << lanes[((base + input) << Lane.Shift) | Lane.Output];
        shared |= outputs & output;
        outputs |= output;
        heads[count++] = input;
      }
    }
    if (this.speculating) this.speculate(unit, base, count, this.speculating);
    if (shortcut && shared === 0) for (let i = 0; i < count; i++) this.pick(unit, base, heads[i], shortcut);
    else this.contest(unit, base, count);
    needVc.tidy(unit);
  }

  /** With no rival for its output, a head gets the free VC that its own arbiter prefers. */
  private pick(unit: number, base: number, input: number, arbiters: PortArbiters): void {
    const { routes } = this.simulation;
    const { kept } = routes;
    const way = routes.selected(base + input);
    const offset = kept[way + Kept.OutputOffset];
    const needed = kept[way + Kept.Needed];
    const arbiter = unit * arbiters.inputs + input;
    let best = -1;
    let bestTurn = arbiters.outputs;
    for (let to = kept[way + Kept.FirstLane], last = kept[way + Kept.LastLane]; to <= last; to++) {
      const turn = arbiters.atInputs.turn(arbiter, offset + to);
      if (turn >= bestTurn || !routes.available(to, needed)) continue;
      best = to;
      bestTurn = turn;
    }
    if (best < 0) return;
    arbiters.match(unit, input, offset + best);
    this.grant(unit, base, input, best);
  }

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
    this.bank.needVc.clear(unit, input);
    (this.slow ? this.slow.winners : this.winners).set(unit, input);
    routes.acquire(base + input, buffers.front(base + input), to);
  }

  /** A head speculates if its output has a free VC with a credit. */
  private speculate(unit: number, base: number, count: number, speculating: BitRows): void {
    const { routes } = this.simulation;
    const { kept } = routes;
    for (let i = 0; i < count; i++) {
      const lane = base + this.heads[i];
      for (let way = routes.selected(lane); way < routes.selected(lane + 1); way += Kept.Size) {
        if (kept[way + Kept.Port] !== routes.outputOf(lane)) continue;
        for (let to = kept[way + Kept.FirstLane]; to <= kept[way + Kept.LastLane]; to++) {
          if (routes.available(to, Math.max(1, kept[way + Kept.Needed])))
            speculating.set(unit, this.heads[i]);
        }
      }
    }
  }
}
