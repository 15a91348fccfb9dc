import { type KernelsLibrary, openKernels } from "./bindings/kernels.ts";
import { compile, vectorFlags } from "./compiler.ts";

let library: KernelsLibrary | undefined;

/** The loops of `ffi/kernels`, compiled for this processor. */
export function kernels(): KernelsLibrary {
  return library ??= openKernels(
    compile({ name: "kernels", folder: "kernels", flags: vectorFlags() }),
  );
}
