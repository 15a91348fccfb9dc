import { openVoxels, type VoxelsLibrary } from "../../native/bindings/voxels.ts";
import { compile, vectorFlags } from "../../native/compiler.ts";

let library: VoxelsLibrary | undefined;

/** The loops of `ffi/voxels`, compiled for this processor. */
export function loops(): VoxelsLibrary {
  return library ??= openVoxels(
    compile({ name: "voxels", folder: "voxels", flags: vectorFlags() }),
  );
}

/** What those loops take as null. */
export const NO_VALUES = new Float64Array(0);
export const NO_INDICES = new Int32Array(0);
export const NO_MASK = new Float32Array(0);

/** Stores zeros at `indices`. */
export function clearAt(indices: Int32Array, values: Float64Array): void {
  loops().linksCopy(indices.length, NO_INDICES, indices, NO_VALUES, values);
}
