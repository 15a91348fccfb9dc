/** Voxels as hexahedra that share their corners. */
import { brief, InputError } from "../../../input/error.ts";
import { machineMemoryMb } from "../../../native/memory.ts";
import { lastAtMost } from "../../../native/route.ts";
import { type FileContents, KIND } from "../../file.ts";
import { boundsOfPoints } from "../../mesh.ts";

/** Three rows of four, which take a voxel's indices and a 1 to its centre. */
export type Affine = number[][];

/** Less than the six tetrahedra of a voxel need. */
const LEAST_BYTES_PER_VOXEL = 250;

export function refuseTooMany(voxels: number, file: string): void {
  if (6 * voxels < 2 ** 31 && voxels * LEAST_BYTES_PER_VOXEL < 2 ** 20 * machineMemoryMb()) return;
  throw new InputError(`has ${brief(voxels)} voxels of tissue, more than can be held.`, { file });
}

/** The union of an ascending list with itself moved on by `shift`. */
export function withShifted(sorted: Float64Array, shift: number): Float64Array {
  const union = new Float64Array(2 * sorted.length);
  let end = 0;
  for (let i = 0, j = 0; j < sorted.length;) {
    const own = i < sorted.length ? sorted[i] : Infinity, moved = sorted[j] + shift;
    union[end++] = Math.min(own, moved);
    if (own <= moved) i++;
    if (moved <= own) j++;
  }
  return union.subarray(0, end);
}

/** Of one voxel. It is negative if the axes are mirrored. */
export function volumeOf([[a, b, c], [d, e, f], [g, h, i]]: Affine): number {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
}

export function refuseFlat(affine: Affine, file: string): void {
  const volume = volumeOf(affine);
  if (volume !== 0 && Number.isFinite(volume)) return;
  throw new InputError(`its voxels have a volume of ${volume}.`, { file });
}

/**
 * A hexahedron for each three whole `indices`, in their order. The nodes are numbered along the
 * first index fastest.
 */
export function voxelMesh(
  indices: Float64Array,
  affine: Affine,
  file: string,
): Pick<FileContents, "points" | "kinds" | "corners"> {
  const count = indices.length / 3, { min, max } = boundsOfPoints(indices);
  if (count === 0) throw new InputError("holds no voxel of tissue.", { file });
  const [row, rows, layers] = max.map((last, axis) => last - min[axis] + 2), layer = row * rows;
  if (!(layer * layers < 2 ** 53)) throw new InputError("its voxels lie too far apart.", { file });
  const keys = new Float64Array(count).map((_, voxel) =>
    indices[3 * voxel] - min[0] + row * (indices[3 * voxel + 1] - min[1]) +
    layer * (indices[3 * voxel + 2] - min[2])
  );
  const sorted = keys.toSorted(), twice = sorted.find((key, k) => k > 0 && key === sorted[k - 1]);
  if (twice !== undefined) {
    const [first, second] = [keys.indexOf(twice) + 1, keys.lastIndexOf(twice) + 1];
    throw new InputError(`voxels ${first} and ${second} are in the same place.`, { file });
  }
  const nodes = [1, row, layer].reduce(withShifted, sorted);

  const points = new Float64Array(3 * nodes.length);
  nodes.forEach((key, node) => {
    const i = key % row + min[0] - 0.5, j = Math.floor(key / row) % rows + min[1] - 0.5;
    const k = Math.floor(key / layer) + min[2] - 0.5;
    for (let axis = 0; axis < 3; axis++) {
      const along = affine[axis];
      points[3 * node + axis] = along[0] * i + along[1] * j + along[2] * k + along[3];
    }
  });

  refuseFlat(affine, file);
  const corners = new Int32Array(8 * count), mirrored = Number(volumeOf(affine) < 0);
  for (let face = 0; face < 2 * count; face++) {
    const key = keys[face >> 1] + layer * (face & 1 ^ mirrored);
    const near = lastAtMost(nodes, key), far = lastAtMost(nodes, key + row);
    corners[4 * face] = near;
    corners[4 * face + 1] = near + 1;
    corners[4 * face + 2] = far + 1;
    corners[4 * face + 3] = far;
  }
  return { points, kinds: new Uint8Array(count).fill(KIND.hexahedron), corners };
}

/** For voxels along the axes, of which the one with indices 0 has its centre at `origin`. */
export function alongAxes(sides: number[], origin = [0, 0, 0]): Affine {
  return sides.map((side, axis) => [...[0, 1, 2].map((k) => k === axis ? side : 0), origin[axis]]);
}
