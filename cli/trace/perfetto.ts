// The Trace Event JSON that Perfetto opens: a track for each router, and an arrow that follows each packet.
// A cycle is shown as a microsecond.
import { undelivered } from '../../simulator/inspect/locate.ts';
import { CoreEvents, type EventFacts } from '../../simulator/kernel/events.ts';
import { flitLabel } from '../../simulator/kernel/facts.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { TraceFormat, TraceWriter, Write } from './format.ts';
import { type EventRecord, recordOf } from './record.ts';

const PROCESS = 1;
/** Perfetto keeps id 0 for the idle thread. */
const NETWORK_TRACK = 1;
const FIRST_ROUTER_TRACK = 2;
const NANOSECONDS = 1000;
/** The gap leaves no doubt which slice an arrow ends in. */
const FILL = 0.9;

interface Slice {
  readonly track: number;
  /** Its turn among the track's slices of this cycle. */
  readonly turn: number;
  readonly name: string;
  readonly record: EventRecord;
}

class PerfettoWriter implements TraceWriter {
  private slices: Slice[] = [];
  private readonly perTrack = new Map<number, number>();
  /** Packets whose arrow has begun, and those that have left the network in this cycle. */
  private readonly followed = new Set<number>();
  private readonly gone = new Set<number>();

  constructor(
    private readonly simulation: Simulation,
    private readonly write: Write,
  ) {
    const process = { ph: 'M', pid: PROCESS, name: 'process_name', args: { name: 'Network' } };
    write(`{"displayTimeUnit":"ns","traceEvents":[\n${JSON.stringify(process)}`);
    simulation.model.topology.routers.forEach(({ name }, router) => {
      const tid = FIRST_ROUTER_TRACK + router;
      this.put({ ph: 'M', pid: PROCESS, tid, name: 'thread_name', args: { name: `router ${name}` } });
    });
    const forks = simulation.wiring.profiles.some((it) => it.forks);
    for (const type of [CoreEvents.packetDeliver, CoreEvents.packetDrop]) {
      simulation.emitter(type).listen(({ packet }) => {
        const copiesLeft = forks && packet && packet.deliveredAt >= 0 && undelivered(simulation, packet) > 0;
        if (packet && !copiesLeft) this.gone.add(packet.id);
        simulation.interrupt();
      });
    }
  }

  event(event: EventFacts): void {
    const { router, flit, packet, type } = event;
    const track = router < 0 ? NETWORK_TRACK : FIRST_ROUTER_TRACK + router;
    const turn = this.perTrack.get(track) ?? 0;
    this.perTrack.set(track, turn + 1);
    const subject = flit ? ` ${flitLabel(flit)}` : packet ? ` ${packet.id}` : '';
    this.slices.push({ track, turn, name: type.name + subject, record: recordOf(event, this.simulation) });
  }

  /** Slices of one track must not overlap, so those of one cycle share it out. */
  endCycle(): void {
    const steps = this.steps();
    for (const slice of this.slices) {
      const { track: tid, turn, name, record } = slice;
      const slot = Math.floor(NANOSECONDS / (this.perTrack.get(tid) ?? 1));
      const ts = (record.cycle * NANOSECONDS + turn * slot) / NANOSECONDS;
      const dur = Math.floor(slot * FILL) / NANOSECONDS;
      this.put({ ph: 'X', pid: PROCESS, tid, ts, dur, name, cat: record.event, args: record });
      const id = record.packet?.id;
      if (id === undefined || steps.get(id) !== slice) continue;
      const ph = this.gone.has(id) ? 'f' : this.followed.has(id) ? 't' : 's';
      this.put({ ph, pid: PROCESS, tid, ts, id, name: 'packet', cat: 'packet', bp: 'e' });
      this.followed.add(id);
    }
    for (const id of this.gone) this.followed.delete(id);
    this.slices = [];
    this.perTrack.clear();
    this.gone.clear();
  }

  end(): void {
    this.write('\n]}\n');
  }

  /** By packet. Its arrow follows the head, and takes one step in a cycle: more could point back in time. */
  private steps(): Map<number, Slice> {
    const steps = new Map<number, Slice>();
    for (const slice of this.slices) {
      const { packet, flit } = slice.record;
      if (!packet) continue;
      const begun = this.followed.has(packet.id);
      if (this.gone.has(packet.id) ? begun : !begun || flit?.head !== false) steps.set(packet.id, slice);
    }
    return steps;
  }

  private put(entry: object): void {
    this.write(`,\n${JSON.stringify(entry)}`);
  }
}

export const perfetto: TraceFormat = {
  defaults: () => [
    'flit.inject when flit.head',
    'flit.arrive when flit.head',
    'packet.deliver',
    'packet.drop',
  ],
  start: (simulation, write) => new PerfettoWriter(simulation, write),
};
