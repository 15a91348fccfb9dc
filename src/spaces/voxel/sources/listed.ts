/** Any file of voxels, with tags and fibres from any source. Rank 0 reads it. */
import { boundsOfPoints, type Lattice } from "../../../mesh/mesh.ts";
import type { MeshSettings } from "../../../mesh/open.ts";
import { scaleOf } from "../../../mesh/read.ts";
import { attach } from "../../../mesh/reading/attach.ts";
import { Part } from "../../../mesh/reading/part.ts";
import { release } from "../../../native/memory.ts";
import type { Context } from "../../../scenario/context.ts";
import { transform } from "../../composite/body/affine.ts";
import { indexer, keyOf } from "../lattice.ts";
import type { Voxels } from "../voxels.ts";

/** The nodes are numbered with x fastest, so a voxel's corners are in order once they are sorted. */
function latticeOf(points: Float64Array, corners: Int32Array): Lattice {
  const [lowest, x, y, , z] = corners.slice(0, 8).sort();
  const affine = [0, 1, 2].map((axis) => {
    const origin = points[3 * lowest + axis];
    return [...[x, y, z].map((node) => points[3 * node + axis] - origin), origin];
  });
  const indicesAt = indexer({ affine, counts: [] }), all = new Float64Array(points.length);
  for (let node = 0; 3 * node < points.length; node++) all.set(indicesAt(points, node), 3 * node);
  const { min, max } = boundsOfPoints(all), origin = Float64Array.from(min, Math.round);
  release(all);
  transform(affine, origin);
  return {
    counts: max.map((last, axis) => Math.round(last - min[axis]) + 1),
    affine: affine.map((row, axis) => row.with(3, origin[axis])),
  };
}

/** Collective. */
export function listedVoxels(settings: MeshSettings, context: Context): [Voxels, MeshSettings] {
  const { comm, path, warn } = context, part = Part.open(comm, path(settings.file!));
  const [unit, scale] = scaleOf(part, settings, warn);
  for (const note of part.contents.notes ?? []) warn(note);
  const { points, corners, tags, fibres, sheets, chosen } = attach(part, settings, context);
  for (let k = 0; k < points.length; k++) points[k] *= scale;
  const lattice = comm.onRoot(() => latticeOf(points, corners)), indicesAt = indexer(lattice);
  const keys = new Float64Array(tags.length);
  for (let voxel = 0; voxel < keys.length; voxel++) {
    const at = indicesAt(points, Math.min(corners[8 * voxel], corners[8 * voxel + 4]));
    keys[voxel] = keyOf(lattice, Math.round(at[0]), Math.round(at[1]), Math.round(at[2]));
  }
  release(points, corners);
  return [{ lattice, keys, tags, fibres, sheets }, {
    ...settings,
    file: part.file,
    unit,
    ...chosen,
  }];
}
