/** A box of cubic voxels with a tag each, of which a rank holds its share. */
import type { Vector } from "../../../scenario/quantities.ts";
import type { Bounds } from "../../../scenario/shapes.ts";
import { Frame } from "../../frame.ts";
import type { Material } from "../../space.ts";
import { Grid, type Visitor } from "../grid.ts";
import type { Crew } from "../links.ts";
import { TENSOR_PARTS } from "../stencil.ts";

/** The tag of a voxel that is no part of the body. */
export const EMPTY = -(2 ** 31);

/** Something that fills voxels. */
export interface Paint {
  /** Around each of its tags, which may be `EMPTY`. */
  bounds: Map<number, Bounds>;
  /** If it is made of voxels along the axes: their shortest side, and a corner of one. */
  lattice?: { side: number; corner: number[] };
  /** Covers the voxels whose centres it holds. Collective. */
  apply(canvas: Canvas): void;
}

/** In voxels: how far a centre is moved, so that it lies on no face of another grid or mesh. */
export const NUDGE = [1.1e-4, 1.7e-4, 2.3e-4];

export class Canvas {
  readonly grid: Grid;
  readonly tags: Int32Array;
  /** Three components for each voxel, once any has them. */
  fibres?: Float32Array;
  sheets?: Float32Array;

  /** `origin` is its lowest corner, and `voxels` their number along each axis. */
  constructor(crew: Crew, readonly origin: number[], readonly side: number, voxels: number[]) {
    this.grid = new Grid(crew, voxels.map((count) => count + 1) as Vector);
    this.tags = new Int32Array(this.grid.size).fill(EMPTY);
  }

  /** Visits this rank's voxels, or those of them whose centres may lie within `bounds`. */
  forEach(visit: Visitor, bounds?: Bounds): void {
    const { grid, origin, side } = this, voxels = grid.counts.map((count) => count - 1);
    const from = bounds?.min.map((x, axis) => Math.floor((x - origin[axis]) / side));
    const to = bounds?.max.map((x, axis) =>
      Math.min(voxels[axis], Math.ceil((x - origin[axis]) / side))
    );
    grid.forEach(visit, from, to ?? voxels);
  }

  /** Stores the position of a node, or with halves that of a voxel's centre, in `point`. */
  place(i: number, j: number, k: number, point: Vector): Vector {
    const { origin, side } = this;
    point[0] = origin[0] + side * i;
    point[1] = origin[1] + side * j;
    point[2] = origin[2] + side * k;
    return point;
  }

  /** Gives a voxel a tag, and no directions. */
  cover(voxel: number, tag: number): void {
    this.tags[voxel] = tag;
    for (let k = 3 * voxel; k < 3 * voxel + 3; k++) {
      if (this.fibres) this.fibres[k] = 0;
      if (this.sheets) this.sheets[k] = 0;
    }
  }

  directions(role: "fibres" | "sheets"): Float32Array {
    return this[role] ??= new Float32Array(3 * this.grid.size);
  }

  /** 1 for each voxel with one of `tags`, or with any; ghosts too. Collective. */
  filled(tags?: number[]): Float64Array {
    const wanted = tags && new Set(tags), filled = this.grid.vector(), own = this.tags;
    for (let voxel = 0; voxel < own.length; voxel++) {
      if (own[voxel] !== EMPTY && (!wanted || wanted.has(own[voxel]))) filled[voxel] = 1;
    }
    return this.grid.shareAll(filled);
  }

  /** For each owned node, its share of the volume of those voxels. Collective. */
  volumes(tags?: number[]): Float64Array {
    const { grid } = this, { corners } = grid, filled = this.filled(tags), volumes = grid.vector();
    const eighth = this.side ** 3 / 8;
    grid.forEach((node) => {
      let count = 0;
      for (let k = 0; k < 8; k++) count += filled[node - corners[k]];
      volumes[node] = count * eighth;
    });
    return volumes;
  }

  /** The conductivity of this rank's voxels, as six arrays. It is zero outside the `materials`. */
  tensors(materials: Material[]): Float64Array {
    const { grid, tags, fibres, sheets } = this, tensors = new Float64Array(6 * grid.size);
    const elementIds = new Int32Array(grid.size), edges = new Float64Array(9);
    const voxels = { dimension: 3, tags, fibres, sheets, elementIds };
    const byTag = new Map(materials.flatMap((material) => {
      const made = { frame: new Frame(voxels, material), values: material.conductivity };
      return material.tags.map((tag) => [tag, made] as const);
    }));
    const [nx, ny] = grid.counts.map((count) => count - 1);
    this.forEach((voxel, i, j, k) => {
      const made = byTag.get(tags[voxel]);
      if (!made) return;
      const { frame, values } = made;
      if (values[0] === values[1] && values[0] === values[2]) {
        for (let part = 0; part < 3; part++) tensors[part * grid.size + voxel] = values[0];
        return;
      }
      elementIds[voxel] = i + nx * (j + ny * k);
      const axes = frame.load(voxel, { edges });
      for (let part = 0; part < 6; part++) {
        const p = TENSOR_PARTS[part][0], q = TENSOR_PARTS[part][1];
        for (let axis = 0; axis < 3; axis++) {
          tensors[part * grid.size + voxel] += values[axis] * axes[3 * axis + p] *
            axes[3 * axis + q];
        }
      }
    });
    return tensors;
  }
}
