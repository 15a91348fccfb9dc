/** A line, sheet or slab that is full of voxels. */
import { alongAxes } from "../../../mesh/formats/voxels/lattice.ts";
import { cellsOf } from "../../../mesh/generators/slab.ts";
import { evenOffsets } from "../../../native/route.ts";
import type { Context } from "../../../scenario/context.ts";
import { keyOf } from "../lattice.ts";
import type { Voxels } from "../voxels.ts";

/** Each rank makes an equal run of them. Collective. */
export function boxVoxels(lengths: number[], spacing: number[], context: Context): Voxels {
  const { comm } = context, cells = cellsOf(lengths, { spacing, refine: 0 }, context);
  const [nx, ny = 1, nz = 1] = cells, axes = [0, 1, 2];
  const lattice = {
    counts: axes.map((axis) => (cells[axis] ?? 0) + 1),
    affine: alongAxes(axes.map((axis) => lengths[axis] / cells[axis] || 1)),
  };
  const [first, end] = evenOffsets(nx * ny * nz, comm.size).subarray(comm.rank);
  const keys = new Float64Array(end - first);
  for (let voxel = first; voxel < end; voxel++) {
    const row = Math.floor(voxel / nx);
    keys[voxel - first] = keyOf(lattice, voxel % nx, row % ny, Math.floor(row / ny));
  }
  return { lattice, keys, tags: new Int32Array(keys.length) };
}
