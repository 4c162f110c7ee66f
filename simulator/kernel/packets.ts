// Packets and flits that are in the network, as rows of typed arrays.
import type { FlitFacts, PacketFacts } from './facts.ts';
import { Pool } from './pool.ts';

/** One destination of a multicast packet, and the state of its route. */
export interface Target {
  readonly dst: number;
  readonly state: number;
}

export class PacketTable extends Pool {
  /** -1 in a free row. */
  id = new Float64Array(0);
  origin = new Float64Array(0);
  src = new Int32Array(0);
  dst = new Int32Array(0);
  /** The destination that its head names, which a fault can change. */
  heading = new Int32Array(0);
  /** An index into `outcomes`. */
  outcome = new Int32Array(0);
  size = new Int32Array(0);
  traffic = new Int32Array(0);
  kind = new Int32Array(0);
  tag = new Float64Array(0);
  priority = new Int32Array(0);
  firstVc = new Int32Array(0);
  lastVc = new Int32Array(0);
  subnet = new Int32Array(0);
  routeState = new Int32Array(0);
  hops = new Int32Array(0);
  createdAt = new Float64Array(0);
  injectedAt = new Float64Array(0);
  deliveredAt = new Float64Array(0);
  /** The rows that have several destinations. Their columns hold the first. */
  readonly targets = new Map<number, readonly Target[]>();

  /** The first row of the packet with this id, or -1 outside the network. It searches the whole table. */
  find(id: number): number {
    return this.id.subarray(0, this.extent).indexOf(id);
  }

  targetsOf(row: number): readonly Target[] {
    return this.targets.get(row) ?? [{ dst: this.dst[row], state: this.routeState[row] }];
  }

  /** Replaces a row's destinations. */
  aim(row: number, targets: readonly Target[]): void {
    if (targets.length > 1) this.targets.set(row, targets);
    else this.targets.delete(row);
    this.headFor(row, targets[0]);
  }

  /** Shows the routing one of a row's destinations. */
  headFor(row: number, { dst, state }: Target): void {
    this.dst[row] = this.heading[row] = dst;
    this.routeState[row] = state;
  }

  override release(row: number): void {
    this.id[row] = -1;
    super.release(row);
  }
}

/** A flit is its row with these two bits below it, so that forwarding one reads no column. */
export const HEAD = 1;
export const TAIL = 2;

export function rowOf(flit: number): number {
  return flit >> 2;
}

export class FlitTable extends Pool {
  private packet = new Int32Array(0);
  private index = new Int32Array(0);

  create(packet: number, index: number, size: number): number {
    const row = this.take();
    this.packet[row] = packet;
    this.index[row] = index;
    return (row << 2) | (index === 0 ? HEAD : 0) | (index === size - 1 ? TAIL : 0);
  }

  destroy(flit: number): void {
    this.release(rowOf(flit));
  }

  /** Its packet's row. */
  packetOf(flit: number): number {
    return this.packet[rowOf(flit)];
  }

  indexOf(flit: number): number {
    return this.index[rowOf(flit)];
  }
}

export class LivePacket implements PacketFacts {
  constructor(
    private readonly table: PacketTable,
    public row: number,
  ) {}

  get id(): number {
    return this.table.id[this.row];
  }
  get origin(): number {
    return this.table.origin[this.row];
  }
  get destinations(): readonly number[] | undefined {
    return this.table.targets.get(this.row)?.map(({ dst }) => dst);
  }
  get src(): number {
    return this.table.src[this.row];
  }
  get dst(): number {
    return this.table.dst[this.row];
  }
  get size(): number {
    return this.table.size[this.row];
  }
  get traffic(): number {
    return this.table.traffic[this.row];
  }
  get kind(): number {
    return this.table.kind[this.row];
  }
  get createdAt(): number {
    return this.table.createdAt[this.row];
  }
  get injectedAt(): number {
    return this.table.injectedAt[this.row];
  }
  get deliveredAt(): number {
    return this.table.deliveredAt[this.row];
  }
  get hops(): number {
    return this.table.hops[this.row];
  }
}

export class LiveFlit implements FlitFacts {
  private readonly owner: LivePacket;

  constructor(
    private readonly table: FlitTable,
    packets: PacketTable,
    public flit: number,
  ) {
    this.owner = new LivePacket(packets, 0);
  }

  get packet(): PacketFacts {
    this.owner.row = this.table.packetOf(this.flit);
    return this.owner;
  }
  get index(): number {
    return this.table.indexOf(this.flit);
  }
  get head(): boolean {
    return (this.flit & HEAD) !== 0;
  }
  get tail(): boolean {
    return (this.flit & TAIL) !== 0;
  }
}
