/**
 * A shallow tree on each patch of a tessellation, in 1 to 4 dimensions, and a block of elements on
 * each leaf. Neighbours may differ by any number of levels. A forest never changes: each operation
 * gives a new one, whose leaves do not depend on the number of ranks.
 */
import type { Comm } from "../../native/comm.ts";
import { lastAtMost, Route } from "../../native/route.ts";
import { DIRECTIONS } from "./cube.ts";
import { type Bud, cornersOf, footprintOf, type Leaf, leafOf, nodesOf, spanOf } from "./leaf.ts";
import { pack, Partition, splitByWeight } from "./partition.ts";
import type { Patch, Tessellation } from "./tessellation.ts";

/** Sends each bud to its rank, and returns those that arrive, in order. Collective. */
function move(comm: Comm, buds: Bud[], ranks: Int32Array): Bud[] {
  if (comm.size === 1) return buds;
  const rows = Float64Array.from(buds.flatMap(({ key, level, cells }) => [key, level, cells]));
  const arrived = new Route(comm, ranks).send(rows, 3);
  return Array.from(
    { length: arrived.length / 3 },
    (_, k) => ({ key: arrived[3 * k], level: arrived[3 * k + 1], cells: arrived[3 * k + 2] }),
  ).sort((a, b) => a.key - b.key);
}

/** Brings each tree whole to its patch's home. Collective. */
function atHome(tessellation: Tessellation, buds: Bud[]): Bud[] {
  const whole = spanOf(tessellation.dimension, 0);
  const homes = Int32Array.from(buds, ({ key }) => tessellation.homeOf(Math.floor(key / whole)));
  return move(tessellation.comm, buds, homes);
}

/** Whatever makes a forest, or compares two, is collective. */
export class Forest {
  readonly comm: Comm;
  readonly dimension: number;
  /** This rank's, in order. */
  readonly leaves: Leaf[];
  /** In this rank's blocks. A node on the border of several counts in each. */
  readonly nodes: number;
  readonly #keys: Float64Array;
  readonly #patches: Map<number, Patch>;

  private constructor(
    readonly tessellation: Tessellation,
    buds: Bud[],
    readonly partition = Partition.inOrder(tessellation.comm, buds[0]?.key),
  ) {
    const { comm, dimension } = tessellation;
    let nodes = 0;
    this.leaves = buds.map((bud) => {
      const leaf = leafOf(dimension, bud, comm.rank, nodes);
      nodes += nodesOf(dimension, bud);
      return leaf;
    });
    [this.comm, this.dimension, this.nodes] = [comm, dimension, nodes];
    this.#keys = Float64Array.from(buds, ({ key }) => key);
    this.#patches = tessellation.fetch(this.leaves.map(({ patch }) => patch));
  }

  /**
   * From leaves that cover the tessellation, ascending on each rank. Each rank gets one stretch of
   * the curve, with an equal share of the nodes.
   */
  static of(tessellation: Tessellation, buds: Bud[]): Forest {
    const { comm, dimension } = tessellation, ordered = atHome(tessellation, buds);
    const ranks = splitByWeight(comm, ordered.map((bud) => nodesOf(dimension, bud)));
    return new Forest(tessellation, move(comm, ordered, ranks));
  }

  static uniform(tessellation: Tessellation, cells: number, level = 0): Forest {
    const { dimension, own } = tessellation, span = spanOf(dimension, level);
    const buds = own.flatMap(({ id }) =>
      Array.from(
        { length: 2 ** (dimension * level) },
        (_, k) => ({ key: id * spanOf(dimension, 0) + k * span, level, cells }),
      )
    );
    return Forest.of(tessellation, buds);
  }

  /** From one leaf for each patch. Their sizes differ too much for a curve to share them evenly. */
  static packed(tessellation: Tessellation, roots: Bud[]): Forest {
    const { comm, count, dimension } = tessellation, whole = spanOf(dimension, 0);
    const weights = new Float64Array(count);
    for (const root of roots) weights[root.key / whole] = nodesOf(dimension, root);
    const ranks = pack(comm.reduce("sum", weights), comm.size);
    const own = move(comm, roots, Int32Array.from(roots, ({ key }) => ranks[key / whole]));
    return new Forest(tessellation, own, new Partition(weights.map((_, k) => k * whole), ranks));
  }

