/** Small sparse matrices, built a row at a time. */
import { type NetworkLibrary, openNetwork } from "../../native/bindings/network.ts";
import { compile } from "../../native/compiler.ts";
import type { Pattern } from "../../native/matrix.ts";

export interface Sparse extends Pattern {
  weights: Float64Array;
}

let library: NetworkLibrary | undefined;

/** The loops of `ffi/network`. */
export function networkKernels(): NetworkLibrary {
  const flags = ["-O2", "-fopenmp", "-fno-tree-vectorize"];
  return library ??= openNetwork(compile({ name: "network", folder: "network", flags }));
}

/** out = base + scale · A x. An empty `base` is zero. */
export function multiply(
  out: Float64Array,
  base: Float64Array,
  scale: number,
  { starts, columns, weights }: Sparse,
  x: Float64Array,
  threads: number,
): void {
  networkKernels().sparseApply(out.length, starts, columns, weights, scale, x, base, out, threads);
}

export class Rows {
  readonly #starts = [0];
  readonly #columns: number[] = [];
  readonly #weights: number[] = [];

  /** Adds to an entry of the row that is being built. */
  add(column: number, weight: number): void {
    const at = this.#columns.indexOf(column, this.#starts.at(-1));
    if (at >= 0) {
      this.#weights[at] += weight;
    } else {
      this.#columns.push(column);
      this.#weights.push(weight);
    }
  }

  /** Adds a multiple of another matrix's row. */
  addRow(scale: number, { starts, columns, weights }: Sparse, row: number): void {
    for (let k = starts[row]; k < starts[row + 1]; k++) this.add(columns[k], scale * weights[k]);
  }

  endRow(): void {
    this.#starts.push(this.#columns.length);
  }

  matrix(): Sparse {
    return {
      starts: Int32Array.from(this.#starts),
      columns: Int32Array.from(this.#columns),
      weights: Float64Array.from(this.#weights),
    };
  }
}

/** Where an entry is stored, or -1. */
export function placeOf({ starts, columns }: Pattern, row: number, column: number): number {
  for (let k = starts[row]; k < starts[row + 1]; k++) if (columns[k] === column) return k;
  return -1;
}
