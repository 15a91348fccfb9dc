import { openVoxels, type VoxelsLibrary } from "../../native/bindings/voxels.ts";
import { vectorLoops } from "../../native/compiler.ts";

export const loops: () => VoxelsLibrary = vectorLoops("voxels", openVoxels);

/** What those loops take as null. */
export const NO_VALUES = new Float64Array(0);
export const NO_INDICES = new Int32Array(0);
export const NO_MASK = new Float32Array(0);

/** Stores zeros at `indices`. */
export function clearAt(indices: Int32Array, values: Float64Array): void {
  loops().linksCopy(indices.length, NO_INDICES, indices, NO_VALUES, values);
}
