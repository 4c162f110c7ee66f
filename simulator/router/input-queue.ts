// The view of an input buffer whose front packet takes a route, a downstream lane, and then credits.
import type { FlitFacts } from '../kernel/facts.ts';
import { inputName, outputName } from '../kernel/names.ts';
import type { Queue, Wait } from '../kernel/queue.ts';
import { NO_WAY, type Way } from '../kernel/routes.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { NO_ROUTE, passing, waitForAny, waitForLane, waitForRoom } from '../kernel/waits.ts';

export class InputQueue implements Queue {
  readonly role = 'input';

  constructor(
    private readonly simulation: Simulation,
    readonly lane: number,
  ) {}

  get key(): string {
    return `input ${this.lane}`;
  }
  get name(): string {
    return inputName(this.simulation, this.lane);
  }
  get router(): number {
    return this.simulation.wiring.router[this.lane];
  }
  get port(): number {
    return this.simulation.wiring.port[this.lane];
  }
  get vc(): number {
    return this.simulation.wiring.vcOf(this.lane);
  }
  get capacity(): number {
    return this.simulation.wiring.depth[this.lane];
  }
  get occupancy(): number {
    return this.simulation.buffers.occupancy(this.lane);
  }
  get changedAt(): number {
    return this.simulation.buffers.changedAt(this.lane);
  }

  flits(): FlitFacts[] {
    return this.simulation.buffers.contents(this.lane).map((flit) => this.simulation.flitFacts(flit));
  }

  wait(): Wait | undefined {
    const { buffers, routes, fabric } = this.simulation;
    if (this.occupancy === 0) return undefined;
    if (routes.outputOf(this.lane) === NO_WAY) return NO_ROUTE;
    if (routes.outputOf(this.lane) < 0) return passing('route', 'its route');
    const held = buffers.held(this.lane);
    if (held < 0) return this.waitForWays();
    const output = outputName(this.simulation, held);
    if (fabric.credits(held) <= 0) return waitForRoom(this.simulation, held, output);
    return passing('switch', `the switch to ${output}`);
  }

  /** By any of these, the routed head at the front can get further. */
  protected ways(): readonly Way[] {
    const { routes, flits, buffers } = this.simulation;
    return routes.open(this.lane, flits.packetOf(buffers.front(this.lane)));
  }

  private waitForWays(): Wait {
    const { model, wiring } = this.simulation;
    const ways = this.ways();
    const waits: Wait[] = [];
    for (const { firstLane, lastLane, needed } of ways) {
      for (let to = firstLane; to <= lastLane; to++) waits.push(this.waitFor(to, needed));
    }
    const names = model.topology.routers[this.router].ports;
    const ports = [...new Set(ways.map(({ port }) => names[port]))].join(' or ');
    return waitForAny(
      waits,
      wiring.profiles[this.router].vcs > 1 ? `a virtual channel of ${ports}` : `output ${ports}`,
    );
  }

  protected waitFor(to: number, needed: number): Wait {
    const name = outputName(this.simulation, to);
    return waitForLane(this.simulation, to, needed, name) ?? passing('vc', name);
  }
}

/** For a kind whose inputs have waits of their own, which its bank knows of. */
export abstract class BankInput<B extends { readonly simulation: Simulation }> extends InputQueue {
  constructor(
    protected readonly bank: B,
    lane: number,
  ) {
    super(bank.simulation, lane);
  }
}
