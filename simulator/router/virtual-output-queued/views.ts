// The router's buffers as `why`, the view and the deadlock search see them.
import { inputName, outputName } from '../../kernel/names.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import {
  passing,
  waitBehind,
  waitForAny,
  waitForLane,
  waitForOutput,
  waitForRoom,
} from '../../kernel/waits.ts';
import { BankInput } from '../input-queue.ts';
import type { VirtualOutputQueuedBank as Bank } from './bank.ts';

/** The buffer that credits count. */
export class LandingQueue extends BankInput<Bank> {
  override wait(): Wait | undefined {
    const port = this.bank.simulation.routes.outputOf(this.lane);
    if (this.occupancy === 0 || port < 0) return super.wait();
    const queue = queueFor(this.bank, this.lane, port);
    const wants = `room in ${queue.name}`;
    return queue.occupancy < queue.capacity ? passing('queue', wants) : waitBehind(queue, 'queue', wants);
  }
}

/** The queues that hold flits, or `all`. */
export function queuesOf(bank: Bank, router: number, all: boolean): Queue[] {
  const outputs = bank.connected(router, 'out');
  return bank.simulation.wiring
    .inputLanes(router)
    .flatMap((lane) =>
      outputs
        .filter((port) => all || bank.queued.occupancy(indexOf(bank, lane, port)) > 0)
        .map((port) => queueFor(bank, lane, port)),
    );
}

export function outputOf(bank: Bank, router: number, port: number): number {
  return bank.simulation.wiring.unit[router] * bank.maxPorts + port;
}

/** The input lane whose packet has an output, or -1. */
export function ownerOf(bank: Bank, router: number, port: number): number {
  const input = bank.owner[outputOf(bank, router, port)];
  return input < 0 ? -1 : bank.simulation.wiring.firstInputLane[router] + input;
}

function indexOf(bank: Bank, lane: number, port: number): number {
  const { router, firstInputLane } = bank.simulation.wiring;
  return outputOf(bank, router[lane], port) * bank.inputs + lane - firstInputLane[router[lane]];
}

/** The queue of an input lane for an output port. */
export function queueFor(bank: Bank, lane: number, port: number): Queue {
  const { simulation } = bank;
  const { wiring, model } = simulation;
  const router = wiring.router[lane];
  const output = model.topology.routers[router].ports[port];
  const name = `${inputName(simulation, lane)} for ${output}`;
  const place = {
    role: 'inner' as const,
    name,
    router,
    port: wiring.port[lane],
    vc: wiring.vcOf(lane),
    capacity: bank.settings.queue_depth,
  };
  return bank.queued.view(indexOf(bank, lane, port), place, () => waitOf(bank, lane, port, output));
}

function waitOf(bank: Bank, lane: number, port: number, output: string): Wait {
  const { simulation, ways } = bank;
  const { fabric, wiring } = simulation;
  const feeder = (holder: number): Queue => queueFor(bank, holder, port);
  const queue = indexOf(bank, lane, port);
  const held = bank.held[queue];
  if (held < 0) {
    const way = bank.queued.frontNote(queue);
    const waits: Wait[] = [];
    for (let to = ways.firstLane[way]; to <= ways.lastLane[way]; to++) {
      const name = outputName(simulation, to);
      waits.push(waitForLane(simulation, to, 0, name, feeder) ?? passing('vc', name));
    }
    return waitForAny(waits, `a virtual channel of ${output}`);
  }
  const owner = ownerOf(bank, wiring.router[lane], port);
  if (!bank.settings.interleave && owner >= 0 && owner !== lane)
    return waitForOutput(simulation, bank.held[indexOf(bank, owner, port)], feeder(owner), 'switch');
  const name = outputName(simulation, held);
  return fabric.credits(held) > 0
    ? passing('switch', `the switch to ${name}`)
    : waitForRoom(simulation, held, name);
}
