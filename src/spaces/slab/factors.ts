/**
 * Incomplete LU factors that march through a slab. On a grid, the time operator is a Kronecker
 * product of tridiagonal matrices, so its factors have no fill: they are exact, although its
 * diagonal is zero. Only diffusion, hanging nodes and the cuts between ranks are left to iterate on.
 */
import { release } from "../../native/memory.ts";
import type { Couplings } from "./couplings.ts";
import { loops, NONE } from "./loops.ts";

/** The order in which a rank's nodes are eliminated, and the pattern that it gives. */
export class March {
  readonly order: Int32Array;
  readonly turns: Int32Array;
  readonly bounds: Int32Array;
  readonly indices: Int32Array;

  /** `layers` has each node's place in time, as a whole number. */
  constructor(readonly couplings: Couplings, layers: Int32Array) {
    const { columns, owned, starts } = couplings;
    const next = new Int32Array(layers.reduce((a, b) => Math.max(a, b), 0) + 2);
    for (let node = 0; node < owned; node++) next[layers[node] + 1]++;
    for (let layer = 1; layer < next.length; layer++) next[layer] += next[layer - 1];
    [this.order, this.turns] = [new Int32Array(owned), new Int32Array(owned)];
    for (let node = 0; node < owned; node++) {
      this.order[this.turns[node] = next[layers[node]]++] = node;
    }
    this.bounds = new Int32Array(2 * owned + 1);
    this.indices = new Int32Array(columns.length + owned);
    loops().slabSplit(owned, starts, columns, this.order, this.turns, this.bounds, this.indices);
  }
}

/** Of `width` matrices at once, which differ in their damping. No rank waits for another. */
export class Factors {
  readonly #values: Float32Array;
  readonly #work: Float64Array;

  /** No pivot falls below its node's `floors`. */
  constructor(
    private readonly march: March,
    private readonly width: number,
    private readonly floors: Float64Array,
  ) {
    this.#values = new Float32Array(width * march.bounds.at(-1)!);
    this.#work = new Float64Array(width * march.order.length);
  }

  /** Factors `matrix` + `mass` diag(`damping`). */
  update(matrix: Float64Array, mass = NONE, damping = NONE): void {
    const { bounds, couplings: { columns, owned, starts }, indices, order, turns } = this.march;
    loops(this.width).slabFactor(
      ...[owned, starts, columns, matrix, mass, damping, this.floors] as const,
      ...[order, turns, bounds, indices, this.#values] as const,
    );
  }

  /** In place. */
  solve(x: Float64Array): void {
    const { bounds, indices, order } = this.march;
    loops(this.width)
      .slabSweep(order.length, order, bounds, indices, this.#values, x, this.#work, x);
  }

  /** As `release`. It is of no use afterwards. */
  free(): void {
    release(this.#values, this.#work);
  }
}
