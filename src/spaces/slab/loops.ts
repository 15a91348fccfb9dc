import { openSlab, type SlabLibrary } from "../../native/bindings/slab.ts";
import { compile, vectorFlags } from "../../native/compiler.ts";

const libraries: SlabLibrary[] = [];

/** The loops of `ffi/slab`, compiled for this processor and for `width` fields at each node. */
export function loops(width = 1): SlabLibrary {
  // Fields are read both as vectors and one by one.
  const flags = () => [...vectorFlags(), "-fno-strict-aliasing", `-DWIDTH=${width}`];
  return libraries[width] ??= openSlab(compile({ name: "slab", folder: "slab", flags: flags() }));
}

/** What those loops take as null. */
export const NONE: Float64Array = new Float64Array(0);
