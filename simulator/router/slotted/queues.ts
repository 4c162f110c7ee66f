// The buffers of a slotted router, and what each waits for.
import type { Queue, Wait } from '../../kernel/queue.ts';
import { passing, waitBehind } from '../../kernel/waits.ts';
import { InputQueue } from '../input-queue.ts';
import type { SlottedBank } from './bank.ts';
import { bufferOf, streams } from './cargo.ts';
import type { Stop } from './rings.ts';

/** Only the input from the node ever holds flits. */
class AgentInput extends InputQueue {
  constructor(
    private readonly bank: SlottedBank,
    lane: number,
  ) {
    super(bank.simulation, lane);
  }

  override wait(): Wait | undefined {
    if (this.occupancy === 0) return undefined;
    return waitForAgent(this.bank, this.router, this.bank.simulation.buffers.front(this.lane));
  }
}

export function inputView(bank: SlottedBank, lane: number): Queue {
  return new AgentInput(bank, lane);
}

export function queuesOf(bank: SlottedBank, router: number): Queue[] {
  const { agents, outgoing, rings } = bank;
  const stops = rings.stopsAt[router];
  const buffers = stops.flatMap((stop) =>
    [false, true].map((completions) => ({ stop, buffer: bufferOf(stop, completions) })),
  );
  const alerted = stops.filter((stop) => outgoing.fifos.occupancy(outgoing.alertsAt(stop)) > 0);
  return [
    ...buffers.map(({ stop, buffer }) => incomingView(bank, stop, buffer)),
    ...(agents.injection[router] < 0 ? [] : [inputView(bank, agents.injection[router])]),
    ...buffers.map(({ stop, buffer }) => outgoingView(bank, stop, buffer)),
    ...alerted.map((stop) => outgoingView(bank, stop, outgoing.alertsAt(stop))),
  ];
}

function channelName({ simulation }: SlottedBank, { router, port }: Stop): string {
  return simulation.model.topology.routers[router].ports[port];
}

function waitForAgent(bank: SlottedBank, router: number, flit: number): Wait {
  const { agents } = bank;
  if (bank.supervisor.initialising) return passing('initialize', 'the supervisor to number the routers');
  const leg = agents.legOf(router, flit);
  if (!leg && !agents.deliverable(flit)) return passing('device', 'its memory to finish a read');
  const fifo = leg && outgoingView(bank, leg.from, agents.fifoFor(leg, flit));
  if (fifo && fifo.occupancy >= fifo.capacity) return waitBehind(fifo, 'room', `room in ${fifo.name}`);
  return passing('switch', "its turn at the router's agent");
}

function incomingView(bank: SlottedBank, stop: Stop, buffer: number): Queue {
  const { buffers } = bank.incoming;
  return {
    key: `incoming ${buffer}`,
    role: 'input',
    name: `incoming ${channelName(bank, stop)} ${streams[buffer % 2]}`,
    router: stop.router,
    port: stop.inPort,
    vc: -1,
    capacity: buffers.sizes[buffer],
    occupancy: buffers.occupancy[buffer],
    changedAt: buffers.changedAt[buffer],
    flits: () =>
      buffers.contents(buffer).flatMap((flit) => (flit < 0 ? [] : bank.simulation.flitFacts(flit))),
    wait() {
      if (buffers.occupancy[buffer] === 0) return undefined;
      const flit = buffers.front(buffer);
      if (flit >= 0) return waitForAgent(bank, stop.router, flit);
      return passing(
        'order',
        `the flit with ticket ${buffers.head[buffer]}, which has bounced, to come round`,
      );
    },
  };
}

function outgoingView(bank: SlottedBank, stop: Stop, buffer: number): Queue {
  const { fifos, reservations } = bank.outgoing;
  const { id, router, port, settings } = stop;
  const channel = channelName(bank, stop);
  const alerts = buffer === bank.outgoing.alertsAt(stop);
  const name = `outgoing ${channel} ${alerts ? 'alerts' : streams[buffer % 2]}`;
  return fifos.view(
    buffer,
    { role: 'output', name, router, port, vc: -1, capacity: alerts ? Infinity : settings.output_depth },
    () =>
      passing(
        'slot',
        `an empty ${channel} slot that is not kept for another (it has reserved ${reservations[id]})`,
      ),
  );
}
