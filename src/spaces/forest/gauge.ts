/** The values of a forest's functions at places that any rank may name. */
import type { Forest } from "../../mesh/forest/forest.ts";
import { keyAt, type Leaf } from "../../mesh/forest/leaf.ts";
import { Halo } from "../../native/halo.ts";
import { Route } from "../../native/route.ts";
import { interpolate } from "./block.ts";
import { multiply, RowList, type Rows } from "./rows.ts";

/** Places in patches, which serve any forest on them. */
export class Places {
  readonly keys: Float64Array;

  /** Each of `rows` has a patch's number, and a coordinate for each of its axes. */
  constructor(readonly rows: Float64Array, dimension: number) {
    const width = dimension + 1;
    this.keys = new Float64Array(rows.length / width).map((_, k) =>
      keyAt(rows[width * k], [...rows.subarray(width * k + 1, width * (k + 1))])
    );
  }
}

/** All of it is collective. */
export class Gauge implements Disposable {
  /** Its owned entries are the places in this rank's leaves, and its ghosts those named here. */
  readonly #halo: Halo;
  readonly #values: Float64Array;
  readonly #rows: Rows;
  readonly #leaves: Leaf[];

  constructor(forest: Forest, { keys, rows }: Places) {
    const { comm, dimension, partition } = forest, width = dimension + 1;
    const ranks = new Int32Array(keys.length).map((_, k) => partition.rankAt(keys[k]));
    const route = new Route(comm, ranks), arrived = route.send(rows, width), list = new RowList();
    const place: number[] = new Array(dimension).fill(0);
    this.#leaves = Array.from(route.send(keys), (key, k) => {
      const leaf = forest.leaves[forest.indexAt(key)], { cells, first, level, origin } = leaf;
      for (let axis = 0; axis < dimension; axis++) {
        place[axis] = (arrived[width * k + 1 + axis] * (1 << level) - origin[axis]) * cells;
      }
      interpolate(cells, place, (node, weight) => list.add(first + node, weight));
      list.endRow();
      return leaf;
    });
    this.#rows = list.rows();
    const indices = route.reply(new Int32Array(list.length).map((_, k) => k));
    const none = new Int32Array(0),
      sources = comm.size > 1 ? { ranks, indices } : { ranks: none, indices: none };
    this.#halo = new Halo(comm, list.length, sources);
    this.#values = this.#halo.vector();
  }

  /** A value for each place, valid until the next reading. */
  read(blocks: Float64Array): Float64Array {
    multiply(this.#rows, blocks, this.#values);
    return this.#deliver();
  }

  /** The same, of something that each leaf has. */
  readLeaves(valueOf: (leaf: Leaf) => number): Float64Array {
    this.#leaves.forEach((leaf, k) => this.#values[k] = valueOf(leaf));
    return this.#deliver();
  }

  [Symbol.dispose](): void {
    this.#halo[Symbol.dispose]();
  }

  #deliver(): Float64Array {
    const halo = this.#halo;
    return halo.comm.size === 1 ? this.#values : halo.update(this.#values).subarray(halo.owned);
  }
}
