/**
 * Multilinear functions on a forest's blocks, glued where the blocks meet. A function has two
 * forms: a vector of the halo, with its free values; and `blocks`, with a value at every node of
 * every block. Q takes the first to the second.
 */
import { mapPoint, WIDTH } from "../../mesh/forest/cube.ts";
import type { Forest } from "../../mesh/forest/forest.ts";
import { Neighbours } from "../../mesh/forest/neighbours.ts";
import type { Team } from "../../native/comm.ts";
import { Halo } from "../../native/halo.ts";
import { lastAtMost } from "../../native/route.ts";
import { blockOf } from "./block.ts";
import { conforming } from "./conforming.ts";
import { Constraints } from "./constraints.ts";
import { jumpsOf, mortar } from "./mortar.ts";
import { multiply, type Rows, transposed } from "./rows.ts";

const GLUES = { conforming, mortar };

export interface BlockSettings {
  glue: keyof typeof GLUES;
  threads?: number;
  /** Whether to find `jumps`. */
  jumps?: boolean;
}

/** The jump across each facet of the slave faces, with the leaf and the axis that it belongs to. */
export interface Jumps {
  rows: Rows;
  leaves: Int32Array;
  normals: Int32Array;
}

export class BlockSpace implements Disposable {
  readonly team: Team;
  readonly halo: Halo;
  /** Where each rank's unknowns begin. The last entry is their number. */
  readonly offsets: Float64Array;
  /** The node that each owned unknown is. */
  readonly homes: Int32Array;
  readonly q: Rows;
  readonly qTransposed: Rows;
  readonly jumps?: Jumps;
  /** For each leaf: its cells; and its first node and unknown, which end with their numbers. */
  readonly cells: Int32Array;
  readonly firsts: Int32Array;
  readonly frees: Int32Array;

  /** Collective. */
  constructor(readonly forest: Forest, { glue, threads = 1, jumps }: BlockSettings) {
    const { comm, leaves, nodes } = forest, neighbours = new Neighbours(forest);
    const constraints = new Constraints(forest, neighbours, GLUES[glue]);
    this.team = { comm, threads };
    [this.offsets, this.homes] = [constraints.offsets, constraints.homes];
    this.q = constraints.matrix();
    if (jumps) {
      const lists = leaves.map((leaf) => jumpsOf(leaf, neighbours)), all = lists.flat();
      this.jumps = {
        rows: constraints.rowsOf(all.map(([tie, at]) => [tie, at])),
        leaves: Int32Array.from(lists.flatMap((list, k) => list.map(() => k))),
        normals: Int32Array.from(all, ([, , normal]) => normal),
      };
    }
    const halo = this.halo = new Halo(comm, this.homes.length, constraints.ghosts);
    this.qTransposed = transposed(this.q, halo.owned + halo.ghosts);
    this.cells = Int32Array.from(leaves, ({ cells }) => cells);
    this.firsts = Int32Array.from([...leaves.map(({ first }) => first), nodes]);
    this.frees = this.firsts.map((first) => lastAtMost(this.homes, first - 1) + 1);
  }

  /** Over all ranks. */
  get unknowns(): number {
    return this.offsets[this.team.comm.size];
  }

  blocks(): Float64Array {
    return new Float64Array(this.forest.nodes);
  }

  /** Q x. It brings the ghosts of `x` up to date. Collective. */
  expand(x: Float64Array, blocks = this.blocks()): Float64Array {
    return multiply(this.q, this.halo.update(x), blocks, this.team.threads);
  }

  /** Qᵀ `loads`, in the owned part of a vector of the halo. Collective. */
  collect(loads: Float64Array, out = this.halo.vector()): Float64Array {
    this.halo.collect(multiply(this.qTransposed, loads, out, this.team.threads));
    return out;
  }

  /** Drops the values at tied nodes. */
  pick(blocks: Float64Array, out = this.halo.vector()): Float64Array {
    const { homes } = this;
    for (let k = 0; k < homes.length; k++) out[k] = blocks[homes[k]];
    return out;
  }

  /** Calls `visit` with each unknown of the leaf at `index`, and its point for the time being. */
  forEachPoint(index: number, visit: (unknown: number, point: Float64Array) => void): void {
    const { forest, frees, homes } = this, leaf = forest.leaves[index];
    const corners = forest.cornersOf(leaf), { indices } = blockOf(forest.dimension, leaf.cells);
    const point = new Float64Array(WIDTH), place = new Float64Array(forest.dimension);
    for (let unknown = frees[index]; unknown < frees[index + 1]; unknown++) {
      const at = indices[homes[unknown] - leaf.first];
      for (let axis = 0; axis < at.length; axis++) place[axis] = at[axis] / leaf.cells;
      mapPoint(corners, place, point);
      visit(unknown, point);
    }
  }

  /** The function that has these values at its free nodes. */
  vectorOf(valueAt: (point: Float64Array) => number): Float64Array {
    const values = this.halo.vector();
    for (const index of this.cells.keys()) {
      this.forEachPoint(index, (unknown, point) => values[unknown] = valueAt(point));
    }
    return values;
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }
}
