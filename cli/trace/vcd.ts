// A value change dump (IEEE 1364): each buffer's occupancy, the flit on each output, and a wire for each
// trigger. The value at time N is that after cycle N.
import { occupiedFurtherQueues } from '../../simulator/inspect/port-buffers.ts';
import { CoreEvents, type EventFacts } from '../../simulator/kernel/events.ts';
import type { Queue } from '../../simulator/kernel/queue.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Trigger } from '../../simulator/model.ts';
import type { TraceFormat, TraceWriter, Write } from './format.ts';

/** Identifier codes are written in the printable characters after `$`, which starts a keyword. */
const FIRST_CODE = 37;
const CODES = 127 - FIRST_CODE;
const PACKET_ID_BITS = 53;
const UNKNOWN = -1;

interface Signal {
  readonly code: string;
  readonly bits: number;
  /** What it shows in a cycle in which nothing drives it. */
  readonly rest: number;
  value: number;
}

type Output = Readonly<Record<'valid' | 'head' | 'tail' | 'vc' | 'packet', Signal>>;

class VcdWriter implements TraceWriter {
  private readonly signals: Signal[] = [];
  private readonly hits: Signal[];
  private readonly byLane: Signal[] = [];
  /** By key: the queues other than input buffers. */
  private readonly byQueue = new Map<string, Signal>();
  private readonly byChannel: Output[] = [];
  /** Lanes that may hold flits. */
  private readonly occupied = new Set<number>();
  private driven = new Map<Signal, number>();
  private drivenBefore = new Map<Signal, number>();
  private time = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly write: Write,
    triggers: readonly Trigger[],
  ) {
    write('$version Flitscope $end\n$comment One unit of time is one cycle. $end\n$timescale 1 ns $end\n');
    this.hits = this.scope('network', () => {
      const hits = triggers.map(({ text }, index) => this.declare(identifier(`on${index}_${text}`), 1, 0));
      simulation.model.topology.routers.forEach((_, router) => this.declareRouter(router));
      return hits;
    });
    write('$enddefinitions $end\n#0\n$dumpvars\n');
    for (const signal of this.signals) write(change(signal));
    write('$end\n');
    simulation.emitter(CoreEvents.flitArrive).listen(({ router, port, vc }) => {
      this.occupied.add(simulation.wiring.inputLane(router, port, Math.max(0, vc)));
      simulation.interrupt();
    });
    simulation.emitter(CoreEvents.flitDepart).listen((event) => this.departed(event));
  }

  get busy(): boolean {
    return this.drivenBefore.size > 0;
  }

  event(_: EventFacts, trigger: number): void {
    this.driven.set(this.hits[trigger], 1);
  }

  endCycle(): void {
    for (const lane of this.occupied) {
      const flits = this.simulation.buffers.occupancy(lane);
      if (flits > 0) this.driven.set(this.byLane[lane], flits);
      else this.occupied.delete(lane);
    }
    for (const { key, occupancy } of this.simulation.banks.flatMap(occupiedFurtherQueues)) {
      const signal = this.byQueue.get(key);
      if (signal) this.driven.set(signal, occupancy);
    }
    for (const signal of this.drivenBefore.keys())
      if (!this.driven.has(signal)) this.set(signal, signal.rest);
    for (const [signal, value] of this.driven) this.set(signal, value);
    this.drivenBefore = this.driven;
    this.driven = new Map();
  }

  end(): void {
    this.write(`#${this.simulation.cycle + 1}\n`);
  }

  private departed({ router, port, vc, flit }: EventFacts): void {
    if (!flit) return;
    const output = this.byChannel[this.simulation.wiring.firstOutput[router] + port];
    this.driven.set(output.valid, 1).set(output.head, Number(flit.head)).set(output.tail, Number(flit.tail));
    this.driven.set(output.vc, vc).set(output.packet, flit.packet.id);
    this.simulation.interrupt();
  }

  private set(signal: Signal, value: number): void {
    if (signal.value === value) return;
    if (this.time < this.simulation.cycle) this.write(`#${(this.time = this.simulation.cycle)}\n`);
    signal.value = value;
    this.write(change(signal));
  }

  private declareRouter(router: number): void {
    const { model, wiring } = this.simulation;
    const { name, ports } = model.topology.routers[router];
    const { vcs, depth } = wiring.profiles[router];
    this.scope(this.distinct(`router_${name}`, router), () => {
      ports.forEach((portName, port) => {
        const [lane, channel] = [wiring.inputLane(router, port), wiring.firstOutput[router] + port];
        if (wiring.channel[lane] >= 0) {
          this.scope(this.distinct(`in_${portName}`, port), () => {
            for (let vc = 0; vc < vcs; vc++)
              this.byLane[lane + vc] = this.declare(`occupancy_vc${vc}`, bitsOf(depth), 0);
          });
        }
        if (wiring.vcs[channel] === 0) return;
        this.byChannel[channel] = this.scope(this.distinct(`out_${portName}`, port), () => ({
          valid: this.declare('valid', 1, 0),
          head: this.declare('head', 1, 0),
          tail: this.declare('tail', 1, 0),
          vc: this.declare('vc', bitsOf(wiring.vcs[channel] - 1), UNKNOWN),
          packet: this.declare('packet', PACKET_ID_BITS, UNKNOWN),
        }));
      });
      this.declareQueues(this.simulation.bankOf[router].furtherQueues?.(router, true) ?? []);
    });
  }

  private declareQueues(queues: readonly Queue[]): void {
    if (queues.length === 0) return;
    this.scope('queues', () =>
      queues.forEach(({ key, name, capacity }, index) => {
        const bits = bitsOf(Math.min(capacity, Number.MAX_SAFE_INTEGER));
        this.byQueue.set(key, this.declare(this.distinct(`occupancy_${name}`, index), bits, 0));
      }),
    );
  }

  /** Names that lose letters on the way to an identifier are told apart by their number. */
  private distinct(name: string, index: number): string {
    return identifier(/^[\w(), ]*$/.test(name) ? name : `${name}_id${index}`);
  }

  private scope<T>(name: string, declare: () => T): T {
    this.write(`$scope module ${name} $end\n`);
    const declared = declare();
    this.write('$upscope $end\n');
    return declared;
  }

  private declare(name: string, bits: number, rest: number): Signal {
    let code = '';
    for (let n = this.signals.length; n >= 0; n = Math.floor(n / CODES) - 1) {
      code += String.fromCharCode(FIRST_CODE + (n % CODES));
    }
    const signal = { code, bits, rest, value: rest };
    this.signals.push(signal);
    this.write(`$var wire ${bits} ${code} ${name}${bits > 1 ? ` [${bits - 1}:0]` : ''} $end\n`);
    return signal;
  }
}

function change({ code, bits, value }: Signal): string {
  const digits = value === UNKNOWN ? 'x' : value.toString(2);
  return bits === 1 ? `${digits}${code}\n` : `b${digits} ${code}\n`;
}

function bitsOf(largest: number): number {
  return largest.toString(2).length;
}

/** `router_(1,0)` becomes `router_1_0`. */
function identifier(name: string): string {
  return name.replace(/[^A-Za-z0-9]+/g, '_').replace(/_$/, '');
}

export const vcd: TraceFormat = {
  defaults: () => [],
  everyTrigger: true,
  start: (simulation, write, triggers) => new VcdWriter(simulation, write, triggers),
};
