/** Sparse matrices in compressed rows. */
import type { Pattern } from "../../native/matrix.ts";
import { loops } from "./loops.ts";

export interface Rows extends Pattern {
  weights: Float64Array;
}

/** out = A x. */
export function multiply(
  { starts, columns, weights }: Rows,
  x: Float64Array,
  out: Float64Array,
  threads = 1,
): Float64Array {
  loops().rowsApply(starts.length - 1, starts, columns, weights, x, out, threads);
  return out;
}

export function transposed({ starts, columns, weights }: Rows, width: number): Rows {
  const ends = new Int32Array(width + 2);
  for (let k = 0; k < columns.length; k++) ends[columns[k] + 2]++;
  for (let column = 2; column <= width; column++) ends[column] += ends[column - 1];
  const rows = new Int32Array(columns.length), moved = new Float64Array(columns.length);
  for (let row = 0; row < starts.length - 1; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const place = ends[columns[k] + 1]++;
      rows[place] = row;
      moved[place] = weights[k];
    }
  }
  return { starts: ends.subarray(0, width + 1), columns: rows, weights: moved };
}

/** Rows that are made one after another. Entries in the same column are summed. */
export class RowList {
  readonly #starts = [0];
  #columns = new Int32Array(1024);
  #weights = new Float64Array(1024);
  /** For each column, one more than the last place at which it was stored. */
  #places = new Int32Array(1024);
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#starts.length - 1;
  }

  add(column: number, weight: number): void {
    if (column >= this.#places.length) {
      this.#places = new Int32Array(this.#places.buffer.transfer(8 * column));
    }
    if (this.#places[column] > this.#start) {
      this.#weights[this.#places[column] - 1] += weight;
      return;
    }
    if (this.#end === this.#columns.length) {
      this.#columns = new Int32Array(this.#columns.buffer.transfer(8 * this.#end));
      this.#weights = new Float64Array(this.#weights.buffer.transfer(16 * this.#end));
    }
    this.#columns[this.#end] = column;
    this.#weights[this.#end] = weight;
    this.#places[column] = ++this.#end;
  }

  endRow(): void {
    this.#starts.push(this.#start = this.#end);
  }

  rows(): Rows {
    return {
      starts: Int32Array.from(this.#starts),
      columns: this.#columns.slice(0, this.#end),
      weights: this.#weights.slice(0, this.#end),
    };
  }
}
