/** Functions on their way from one forest to another, on the same patches but any ranks. */
import { WIDTH } from "../../mesh/forest/cube.ts";
import type { Forest } from "../../mesh/forest/forest.ts";
import { finenessOf, type Leaf, nodesOf, spanOf } from "../../mesh/forest/leaf.ts";
import type { Blocks } from "./block.ts";
import { loops } from "./loops.ts";
import type { Stencils } from "./stencils.ts";

/** The numbers that `rb_blocks_sample` takes for a pair. */
const PAIR = 5 + WIDTH;

function addPair(pairs: number[], field: Leaf, points: Leaf): void {
  const spacing = finenessOf(field) / finenessOf(points);
  pairs.push(field.first, field.cells, points.first, points.cells, spacing);
  for (let k = 0; k < WIDTH; k++) {
    pairs.push(points.origin[k] * points.cells * spacing - field.origin[k] * field.cells || 0);
  }
}

/** Each old block goes to the ranks whose new leaves overlap it. All of it is collective. */
export class Transfer {
  /** In the order in which they are sent. */
  readonly #outgoing: Leaf[] = [];
  readonly #sent: Int32Array;
  readonly #received: Int32Array;
  /** Old blocks with the new ones that they overlap: all, and those where the old is no finer. */
  readonly #all: Float64Array;
  readonly #coarser: Float64Array;
  /** New blocks with the finer old ones within them. */
  readonly #finer: Float64Array;

  constructor(readonly from: Forest, readonly to: Forest) {
    const { comm, dimension } = from;
    [this.#sent, this.#received] = [new Int32Array(comm.size), new Int32Array(comm.size)];
    let old = from.leaves, nodes = 0;
    if (comm.size > 1) {
      const { leaves, sent } = from.share(({ key, level }) =>
        to.partition.addRanks(key, spanOf(dimension, level), new Set())
      );
      for (const [leaf, rank] of sent.sort((a, b) => a[1] - b[1])) {
        this.#outgoing.push(leaf);
        this.#sent[rank] += nodesOf(dimension, leaf);
      }
      for (const leaf of leaves) {
        leaf.first = nodes;
        nodes += nodesOf(dimension, leaf);
        this.#received[leaf.rank] += nodes - leaf.first;
      }
      // Where old blocks disagree on a node the last one holds, whatever rank it came from.
      old = leaves.sort((a, b) => a.key - b.key);
    }
    const all: number[] = [], coarser: number[] = [], finer: number[] = [];
    for (const leaf of old) {
      const end = leaf.key + spanOf(dimension, leaf.level);
      for (let k = Math.max(0, to.indexAt(leaf.key)); to.leaves[k]?.key < end; k++) {
        const other = to.leaves[k];
        if (other.key + spanOf(dimension, other.level) <= leaf.key) continue;
        addPair(all, leaf, other);
        if (finenessOf(leaf) <= finenessOf(other)) addPair(coarser, leaf, other);
        else addPair(finer, other, leaf);
      }
    }
    [this.#all, this.#coarser, this.#finer] = [all, coarser, finer].map((p) =>
      Float64Array.from(p)
    );
  }

  /** The old blocks' function, at the nodes of the new. */
  interpolate(
    blocks: Float64Array,
    out: Float64Array = new Float64Array(this.to.nodes),
  ): Float64Array {
    this.#sample(this.#all, false, this.#move(blocks), out);
    return out;
  }

  /**
   * The right side of an L² projection: its integral against each new shape function, on the
   * finer of the two meshes. The masses are those of the old and the new forest. Both forests must
   * have blocks of one size, or both one leaf on each patch.
   */
  loads(blocks: Float64Array, oldMass: Stencils<Blocks>, newMass: Stencils<Blocks>): Float64Array {
    const values = newMass.space.blocks();
    this.#sample(this.#coarser, false, this.#move(blocks), values);
    const loads = newMass.apply(values, newMass.space.blocks());
    this.#sample(
      this.#finer,
      true,
      loads,
      this.#move(oldMass.apply(blocks, oldMass.space.blocks())),
    );
    return loads;
  }

  #sample(pairs: Float64Array, back: boolean, field: Float64Array, points: Float64Array): void {
    loops().blocksSample(this.to.dimension, pairs.length / PAIR, pairs, +back, field, points);
  }

  #move(blocks: Float64Array): Float64Array {
    const { comm, dimension } = this.from;
    if (comm.size === 1) return blocks;
    const packed = new Float64Array(this.#sent.reduce((sum, count) => sum + count));
    let end = 0;
    for (const leaf of this.#outgoing) {
      const count = nodesOf(dimension, leaf);
      packed.set(blocks.subarray(leaf.first, leaf.first + count), end);
      end += count;
    }
    return comm.exchange(packed, 1, this.#sent, this.#received);
  }
}
