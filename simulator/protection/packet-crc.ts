// A CRC-32 ends every packet. The destination checks it, and has the source send a bad packet again.
import { Collection, field, listOf, Shape, Types } from '../inspect/values.ts';
import { CoreEvents, defineIncident } from '../kernel/events.ts';
import type { FlitInTransit } from '../kernel/fabric.ts';
import type { PacketFacts } from '../kernel/facts.ts';
import type { Guard } from '../kernel/guards.ts';
import { TAIL } from '../kernel/packets.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { integer, setting } from '../parts/settings.ts';
import { counted } from '../summary.ts';
import { crc32 } from './codes.ts';
import { counter, defineProtection, Protection, refuseForks } from './protection.ts';

const cycles = integer('cycles', 0, limits.delay);
const settings = {
  encode_delay: setting(cycles, 3, "From a packet's creation until it can leave."),
  check_delay: setting(cycles, 3, 'From the arrival of its tail until it is delivered or refused.'),
};

const resends = { resends: { type: Types.count, doc: 'How often it has been sent again so far.' } };
export const crcFail = defineIncident('crc.fail', 'packet', 'a packet fails its check at a node', resends);
const packetResend = defineIncident(
  'packet.resend',
  'packet',
  'a source hears that it must send again',
  resends,
);

const metrics = { packet_resends: counter('Packets that their sources sent again.') };

/** What a source keeps until its packet has passed. */
interface Copy {
  readonly id: number;
  readonly routeState: number;
  resends: number;
}

/** The flits of a packet that its destination has so far. */
interface Arrival {
  readonly lane: number;
  readonly flits: number[];
}

class State {
  /** By packet row. */
  copies = new Map<number, Copy>();
  arriving = new Map<number, Arrival>();
  /** Both soonest first. */
  checks: (Arrival & { at: number })[] = [];
  refusals: { at: number; row: number }[] = [];
}

class PacketCrc extends Protection<keyof typeof metrics> implements Guard {
  private readonly state: State;

  constructor(
    private readonly block: Block<typeof settings>,
    simulation: Simulation,
  ) {
    super(simulation, metrics);
    this.state = simulation.state.add(new State());
    simulation.injectors.startDelay = block.settings.encode_delay;
    simulation.payloads.seal = (packet, index, words) =>
      index === packet.size - 1 && this.seal(packet, words);
    const inject = simulation.emitter(CoreEvents.flitInject);
    inject.listen(({ flit }) => flit?.head && this.keep(simulation.flits.packetOf(inject.flitNumber)));
  }

  due(): number {
    return Math.min(this.state.checks.at(0)?.at ?? Infinity, this.state.refusals.at(0)?.at ?? Infinity);
  }

  step(): void {
    const { checks, refusals } = this.state;
    const { cycle } = this.simulation;
    while (checks.length > 0 && checks[0].at <= cycle) this.check(checks.splice(0, 1)[0]);
    while (refusals.length > 0 && refusals[0].at <= cycle) this.resend(refusals.splice(0, 1)[0].row);
  }

  eject(lane: number, flit: number): void {
    const { flits, cycle } = this.simulation;
    const { arriving, checks } = this.state;
    const row = flits.packetOf(flit);
    const arrival = arriving.get(row) ?? { lane, flits: [] };
    arrival.flits.push(flit);
    if ((flit & TAIL) === 0) return void arriving.set(row, arrival);
    arriving.delete(row);
    const { check_delay } = this.block.settings;
    if (check_delay === 0) this.check(arrival);
    else checks.push({ ...arrival, at: cycle + check_delay });
  }

  held(): FlitInTransit[] {
    const { cycle } = this.simulation;
    const partial = Array.from(this.state.arriving.values(), (it) => ({
      ...it,
      at: cycle + 1 + this.block.settings.check_delay,
    }));
    return [...this.state.checks, ...partial].flatMap(({ lane, flits, at }) =>
      flits.map((flit) => ({ flit, lane, departsAt: cycle, arrivesAt: at })),
    );
  }

  remark(packet: number): string | undefined {
    const { copies, refusals } = this.state;
    const [row, copy] = [...copies].find(([, { id }]) => id === packet) ?? [];
    const refusal = refusals.find((it) => it.row === row);
    if (refusal) return `It has failed its CRC, and its source hears of that in cycle ${refusal.at}.`;
    return copy?.resends
      ? `It has failed its CRC and been sent again ${counted(copy.resends, 'time')}.`
      : undefined;
  }

