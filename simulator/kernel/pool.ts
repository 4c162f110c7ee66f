import { grown } from './state.ts';

/**
 * Rows that are taken and given back. Every typed array of a subclass is a column, and grows with the pool, so
 * read columns through the pool. Register it with the `State`.
 */
export class Pool {
  private free = new Int32Array(0);
  private freeCount = 0;
  /** Rows that have ever been taken. */
  extent = 0;

  get live(): number {
    return this.extent - this.freeCount;
  }

  take(): number {
    if (this.freeCount > 0) return this.free[--this.freeCount];
    if (this.extent === this.free.length) this.grow(2 * this.extent + 64);
    return this.extent++;
  }

  /** Takes a row, and fills it like `row`. */
  duplicate(row: number): number {
    const copy = this.take();
    for (const column of Object.values(this)) {
      if (isColumn(column) && column !== this.free) column[copy] = column[row];
    }
    return copy;
  }

  release(row: number): void {
    this.free[this.freeCount++] = row;
  }

  private grow(rows: number): void {
    const columns = this as Record<string, unknown>;
    for (const [key, column] of Object.entries(columns)) {
      if (isColumn(column)) columns[key] = grown(column, rows);
    }
  }
}

function isColumn(value: unknown): value is Int32Array | Float64Array {
  return value instanceof Int32Array || value instanceof Float64Array;
}
