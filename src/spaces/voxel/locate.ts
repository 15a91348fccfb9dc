/** Trilinear interpolation within the occupied voxels. */
import { widthOf } from "../../mesh/mesh.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Sample } from "../space.ts";
import { indexer, keyOf, nodeKeys, type VoxelMesh } from "./lattice.ts";

/** In voxels: how far outside one a position may lie. */
const REACH = 0.01;

/** The position of `key` among `count` ascending keys, or -1. */
function find(count: number, keyAt: (position: number) => number, key: number): number {
  let low = 0, high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) < key) low = middle + 1;
    else high = middle;
  }
  return low < count && keyAt(low) === key ? low : -1;
}

/** The share that a corner has in a point, which lies at `within` from the lowest corner. */
export function cornerWeight(bits: number, within: ArrayLike<number>): number {
  let weight = 1;
  for (let axis = 0; axis < 3; axis++) weight *= bits >> axis & 1 ? within[axis] : 1 - within[axis];
  return weight;
}

/** Undefined for a position outside. Collective. */
export function samplesIn(mesh: VoxelMesh, positions: Vector[]): (Sample | undefined)[] {
  const { comm, corners, dimension, lattice, owned, tags } = mesh, width = widthOf(mesh);
  const nodeKey = nodeKeys(mesh),
    voxelKey = (voxel: number): number => nodeKey(corners[width * voxel]);
  const indicesAt = indexer(lattice), all = Array.from({ length: width }, (_, bits) => bits);
  // The voxels that each position may be in, the likeliest first.
  const candidates = positions.map((position) => {
    const at = [...indicesAt(position, 0)];
    return all.map((bits) => {
      const low = at.map((x, axis) =>
        axis < dimension ? Math.floor(x + (bits >> axis & 1 ? REACH : -REACH)) : 0
      );
      const within = at.map((x, axis) =>
        axis < dimension ? Math.min(1, Math.max(0, x - low[axis])) : 0
      );
      return {
        low,
        within,
        distance: Math.hypot(...at.map((x, axis) => x - low[axis] - within[axis])),
      };
    }).filter(({ low, distance }) =>
      distance <= 2 * REACH &&
      low.every((i, axis) => i >= 0 && i < Math.max(1, lattice.counts[axis] - 1))
    ).sort((a, b) => a.distance - b.distance);
  });
  const winners = comm.reduce(
    "min",
    Float64Array.from(candidates, (own) => {
      const found = own.findIndex(({ low: [i, j, k] }) =>
        find(tags.length, voxelKey, keyOf(lattice, i, j, k)) >= 0
      );
      return found < 0 ? Infinity : found;
    }),
  );
  return candidates.map((own, position) => {
    if (winners[position] === Infinity) return undefined;
    const { low: [i, j, k], within } = own[winners[position]];
    const terms = all.map((bits) => ({
      point: find(
        owned,
        nodeKey,
        keyOf(lattice, i + (bits & 1), j + (bits >> 1 & 1), k + (bits >> 2)),
      ),
      weight: cornerWeight(bits, within),
    })).filter(({ point, weight }) => point >= 0 && weight > 1e-10);
    return {
      points: Int32Array.from(terms, ({ point }) => point),
      weights: Float64Array.from(terms, ({ weight }) => weight),
    };
  });
}
