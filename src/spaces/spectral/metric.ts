/** What the shape, the fibres and the material of an element come to at its quadrature points. */
import type { Blocks } from "../../mesh/blocks/blocks.ts";
import { BlockMap } from "../../mesh/blocks/map.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { dot } from "../../mesh/simplex.ts";
import { RB_AFFINE, RB_ALIGNED, RB_CURVED } from "../../native/bindings/spectral.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { Frame } from "../frame.ts";
import type { Material } from "../space.ts";
import type { Basis } from "./basis.ts";

/** Shares of a block's size, or of its metric, that are rounding. */
const NEGLIGIBLE = 1e-13;

/** Whether a block is a parallelogram or a parallelepiped. */
function isAffine({ dimension, points }: Blocks, block: number): boolean {
  const first = 3 * block << dimension;
  let twist = 0, size = 0;
  for (let at = 0; at < 3 << dimension; at++) {
    const origin = first + at % 3;
    let expected = points[origin];
    for (let axis = 0; axis < dimension; axis++) {
      if (at / 3 >> axis & 1) expected += points[origin + (3 << axis)] - points[origin];
    }
    twist = Math.max(twist, Math.abs(points[first + at] - expected));
    size = Math.max(size, Math.abs(points[first + at]));
  }
  return twist <= NEGLIGIBLE / 50 * size;
}

/** The materials, and how the mesh's fibres turn within an element if they do. */
export interface Medium extends Pick<Mesh, "directionsAt"> {
  materials: Material[];
}

/** For one block at a time: c |J|, and |J| J⁻¹ σ J⁻ᵀ with its diagonal first. */
export class Metric {
  /** How many numbers a point has. */
  readonly width: number;
  readonly values: Float64Array;
  readonly map: BlockMap;
  readonly #places: Float64Array;
  readonly #byTag = new Map<number, [Material, Frame]>();
  readonly #directions: Pick<Mesh, "fibres" | "sheets">;
  readonly #fluxes = new Float64Array(9);

  constructor(private readonly blocks: Blocks, basis: Basis, private readonly medium: Medium) {
    const { dimension, fibres, sheets, ids } = blocks;
    this.width = 1 + dimension * (dimension + 1) / 2;
    this.values = new Float64Array(this.width * basis.size);
    this.map = new BlockMap(blocks);
    this.#places = basis.placesOf(basis.rule);
    const own = (table?: Float32Array) =>
      medium.directionsAt ? new Float32Array(3 * ids.length) : table;
    this.#directions = { fibres: own(fibres), sheets: own(sheets) };
    for (const material of medium.materials) {
      const frame = new Frame({ ...blocks, ...this.#directions, elementIds: ids }, material);
      for (const tag of material.tags) this.#byTag.set(tag, [material, frame]);
    }
  }

  /** Its `RbGeometry`. */
  geometryOf(block: number): number {
    const [material] = this.#byTag.get(this.blocks.tags[block]) ?? [];
    if (!material) return RB_ALIGNED;
    const { conductivity: [along, across, normal], fibre, sheet } = material;
    const given = along === across && across === normal || fibre && (sheet || across === normal);
    if (this.medium.directionsAt && !given || !isAffine(this.blocks, block)) return RB_CURVED;
    const values = this.load(block, 1), { dimension } = this.blocks;
    const largest = Math.max(...values.subarray(1, 1 + dimension));
    const mixed = values.subarray(1 + dimension, this.width);
    return mixed.some((entry) => Math.abs(entry) > NEGLIGIBLE * largest) ? RB_AFFINE : RB_ALIGNED;
  }

  /** The fibre, sheet and normal at the point that `map` has loaded, if the block has a material. */
  axesOf(block: number): Float64Array | undefined {
    const { map } = this, frame = this.#byTag.get(this.blocks.tags[block])?.[1];
    this.medium.directionsAt?.(map.position as unknown as Vector, this.#directions, block);
    return frame?.load(block, map.tangents);
  }

  /** Fills `values` for the first `count` points. */
  load(block: number, count = this.#places.length / 3): Float64Array {
    const { map, values, blocks: { dimension, tags } } = this, places = this.#places;
    const material = this.#byTag.get(tags[block])?.[0], fluxes = this.#fluxes;
    if (!material) return values.fill(0);
    const { capacity, conductivity } = material, turns = dimension < 3 || this.medium.directionsAt;
    let axes!: Float64Array;
    for (let q = 0, at = 0; q < 3 * count; q += 3) {
      const { jacobian, tangents } = map.load(block, places[q], places[q + 1], places[q + 2]);
      if (!(jacobian > 0)) throw map.tangled();
      if (q === 0 || turns) axes = this.axesOf(block)!;
      for (let k = 0; k < 3 * dimension; k++) {
        fluxes[k] = Math.sqrt(jacobian * conductivity[k % 3]) *
          dot(tangents.gradients, 3 + k - k % 3, axes, 3 * (k % 3));
      }
      values[at++] = capacity * jacobian;
      for (let a = 0; a < dimension; a++) values[at++] = dot(fluxes, 3 * a, fluxes, 3 * a);
      for (let b = 1; b < dimension; b++) {
        for (let a = 0; a < b; a++) values[at++] = dot(fluxes, 3 * a, fluxes, 3 * b);
      }
    }
    return values;
  }
}
