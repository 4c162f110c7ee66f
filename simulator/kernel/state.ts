// Everything that changes during a run is registered here, so that it can be copied and put back.

type Numbers = Uint8Array | Int32Array | Uint32Array | Float64Array;
type Holder = Record<string, unknown>;

/** Never changed once taken. It restores into any simulation of the same model. */
export interface Snapshot {
  readonly holders: readonly Readonly<Holder>[];
  /** Roughly the memory that it takes. */
  readonly bytes: number;
}

export class State {
  private readonly holders: Holder[] = [];

  /**
   * Registers an object whose own properties are all data. A typed array is restored in place while its length
   * is unchanged, so a reference to one that never grows may be kept; nested objects are replaced.
   */
  add<T extends object>(holder: T): T {
    this.holders.push(holder as Holder);
    return holder;
  }

  int32(length: number, fill = 0): Int32Array {
    return this.add({ values: new Int32Array(length).fill(fill) }).values;
  }

  float64(length: number, fill = 0): Float64Array {
    return this.add({ values: new Float64Array(length).fill(fill) }).values;
  }

  save(): Snapshot {
    const saving = this.saving();
    for (;;) {
      const step = saving.next();
      if (step.done) return step.value;
    }
  }

  /** Like `save`, but it yields after every megabyte or so. The state must not change until it is done. */
  *saving(): Generator<void, Snapshot, void> {
    const holders: Holder[] = [];
    let bytes = 0;
    let yieldedAt = 0;
    for (const holder of this.holders) {
      const saved: Holder = {};
      for (const [key, value] of Object.entries(holder)) {
        saved[key] = isNumbers(value) && value.length > PIECE ? yield* copyInPieces(value) : copy(value);
        bytes += sizeOf(value);
      }
      holders.push(saved);
      if (bytes - yieldedAt < 4 * PIECE) continue;
      yieldedAt = bytes;
      yield;
    }
    return { holders, bytes };
  }

  restore(snapshot: Snapshot): void {
    this.holders.forEach((holder, index) => {
      for (const [key, saved] of Object.entries(snapshot.holders[index])) {
        const live = holder[key];
        if (isNumbers(live) && isNumbers(saved) && live.length === saved.length) live.set(saved);
        else holder[key] = copy(saved);
      }
    });
  }
}

/** A longer copy of `array`. */
export function grown<T extends Numbers>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}

function isNumbers(value: unknown): value is Numbers {
  return ArrayBuffer.isView(value);
}

function copy(value: unknown): unknown {
  if (isNumbers(value)) return value.slice();
  return typeof value === 'object' ? structuredClone(value) : value;
}

const PIECE = 2 ** 18;

function* copyInPieces(array: Numbers): Generator<void, Numbers, void> {
  const copied = new (array.constructor as new (length: number) => Numbers)(array.length);
  for (let start = 0; start < array.length; start += PIECE) {
    copied.set(array.subarray(start, start + PIECE), start);
    yield;
  }
  return copied;
}

const OBJECT_BYTES = 96;
const SLOT_BYTES = 16;

function sizeOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return SLOT_BYTES;
  if (isNumbers(value)) return OBJECT_BYTES + value.byteLength;
  const items: Iterable<unknown> =
    value instanceof Map || value instanceof Set ? value : Object.values(value);
  let bytes = OBJECT_BYTES;
  for (const item of items) bytes += sizeOf(item);
  return bytes;
}
