// Packet creation. A source is one traffic block at one node. Its backlog is only a count here: the workload
// describes each packet again when it leaves the queue.
import { allowedBy } from '../traffic/packet-kinds.ts';
import { blankSpec, type PacketSpec, type Workload } from '../traffic/traffic.ts';
import { Agenda } from './agenda.ts';
import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import type { PacketFacts } from './facts.ts';
import { RandomStreams } from './random.ts';
import type { Simulation } from './simulation.ts';

export class Sources {
  readonly workloads: readonly Workload[];
  readonly count: number;
  readonly hasResidents: boolean;
  // By source.
  readonly node: Int32Array;
  readonly traffic: Int32Array;
  readonly created: Float64Array;
  readonly taken: Float64Array;

  private readonly firstOfBlock: number[] = [];
  private readonly agenda: Agenda;
  private readonly defaults: readonly PacketSpec[];
  private readonly spec: PacketSpec = blankSpec();
  // Read by position, so a packet's draws do not depend on when it leaves.
  private readonly subnetDraws: RandomStreams;
  private readonly routeDraws: RandomStreams;
  /** Only where some router has packets keep one VC. */
  private readonly vcDraws: RandomStreams | undefined;
  private readonly create: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { model, state, seed } = simulation;
    this.workloads = model.traffic.map((block, index) => block.part.create(block, index, simulation));
    this.defaults = model.traffic.map(({ settings }) => ({ ...blankSpec(), ...allowedBy(settings) }));
    let count = 0;
    for (const { nodes } of this.workloads) {
      this.firstOfBlock.push(count);
      count += nodes.length;
    }
    this.count = count;
    this.hasResidents = this.workloads.some(({ residents }) => residents);
    this.node = new Int32Array(count);
    this.traffic = new Int32Array(count);
    this.created = state.float64(count);
    this.taken = state.float64(count);
    this.agenda = state.add(new Agenda(count));
    this.workloads.forEach((workload, block) => {
      const first = this.firstOfBlock[block];
      this.node.set(workload.nodes, first);
      this.traffic.fill(block, first, first + workload.nodes.length);
      workload.nodes.forEach((_, source) => this.wake(block, source));
    });
    this.subnetDraws = new RandomStreams(seed, 'subnets', 0);
    this.routeDraws = new RandomStreams(seed, 'route starts', 0);
    if (simulation.wiring.profiles.some(({ nodes }) => nodes?.keepsVc))
      this.vcDraws = new RandomStreams(seed, 'vcs', 0);
    this.create = simulation.emitter(CoreEvents.packetCreate);
  }

  /** The cycle of the next creation. */
  get due(): number {
    return this.agenda.due;
  }

  /** Asks a workload again when one of its sources is due. */
  readonly wake = (block: number, local: number): void => {
    const source = this.firstOfBlock[block] + local;
    this.agenda.schedule(source, this.workloads[block].due(local, this.created[source]));
  };

  /** A source's number within its workload. */
  local(source: number): number {
    return source - this.firstOfBlock[this.traffic[source]];
  }

  backlog(source: number): number {
    return this.created[source] - this.taken[source];
  }

  /** It does not depend on the network, so two designs under the same traffic agree on it. */
  packetId(source: number, sequence: number): number {
    return sequence * this.count + source;
  }

  /** How many packets its source created before the one with this id. */
  sequenceOf(id: number): number {
    return Math.floor(id / this.count);
  }

  readonly step = (): void => {
    const { simulation, agenda } = this;
    while (agenda.due <= simulation.cycle) {
      const source = agenda.first;
      const block = this.traffic[source];
      if (this.workloads[block].ready?.(this.local(source)) === false) {
        this.wake(block, this.local(source));
        continue;
      }
      const spec = this.fresh(block);
      this.workloads[block].create(this.local(source), spec);
      const sequence = this.created[source]++;
      for (let copies = spec.destinations?.length ?? 1; copies > 0; copies--)
        simulation.statistics.created(block, spec.size, spec.createdAt);
      if (!(this.hasResidents && this.isAdopted(source))) simulation.injectors.enqueue(source);
      if (this.create.on) this.create.atSource(this.node[source], this.describe(source, sequence, spec));
      this.wake(block, this.local(source));
    }
  };

  /** A packet in a source's backlog; position 0 is the oldest. */
  peek(source: number, position: number): PacketFacts {
    const block = this.traffic[source];
    const spec = this.fresh(block);
    this.workloads[block].peek(this.local(source), position, spec);
    return this.describe(source, this.taken[source] + position, spec);
  }

  /** Moves a source's oldest packet into the packet table, and returns its row. */
  readonly take = (source: number): number => {
    const { packets, model } = this.simulation;
    const block = this.traffic[source];
    const src = this.node[source];
    const spec = this.fresh(block);
    this.workloads[block].take(this.local(source), spec);
    const sequence = this.taken[source]++;
    const row = packets.take();
    packets.id[row] = this.packetId(source, sequence);
    packets.origin[row] = spec.origin ?? packets.id[row];
    packets.src[row] = src;
    packets.dst[row] = packets.heading[row] = spec.dst;
    packets.outcome[row] = 0;
    packets.size[row] = spec.size;
    packets.traffic[row] = block;
    packets.kind[row] = spec.kind;
    packets.tag[row] = spec.tag;
    packets.priority[row] = model.traffic[block].settings.priority;
    packets.firstVc[row] = spec.firstVc;
    packets.lastVc[row] = spec.lastVc;
    packets.hops[row] = 0;
    packets.createdAt[row] = spec.createdAt;
    packets.injectedAt[row] = -1;
    packets.deliveredAt[row] = -1;
    packets.subnet[row] =
      spec.subnet >= 0
        ? spec.subnet
        : Math.floor(this.subnetDraws.at(source, sequence) * model.topology.subnets);
    if (this.vcDraws) this.fixVc(row, this.vcDraws.at(source, sequence));
    packets.routeState[row] = this.routeStart(source, sequence, spec.dst);
    if (spec.destinations) this.aim(row, source, sequence, spec.destinations);
    return row;
  };

  private isAdopted(source: number): boolean {
    const { bankOf, model } = this.simulation;
    return bankOf[model.topology.nodes[this.node[source]].injects[0].router].adopt?.(source) ?? false;
  }

  private aim(row: number, source: number, sequence: number, destinations: readonly number[]): void {
    const targets = destinations.map((dst) => ({ dst, state: this.routeStart(source, sequence, dst) }));
    this.simulation.packets.aim(row, targets);
  }

  private routeStart(source: number, sequence: number, dst: number): number {
    const { starts } = this.simulation.model.routing;
    if (!starts) return 0;
    const src = this.node[source];
    return starts.state(src, dst, Math.floor(this.routeDraws.at(source, sequence) * starts.count(src, dst)));
  }

  private fixVc(row: number, draw: number): void {
    const { packets, injectors, wiring } = this.simulation;
    const [first, count] = injectors.allowedLanes(row);
    if (!wiring.profiles[wiring.router[first]].nodes?.keepsVc) return;
    packets.firstVc[row] = packets.lastVc[row] = wiring.vcOf(first + Math.floor(draw * count));
  }

  private fresh(block: number): PacketSpec {
    const { spec } = this;
    const { firstVc, lastVc, subnet } = this.defaults[block];
    spec.createdAt = this.simulation.cycle;
    spec.kind = spec.tag = 0;
    spec.origin = spec.destinations = undefined;
    spec.firstVc = firstVc;
    spec.lastVc = lastVc;
    spec.subnet = subnet;
    return spec;
  }

  private describe(
    source: number,
    sequence: number,
    { dst, destinations, origin, size, kind, createdAt }: PacketSpec,
  ): PacketFacts {
    const id = this.packetId(source, sequence);
    const [src, traffic] = [this.node[source], this.traffic[source]];
    return {
      id,
      origin: origin ?? id,
      src,
      dst,
      destinations,
      size,
      traffic,
      kind,
      createdAt,
      injectedAt: -1,
      deliveredAt: -1,
      hops: 0,
    };
  }
}