  patchOf({ patch }: Leaf): Patch {
    return this.#patches.get(patch)!;
  }

  cornersOf(leaf: Leaf): Float64Array {
    return cornersOf(this.patchOf(leaf).points, leaf);
  }

  /** The position among `leaves` of the one that holds a key of this rank's. */
  indexAt(key: number): number {
    return lastAtMost(this.#keys, key);
  }

  /** With each marked leaf halved along every axis. */
  refined(marked: (leaf: Leaf, index: number) => boolean): Forest {
    const { dimension } = this;
    const buds = this.leaves.flatMap((leaf, index): Bud[] => {
      if (!marked(leaf, index)) return [leaf];
      const level = leaf.level + 1, span = spanOf(dimension, level), { key, cells } = leaf;
      return Array.from(
        { length: 2 ** dimension },
        (_, k) => ({ key: key + k * span, level, cells }),
      );
    });
    return Forest.of(this.tessellation, buds);
  }

  /** With each tree's deepest level taken off. */
  cropped(): Forest {
    const { dimension, tessellation } = this, whole = spanOf(dimension, 0);
    const trees = Map.groupBy(atHome(tessellation, this.leaves), ({ key }) => key - key % whole);
    const buds = [...trees.values()].flatMap((tree) => {
      const level = tree.reduce((most, bud) => Math.max(most, bud.level - 1), 0);
      return tree.filter((bud) => bud.level <= level || bud.key % spanOf(dimension, level) === 0)
        .map(({ key, cells, level: own }) => ({ key, level: Math.min(own, level), cells }));
    });
    return Forest.of(tessellation, buds);
  }

  sameAs({ leaves }: Forest): boolean {
    const same = leaves.length === this.leaves.length &&
      this.leaves.every(({ key, cells }, k) => key === leaves[k].key && cells === leaves[k].cells);
    return this.comm.min(Number(same)) === 1;
  }

  /** The side set of the whole boundary: this rank's leaves on it, each with a face's direction. */
  boundary(): [leaf: Leaf, direction: number][] {
    return this.leaves.flatMap((leaf) =>
      DIRECTIONS[this.dimension].flatMap(({ normal, steps }, direction): [Leaf, number][] => {
        const outside = normal >= 0 && (leaf.origin[normal] + steps[normal]) >> leaf.level !== 0;
        return outside && this.patchOf(leaf).links[direction].length === 0
          ? [[leaf, direction]]
          : [];
      })
    );
  }

  /**
   * For a forest on `base.extruded()`: the forest on `base` that its leaves make at a `share` of the
   * last axis, or just before it. No leaf changes its rank. `indices` has the position of each here.
   */
  cut(base: Tessellation, share: number): { forest: Forest; indices: number[] } {
    const indices = [...this.leaves.keys()].filter((k) => {
      const { level, origin } = this.leaves[k];
      return origin[base.dimension] === Math.max(0, Math.ceil(share * 2 ** level) - 1);
    });
    return { forest: new Forest(base, indices.map((k) => footprintOf(this.leaves[k]))), indices };
  }

  /** Sends a copy of each leaf to the ranks that `wanting` gives, and returns those that arrive. */
  share(wanting: (leaf: Leaf) => Iterable<number>): { leaves: Leaf[]; sent: [Leaf, number][] } {
    const sent = this.leaves.flatMap((leaf) =>
      Array.from(wanting(leaf), (rank): [Leaf, number] => [leaf, rank])
    );
    const rows = sent.flatMap((
      [{ key, level, cells, rank, first }],
    ) => [key, level, cells, rank, first]);
    const arrived = new Route(this.comm, Int32Array.from(sent, ([, rank]) => rank))
      .send(Float64Array.from(rows), 5);
    const leaves = Array.from({ length: arrived.length / 5 }, (_, k) => {
      const [key, level, cells, rank, first] = arrived.subarray(5 * k, 5 * k + 5);
      return leafOf(this.dimension, { key, level, cells }, rank, first);
    });
    return { leaves, sent };
  }
}
