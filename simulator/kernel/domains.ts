// Clock domains. A router on a slower clock acts only at its own edges. So do its nodes, and the channels that it
// drives and the credits that it returns count their delays in its cycles. An edge falls in the first base cycle
// that is not before it, and what arrives between two edges waits for the second.
import type { RouterBank, RouterTiming } from '../router/router.ts';
import { Fabric } from './fabric.ts';
import type { Simulation } from './simulation.ts';

/** An edge that coincides with one of the base clock must not be put off by rounding. */
const EPSILON = 1e-5;

/** The number of the first edge that falls in `cycle` or later. `period` is in base cycles. */
function edgeFrom(cycle: number, period: number): number {
  return Math.floor((cycle - 1 + EPSILON) / period) + 1;
}

function hasEdge(cycle: number, period: number): boolean {
  return edgeFrom(cycle + 1, period) > edgeFrom(cycle, period);
}

/** The fewest base cycles between two edges that are so many cycles of a domain apart. */
export function inBaseCycles(cycles: number, period: number): number {
  return Math.floor(cycles * period + EPSILON);
}

/** Undoes `inBaseCycles`. */
function inOwnCycles(cycles: number, period: number): number {
  return Math.ceil((cycles - EPSILON) / period);
}

/** For the analyses. It leaves out the wait for an edge. */
export function timingInBaseCycles(timing: RouterTiming, period: number): RouterTiming {
  const [head, body] = [timing.head, timing.body].map((cycles) => inBaseCycles(cycles, period));
  return { ...timing, head, body, exact: false };
}

/** What steps a bank, once in each cycle of its routers' clock. */
export function clocked(bank: RouterBank, period: number, simulation: Simulation): Pick<RouterBank, 'step'> {
  if (period === 1) return bank;
  return {
    step() {
      if (hasEdge(simulation.cycle, period)) bank.step();
    },
  };
}

/** Takes each delay in cycles of the domain that it belongs to. No channel of a slow router is plain. */
export class DomainFabric extends Fabric {
  constructor(private readonly owner: Simulation) {
    super(owner);
  }

  override sendQueued(lane: number, flit: number, delay: number): void {
    super.sendQueued(lane, flit, this.sendDelay(lane, delay));
  }

  override clearIn(lane: number, delay: number): boolean {
    const { wiring, cycle } = this.owner;
    return (
      hasEdge(cycle, wiring.periodOf(wiring.channel[lane])) &&
      super.clearIn(lane, this.sendDelay(lane, delay) + EPSILON)
    );
  }

  override release(lane: number, delay: number): void {
    const { wiring } = this.owner;
    const router = wiring.router[lane];
    const period = router < 0 ? wiring.periodOf(wiring.channel[lane]) : wiring.period[router];
    super.release(lane, Math.ceil(this.lead(delay, wiring.feedback[lane], period)));
  }

  private sendDelay(lane: number, delay: number): number {
    const { wiring } = this.owner;
    const channel = wiring.channel[lane];
    return this.lead(delay, wiring.latency[channel], wiring.periodOf(channel));
  }

  /** The base cycles to wait before a wire of `latency` of them, for the whole to end on the right edge. */
  private lead(delay: number, latency: number, period: number): number {
    if (period === 1) return delay;
    const { cycle } = this.owner;
    const edge = edgeFrom(cycle, period) + delay + inOwnCycles(latency, period);
    return edge * period - EPSILON - latency - cycle;
  }
}
