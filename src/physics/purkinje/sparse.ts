/** Small sparse matrices, built a row at a time. */
import type { Offload } from "../../cells/device.ts";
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

/** Where a network's loops run: on the host's threads, unless all is on a device. */
export interface Workers {
  threads: number;
  offload?: Offload;
}

/** Stores scale · A x in `out`, or adds it. */
export type Product = (out: Float64Array, scale: number, x: Float64Array) => void;

/** The matrix's first row goes to entry `first` of `out`. */
export function productWith(
  { starts, columns, weights }: Sparse,
  { threads, offload }: Workers,
  { add = false, first = 0 } = {},
): Product {
  const rows = starts.length - 1, { sparseApply } = networkKernels();
  if (offload?.what === "all") {
    return (out, scale, x) =>
      offload.device.loop("product", rows, starts, columns, weights, scale, x, +add, first, out);
  }
  return (out, scale, x) =>
    sparseApply(rows, starts, columns, weights, scale, x, +add, first, out, threads);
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