  /** Those of the nodes that send through a router. */
  copies(router: number): Copy[] {
    const { packets, model } = this.simulation;
    return [...this.state.copies].flatMap(([row, copy]) => {
      const { injects } = model.topology.nodes[packets.src[row]];
      return copy.id === packets.id[row] && injects[packets.subnet[row]].router === router ? copy : [];
    });
  }

  private seal(packet: PacketFacts, tail: Uint32Array): void {
    const words = new Uint32Array(tail.length);
    let crc = 0;
    for (let index = 0; index < packet.size - 1; index++) {
      this.simulation.payloads.original(packet, index, words);
      crc = crc32(words, crc);
    }
    tail[tail.length - 1] = crc32(tail.subarray(0, -1), crc);
  }

  private keep(row: number): Copy {
    const { id, routeState } = this.simulation.packets;
    const kept = this.state.copies.get(row);
    const copy = kept?.id === id[row] ? kept : { id: id[row], routeState: routeState[row], resends: 0 };
    this.state.copies.set(row, copy);
    return copy;
  }

  private check({ lane, flits: arrived }: Arrival): void {
    const { simulation } = this;
    const { payloads, sinks, flits, packets, cycle } = simulation;
    const tail = arrived[arrived.length - 1];
    const body = arrived.slice(0, -1).reduce((crc, flit) => crc32(payloads.of(flit), crc), 0);
    if (crc32(payloads.of(tail).subarray(0, -1), body) === payloads.of(tail).at(-1)) {
      return arrived.forEach((flit) => sinks.accept(lane, flit));
    }
    const row = flits.packetOf(tail);
    // Whatever befell the refused copy no longer counts.
    packets.outcome[row] = 0;
    this.note(tail, 'resent');
    simulation.emitter(crcFail).with(this.keep(row).resends).atOutput(lane, -1, simulation.packetFacts(row));
    for (const flit of arrived) flits.destroy(flit);
    // The refusal has wires of its own, and takes a cycle for each hop.
    const at = cycle + Math.max(1, packets.hops[row]);
    const { refusals } = this.state;
    refusals.splice(refusals.findLastIndex((it) => it.at <= at) + 1, 0, { at, row });
  }

  private resend(row: number): void {
    const { simulation } = this;
    const { packets, injectors } = simulation;
    const copy = this.keep(row);
    packets.heading[row] = packets.dst[row];
    packets.routeState[row] = copy.routeState;
    packets.hops[row] = 0;
    injectors.resend(row);
    this.count('packet_resends');
    simulation
      .emitter(packetResend)
      .with(++copy.resends)
      .atSource(packets.src[row], simulation.packetFacts(row));
  }
}

const copyShape = new Shape<Copy>(
  'kept packet',
  {
    packet: field(Types.count, 'Its id.', (it) => it.id),
    resends: field(Types.count, resends.resends.doc, (it) => it.resends),
  },
  ({ id, resends }) => `packet ${id}${resends > 0 ? `  resent ${resends}x` : ''}`,
);

function check(_: Block<typeof settings>, model: Model): Problem[] {
  const { flit } = model.network.settings;
  if (flit >= 64 && flit % 32 === 0) return refuseForks(model);
  const message = `The CRC takes the last 32-bit word of the tail. Set \`flit\` in the \`network\` block to 64, 96, 128 or a higher multiple of 32, not ${flit}.`;
  return [refuse('incompatible', message)];
}

export const packetCrc = defineProtection<typeof settings, PacketCrc>({
  variant: 'crc',
  doc: "A CRC-32 fills each packet's last 32 bits. A node delivers a packet once it has passed, and else has its source send it again.",
  settings,
  events: [crcFail, packetResend],
  breakOn: crcFail,
  metrics,
  routerFields: {
    copies: field(
      listOf(copyShape.type),
      'Packets that its nodes have sent, and keep until they pass.',
      (it) => Collection.of(it.instrument.copies(it.router), (copy) => copyShape.of(copy)),
    ),
  },
  check,
  delay: ({ settings: s }) => ({ cycles: s.encode_delay + s.check_delay, varies: false }),
  create: (block, simulation) => new PacketCrc(block, simulation),
});
