/** Mass and stiffness on a leaf's block, made once for all leaves that are alike. */
import { WIDTH } from "../../mesh/forest/cube.ts";
import type { Forest } from "../../mesh/forest/forest.ts";
import { cornersOf, type Leaf } from "../../mesh/forest/leaf.ts";
import type { Patch } from "../../mesh/forest/tessellation.ts";
import { RB_SHAPE_HEAD } from "../../native/bindings/forest.ts";
import { loops } from "./loops.ts";
import { emptyStencil, type Table, tableOf } from "./stencils.ts";

const NONE = new Float64Array(0);

/** A leaf's block, to integrate over. */
export class BlockGeometry {
  readonly dimension: number;

  constructor(
    readonly cells: number,
    private readonly corners: Float64Array,
    readonly affine: boolean,
  ) {
    this.dimension = Math.log2(corners.length / WIDTH);
  }

  /** ∫ u v, and ∫ ∇u · T ∇v. `tensors` has one 4 × 4 matrix T, or one for each element. */
  integrate(tensors: Float64Array, withMass = true): { mass: Table; stiffness: Table } {
    const { dimension, cells, corners, affine } = this, stiffness = emptyStencil(dimension, cells);
    const mass = withMass ? emptyStencil(dimension, cells) : { values: NONE, address: 0n };
    const varies = +(tensors.length > WIDTH * WIDTH);
    loops().blockIntegrate(
      dimension,
      cells,
      corners,
      +affine,
      tensors,
      varies,
      mass.values,
      stiffness.values,
    );
    return { mass, stiffness };
  }

  /** What the error indicators need. No tensor has an eigenvalue above `largest`. */
  measure(tensors: Float64Array, largest: number): Table {
    const { dimension, cells, corners, affine } = this, varies = +(tensors.length > WIDTH * WIDTH);
    const elements = varies || !affine ? cells ** dimension : 1;
    const shape = tableOf(RB_SHAPE_HEAD + elements * dimension ** 2);
    loops().blockMeasure(
      dimension,
      cells,
      corners,
      +affine,
      tensors,
      varies,
      largest,
      shape.values,
    );
    return shape;
  }
}

/** A parallelepiped's corners, moved to the origin and rounded so that equal ones are identical. */
function affineCorners({ points }: Patch): Float64Array | undefined {
  const moved = points.map((x, k) => x - points[k % WIDTH]);
  const size = Math.max(...moved.map(Math.abs)), grain = 2 ** (Math.round(Math.log2(size)) - 44);
  const exact = moved.map((_, k) => {
    let sum = 0;
    for (let bit = 1; bit * WIDTH < moved.length; bit *= 2) {
      if (k / WIDTH & bit) sum += Math.round(moved[bit * WIDTH + k % WIDTH] / grain) * grain;
    }
    return sum;
  });
  return exact.every((x, k) => Math.abs(x - moved[k]) < 1e-11 * size) ? exact : undefined;
}

export interface Integrand<Result> {
  /** The same for patches whose coefficients are the same constants; undefined if they vary. */
  kindOf(patch: Patch): string | undefined;
  integrate(block: BlockGeometry, patch: Patch, leaf: Leaf): Result;
}

/** Keeps what was integrated, so that a new forest costs only as much as has changed in it. */
export class Integrals<Result> {
  readonly #patches = new WeakMap<Patch, { affine?: Float64Array; kind?: number }>();
  readonly #kinds = new Map<string, number>();
  #recent = new Map<string, Result>();
  #older = new Map<string, Result>();

  constructor(private readonly integrand: Integrand<Result>) {}

  /** For each of this rank's leaves. */
  of(forest: Pick<Forest, "leaves" | "patchOf">): Result[] {
    return forest.leaves.map((leaf) => {
      const patch = forest.patchOf(leaf), { affine, kind } = this.#describe(patch);
      const name = `${kind === undefined ? leaf.key : `like ${kind}`} ${leaf.level} ${leaf.cells}`;
      let result = this.#recent.get(name);
      if (result) return result;
      result = this.#older.get(name);
      if (!result) {
        const corners = affine?.map((x) => x / 2 ** leaf.level) ?? cornersOf(patch.points, leaf);
        const block = new BlockGeometry(leaf.cells, corners, !!affine);
        result = this.integrand.integrate(block, patch, leaf);
      }
      this.#recent.set(name, result);
      return result;
    });
  }

  /** Lets go of what has not been asked for since the last call. */
  age(): void {
    [this.#older, this.#recent] = [this.#recent, new Map()];
  }

  #describe(patch: Patch) {
    if (!this.#patches.has(patch)) {
      const affine = affineCorners(patch), constants = affine && this.integrand.kindOf(patch);
      const name = constants === undefined ? undefined : `${constants} ${affine}`;
      if (name && !this.#kinds.has(name)) this.#kinds.set(name, this.#kinds.size);
      this.#patches.set(patch, { affine, kind: name ? this.#kinds.get(name) : undefined });
    }
    return this.#patches.get(patch)!;
  }
}

/** a x + b y, of two stencils. */
export function combined(a: number, x: Table, b: number, y: Table): Table {
  const sum = tableOf(x.values.length), { values } = sum, first = x.values, second = y.values;
  for (let k = 0; k < values.length; k++) values[k] = a * first[k] + b * second[k];
  return sum;
}
