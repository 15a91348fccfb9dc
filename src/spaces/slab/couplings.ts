/** The one pattern that all matrices of a slab have, and products with several fields at once. */
import type { Team } from "../../native/comm.ts";
import { Halo } from "../../native/halo.ts";
import type { Layout, Pattern } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { lastAtMost } from "../../native/route.ts";
import type { Rows } from "../forest/rows.ts";
import type { BlockSpace } from "../forest/space.ts";
import { loops, NONE } from "./loops.ts";

/** A matrix's values, and the vector of a halo that it multiplies. Its ghosts must be current. */
export type Term = [matrix: Float64Array, x: Float64Array];

/** Σ |a| for each row. */
export function rowSizes({ starts, weights }: Pick<Rows, "starts" | "weights">): Float64Array {
  const sizes = new Float64Array(starts.length - 1);
  loops().slabSizes(sizes.length, starts, weights, sizes);
  return sizes;
}

export class Couplings implements Pattern, Disposable {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly team: Team;
  readonly owned: number;
  /** The number over all ranks of each column. */
  readonly numbers: Float64Array;
  readonly #halos = new Map<number, Halo>();

  /** No other matrix may have an entry that these rows lack. */
  constructor(private readonly space: BlockSpace, [layout, rows]: [Layout, Rows]) {
    [this.starts, this.columns] = [rows.starts, rows.columns.slice()];
    [this.team, this.owned, this.numbers] = [space.team, layout.owned, layout.numbering()];
  }

  /** For vectors with `width` fields side by side at each node. Collective. */
  halo(width = 1): Halo {
    if (!this.#halos.has(width)) {
      const { owned, space: { offsets } } = this, ghosts = this.numbers.subarray(owned);
      const numberAt = (k: number): number => ghosts[Math.floor(k / width)];
      const ranks = new Int32Array(width * ghosts.length)
        .map((_, k) => lastAtMost(offsets, numberAt(k)));
      const indices = ranks.map((rank, k) => width * (numberAt(k) - offsets[rank]) + k % width);
      this.#halos.set(width, new Halo(this.team.comm, width * owned, { ranks, indices }));
    }
    return this.#halos.get(width)!;
  }

  /** An assembled matrix as values on this pattern. It uses up the rows. */
  valuesOf([layout, rows]: [Layout, Rows]): Float64Array {
    const { columns, numbers, owned, starts } = this, values = new Float64Array(columns.length);
    const ghosts = new Map(Array.from(numbers.subarray(owned), (number, k) => [number, owned + k]));
    const theirs = layout.numbering(), ours = new Int32Array(theirs.length);
    for (let k = 0; k < ours.length; k++) ours[k] = k < owned ? k : ghosts.get(theirs[k])!;
    loops().slabAlign(
      ...[owned, numbers.length, starts, columns] as const,
      ...[rows.starts, rows.columns, rows.weights, ours, values] as const,
    );
    release(rows.columns, rows.weights);
    return values;
  }

  /** out = keep · out + plus − minus. */
  multiply(out: Float64Array, keep: number, plus?: Term, minus?: Term, width = 1): void {
    const [a, x] = plus ?? [NONE, NONE], [b, y] = minus ?? [NONE, NONE];
    const { columns, owned, starts, team } = this;
    loops(width).slabProduct(owned, starts, columns, a, x, b, y, keep, out, team.threads);
  }

  /** The position of a row's diagonal entry. */
  diagonalOf(row: number): number {
    return this.columns.indexOf(row, this.starts[row]);
  }

  [Symbol.dispose](): void {
    this.#halos.forEach((halo) => halo[Symbol.dispose]());
  }
}
