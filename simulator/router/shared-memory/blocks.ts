import type { State } from '../../kernel/state.ts';

/** Lists of blocks, chained through the link RAMs of a bank's routers. A block is numbered within its router. */
export class BlockLists {
  /** By unit and block: the next block of its list. */
  private readonly links: Int32Array;
  // By unit and list.
  private readonly heads: Int32Array;
  private readonly tails: Int32Array;
  private readonly lengths: Int32Array;

  /** Every block starts in list 0. */
  constructor(
    state: State,
    units: number,
    private readonly blocks: number,
    private readonly lists: number,
  ) {
    this.links = state.int32(units * blocks);
    this.heads = state.int32(units * lists);
    this.tails = state.int32(units * lists);
    this.lengths = state.int32(units * lists);
    for (let unit = 0; unit < units; unit++) {
      for (let block = 0; block < blocks; block++) this.append(unit, 0, block);
    }
  }

  length(unit: number, list: number): number {
    return this.lengths[unit * this.lists + list];
  }

  /** Moves the head of one list to the tail of another, and returns it. */
  move(unit: number, from: number, to: number): number {
    const at = unit * this.lists + from;
    const block = this.heads[at];
    this.heads[at] = this.links[unit * this.blocks + block];
    this.lengths[at]--;
    this.append(unit, to, block);
    return block;
  }

  /** Head first. */
  chain(unit: number, list: number): number[] {
    const chain = [];
    let block = this.heads[unit * this.lists + list];
    for (; chain.length < this.length(unit, list); block = this.links[unit * this.blocks + block])
      chain.push(block);
    return chain;
  }

  /** A router's link RAM. The entry of a list's tail is stale. */
  linkRam(unit: number): Int32Array {
    return this.links.subarray(unit * this.blocks, (unit + 1) * this.blocks);
  }

  private append(unit: number, list: number, block: number): void {
    const at = unit * this.lists + list;
    if (this.lengths[at]++ === 0) this.heads[at] = block;
    else this.links[unit * this.blocks + this.tails[at]] = block;
    this.tails[at] = block;
  }
}
