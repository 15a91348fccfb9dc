/** A small dense system, factored with partial pivoting. */
export class DenseLu {
  /** Row by row. Fill it, then call `factor`. */
  readonly entries: Float64Array;
  readonly #pivots: Int32Array;

  constructor(private readonly size: number) {
    this.entries = new Float64Array(size * size);
    this.#pivots = new Int32Array(size);
  }

  factor(): void {
    const { entries: a, size: n } = this;
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++) {
        if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
      }
      this.#pivots[k] = pivot;
      for (let j = 0; pivot !== k && j < n; j++) swap(a, k * n + j, pivot * n + j);
      for (let i = k + 1; i < n; i++) {
        const factor = a[i * n + k] /= a[k * n + k];
        if (factor !== 0) { for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j]; }
      }
    }
  }

  /** Overwrites the right side `x` with the solution. */
  solve(x: Float64Array): void {
    const { entries: a, size: n } = this;
    for (let i = 0; i < n; i++) {
      swap(x, i, this.#pivots[i]);
      for (let j = 0; j < i; j++) x[i] -= a[i * n + j] * x[j];
    }
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) x[i] -= a[i * n + j] * x[j];
      x[i] /= a[i * n + i];
    }
  }
}

function swap(values: Float64Array, i: number, j: number): void {
  const kept = values[i];
  values[i] = values[j];
  values[j] = kept;
}
