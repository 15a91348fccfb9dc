/** Small dense matrices, one for each element. */
import {
  type DenseLibrary,
  openDense,
  RB_BY_COLUMNS,
  RB_BY_ROWS,
  RB_LOWER,
  RB_TOGETHER,
} from "../../native/bindings/dense.ts";
import { vectorLoops } from "../../native/compiler.ts";
import { aligned } from "../../native/memory.ts";

export const denseLoops: () => DenseLibrary = vectorLoops("dense", openDense);

/** Inverts a matrix that is stored by rows, in place, by Gauss and Jordan's elimination. */
export function invert(a: Float64Array, size: number): Float64Array {
  const swaps: number[] = [];
  const swap = (p: number, q: number, stride: number): void => {
    for (let k = 0; k < size && p !== q; k++) {
      [a[p + k * stride], a[q + k * stride]] = [a[q + k * stride], a[p + k * stride]];
    }
  };
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(a[i * size + k]) > Math.abs(a[best * size + k])) best = i;
    }
    swaps.push(best);
    swap(k * size, best * size, 1);
    const inverse = 1 / a[k * size + k];
    a[k * size + k] = 1;
    for (let j = 0; j < size; j++) a[k * size + j] *= inverse;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = a[i * size + k];
      a[i * size + k] = 0;
      for (let j = 0; j < size; j++) a[i * size + j] -= factor * a[k * size + j];
    }
  }
  for (let k = size - 1; k >= 0; k--) swap(k, swaps[k], size);
  return a;
}

/** Where each of `count` elements has its `width` entries in a vector. The last fills its batch. */
export function batched(
  count: number,
  width: number,
  placeOf: (element: number, k: number) => number,
): Int32Array {
  return new Int32Array(Math.ceil(count / RB_TOGETHER) * RB_TOGETHER * width).map((_, at) => {
    const row = Math.floor(at / RB_TOGETHER),
      element = Math.floor(row / width) * RB_TOGETHER + at % RB_TOGETHER;
    return placeOf(Math.min(element, count - 1), row % width);
  });
}

/** Takes entries `from` one vector `to` another, both as `batched` lays them out. */
export class ElementMatrices {
  readonly #batches: number;
  readonly #rows: number;
  readonly #columns: number;
  readonly #entries: number;
  readonly #values: Float64Array;
  readonly #work: Float64Array;

  /** They are symmetric if `to` is `from` itself. */
  constructor(
    count: number,
    private readonly to: Int32Array,
    private readonly from: Int32Array,
    private readonly threads: number,
  ) {
    this.#batches = Math.ceil(count / RB_TOGETHER);
    [this.#rows, this.#columns] = [to, from].map(({ length }) =>
      length && length / this.#batches / RB_TOGETHER
    );
    this.#entries = this.#rows * (to === from ? (this.#rows + 1) / 2 : this.#columns);
    this.#values = aligned(this.#batches * RB_TOGETHER * this.#entries);
    this.#work = aligned(Math.max(to.length, from.length));
  }

  /** From a matrix whose rows begin `stride` apart. */
  store(element: number, matrix: Float64Array, stride: number): void {
    const values = this.#values, lane = element % RB_TOGETHER, symmetric = this.to === this.from;
    for (let i = 0, at = (element - lane) * this.#entries + lane; i < this.#rows; i++) {
      for (let j = 0; j < (symmetric ? i + 1 : this.#columns); j++, at += RB_TOGETHER) {
        values[at] = matrix[i * stride + j];
      }
    }
  }

  /** out += scale · A x, on this rank's elements. */
  add(out: Float64Array, scale: number, x: Float64Array): Float64Array {
    const { from, threads, to } = this, storage = to === from ? RB_LOWER : RB_BY_ROWS;
    denseLoops().denseApply(
      this.#batches,
      this.#rows,
      this.#columns,
      storage,
      this.#values,
      scale,
      from,
      x,
      to,
      out,
      this.#work,
      threads,
    );
    return out;
  }

  addTransposed(out: Float64Array, scale: number, x: Float64Array): Float64Array {
    const { from, threads, to } = this;
    denseLoops().denseApply(
      this.#batches,
      this.#columns,
      this.#rows,
      RB_BY_COLUMNS,
      this.#values,
      scale,
      to,
      x,
      from,
      out,
      this.#work,
      threads,
    );
    return out;
  }
}
