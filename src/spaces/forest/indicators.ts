/** Error indicators, summed over each leaf and over time. */
import type { Blocks } from "./block.ts";
import { loops } from "./loops.ts";
import { multiply } from "./rows.ts";
import type { Jumps } from "./space.ts";
import { addressesOf, type Table } from "./stencils.ts";

/** Where `rb_block_measure` stores the facets' weights, and the matrix for gradients. */
const WEIGHTS = 1, GRADIENT = 5;

export class Indicators {
  /** η² for each leaf. */
  readonly squares: Float64Array;
  readonly #addresses: BigUint64Array;
  readonly #jumps: Float64Array;

  /** `shapes` are from `BlockGeometry.measure`. */
  constructor(
    private readonly space: Blocks & { jumps?: Jumps },
    private readonly shapes: Table[],
  ) {
    this.squares = new Float64Array(shapes.length);
    this.#addresses = addressesOf(shapes);
    this.#jumps = new Float64Array(space.jumps?.leaves.length ?? 0);
  }

  /** Adds `weight` ∫|∇u|². */
  addGradient(weight: number, blocks: Float64Array): void {
    const { cells, firsts, forest, team } = this.space;
    loops().blocksGradient(
      forest.dimension,
      cells.length,
      cells,
      firsts,
      this.#addresses,
      weight,
      blocks,
      this.squares,
      team.threads,
    );
  }

  /**
   * Adds `weight` times Wohlmuth's residual estimate: the jumps in the flux of `blocks` between
   * elements and against the multipliers, which follow from the `residual` on blocks; and the
   * jumps across slave faces of `free`, whose ghosts are current.
   */
  addResidual(
    weight: number,
    blocks: Float64Array,
    residual: Float64Array,
    free: Float64Array,
  ): void {
    const { cells, firsts, forest, team } = this.space, { squares, shapes } = this;
    loops().blocksResidual(
      forest.dimension,
      cells.length,
      cells,
      firsts,
      this.#addresses,
      weight,
      blocks,
      residual,
      squares,
      team.threads,
    );
    const { rows, leaves, normals } = this.space.jumps!, jumps = multiply(rows, free, this.#jumps);
    for (let k = 0; k < jumps.length; k++) {
      squares[leaves[k]] += weight * jumps[k] * jumps[k] /
        shapes[leaves[k]].values[WEIGHTS + normals[k]];
    }
  }

  /**
   * What a leaf would add, at a weight of 1, if u changed by 1 across each element (for the
   * gradient), or jumped by 1 at one facet of each (for the residual).
   */
  unit(leaf: number, kind: "gradient" | "residual"): number {
    const { cells, forest: { dimension } } = this.space, shape = this.shapes[leaf].values;
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++) {
      sum += kind === "gradient" ? shape[GRADIENT + 5 * axis] : 1 / shape[WEIGHTS + axis];
    }
    return sum / dimension * cells[leaf] ** dimension;
  }
}
