/** Positions on a lattice. A node's key is its number in the whole box, with x fastest. */
import { volumeOf } from "../../mesh/formats/voxels/lattice.ts";
import type { Lattice, Mesh } from "../../mesh/mesh.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { inverse, transform } from "../composite/body/affine.ts";

export interface VoxelMesh extends Mesh {
  lattice: Lattice;
}

export function dimensionOf({ counts }: Lattice): number {
  return counts.filter((count) => count > 1).length;
}

/** In mm³. A sheet is 1 mm thick, and a cable 1 mm² in section. */
export function voxelVolume({ affine }: Lattice): number {
  return Math.abs(volumeOf(affine));
}

export function keyOf({ counts }: Lattice, i: number, j: number, k: number): number {
  return i + counts[0] * (j + counts[1] * k);
}

/** Stores a key's three indices in `indices`, and returns that. */
export function indicesOf({ counts }: Lattice, key: number, indices: Vector): Vector {
  const row = Math.floor(key / counts[0]);
  indices[0] = key - row * counts[0];
  indices[2] = Math.floor(row / counts[1]);
  indices[1] = row - indices[2] * counts[1];
  return indices;
}

/** What each corner of a voxel adds to its key. Bit k of a corner is a step along axis k. */
export function cornerShifts(lattice: Lattice): number[] {
  return Array.from(
    { length: 2 ** dimensionOf(lattice) },
    (_, bits) => keyOf(lattice, bits & 1, bits >> 1 & 1, bits >> 2),
  );
}

/** Where a mesh lists each corner: in VTK's order, with x and y swapped if the axes are mirrored. */
export function cornerSlots(lattice: Lattice): Int32Array {
  const slots = volumeOf(lattice.affine) < 0 ? [0, 3, 1, 2, 4, 7, 5, 6] : [0, 1, 3, 2, 4, 5, 7, 6];
  return Int32Array.from(slots.slice(0, 2 ** dimensionOf(lattice)));
}

/** Gives the indices of a position, which need not be whole, in an array that it reuses. */
export function indexer({ affine }: Lattice): (points: ArrayLike<number>, point: number) => Vector {
  const back = inverse(affine), indices: Vector = [0, 0, 0];
  return (points, point) => {
    for (let axis = 0; axis < 3; axis++) indices[axis] = points[3 * point + axis];
    transform(back, indices);
    return indices;
  };
}

/** Gives the key of a node of the mesh. */
export function nodeKeys({ lattice, points }: VoxelMesh): (node: number) => number {
  const indicesAt = indexer(lattice);
  return (node) => {
    const at = indicesAt(points, node);
    return keyOf(lattice, Math.round(at[0]), Math.round(at[1]), Math.round(at[2]));
  };
}
