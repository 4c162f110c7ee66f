import { Pool } from '../kernel/pool.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { figure } from '../summary.ts';
import { type PacketSpec, trafficName } from './traffic.ts';

class Rows extends Pool {
  next = new Int32Array(0);
  createdAt = new Float64Array(0);
  dst = new Int32Array(0);
  size = new Int32Array(0);
  kind = new Int32Array(0);
  tag = new Float64Array(0);
  /** -1 where it has none, and in a free row. */
  origin = new Float64Array(0);
  firstVc = new Int32Array(0);
  lastVc = new Int32Array(0);
  subnet = new Int32Array(0);
}

/**
 * First-in first-out queues of packets, for a workload that cannot draw its packets a second time. Together they
 * hold up to `limits.queuedPackets`; one more ends the run as failed.
 */
export class PacketQueues {
  private readonly rows: Rows;
  // By queue.
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private readonly lengths: Int32Array;

  /** `index` is the block's place in `model.traffic`. */
  constructor(
    private readonly simulation: Simulation,
    private readonly index: number,
    queues: number,
  ) {
    const { state } = simulation;
    this.rows = state.add(new Rows());
    this.first = state.int32(queues);
    this.last = state.int32(queues);
    this.lengths = state.int32(queues);
  }

  length(queue: number): number {
    return this.lengths[queue];
  }

  /** The `createdAt` of the front packet; Infinity where there is none. */
  frontTime(queue: number): number {
    return this.lengths[queue] > 0 ? this.rows.createdAt[this.first[queue]] : Infinity;
  }

  /** Whether any of the queues has a packet with this origin. */
  holds(origin: number): boolean {
    return this.rows.origin.subarray(0, this.rows.extent).includes(origin);
  }

  push(queue: number, packet: PacketSpec): void {
    const { rows } = this;
    if (rows.live === limits.queuedPackets) this.overflow();
    const row = rows.take();
    rows.createdAt[row] = packet.createdAt;
    rows.dst[row] = packet.dst;
    rows.size[row] = packet.size;
    rows.kind[row] = packet.kind;
    rows.tag[row] = packet.tag;
    rows.origin[row] = packet.origin ?? -1;
    rows.firstVc[row] = packet.firstVc;
    rows.lastVc[row] = packet.lastVc;
    rows.subnet[row] = packet.subnet;
    if (this.lengths[queue]++ === 0) this.first[queue] = row;
    else rows.next[this.last[queue]] = row;
    this.last[queue] = row;
  }

  /** Position 0 is the front. */
  peek(queue: number, position: number, packet: PacketSpec): void {
    const { rows } = this;
    let row = this.first[queue];
    for (let i = 0; i < position; i++) row = rows.next[row];
    packet.createdAt = rows.createdAt[row];
    packet.dst = rows.dst[row];
    packet.size = rows.size[row];
    packet.kind = rows.kind[row];
    packet.tag = rows.tag[row];
    packet.origin = rows.origin[row] < 0 ? undefined : rows.origin[row];
    packet.firstVc = rows.firstVc[row];
    packet.lastVc = rows.lastVc[row];
    packet.subnet = rows.subnet[row];
  }

  shift(queue: number, packet: PacketSpec): void {
    this.peek(queue, 0, packet);
    const row = this.first[queue];
    this.first[queue] = this.rows.next[row];
    this.lengths[queue]--;
    this.rows.origin[row] = -1;
    this.rows.release(row);
  }

  private overflow(): void {
    const { model, monitors } = this.simulation;
    const block = model.traffic[this.index];
    const message = `More than ${figure(limits.queuedPackets)} packets of ${trafficName(block, model)} wait at their sources. Lower the load, or shorten the run`;
    monitors.fail('limit', message, block.place);
  }
}
