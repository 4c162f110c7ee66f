/** When each of a fixed set of items is next due: a binary heap, lowest item first among equals. */
export class Agenda {
  private readonly time: Float64Array;
  private readonly heap: Int32Array;
  private readonly place: Int32Array;

  constructor(items: number) {
    this.time = new Float64Array(items).fill(Infinity);
    this.heap = Int32Array.from({ length: items }, (_, item) => item);
    this.place = this.heap.slice();
  }

  get first(): number {
    return this.heap[0];
  }

  get due(): number {
    return this.heap.length > 0 ? this.time[this.heap[0]] : Infinity;
  }

  schedule(item: number, time: number): void {
    const { heap } = this;
    this.time[item] = time;
    let at = this.place[item];
    while (at > 0 && this.before(item, heap[(at - 1) >> 1])) {
      this.put(heap[(at - 1) >> 1], at);
      at = (at - 1) >> 1;
    }
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && this.before(heap[child + 1], heap[child])) child++;
      if (!this.before(heap[child], item)) break;
      this.put(heap[child], at);
      at = child;
    }
    this.put(item, at);
  }

  private before(a: number, b: number): boolean {
    return this.time[a] < this.time[b] || (this.time[a] === this.time[b] && a < b);
  }

  private put(item: number, at: number): void {
    this.heap[at] = item;
    this.place[item] = at;
  }
}
