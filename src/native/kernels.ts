import { type KernelsLibrary, openKernels } from "./bindings/kernels.ts";
import { compile, vectorFlags } from "./compiler.ts";

let library: KernelsLibrary | undefined;

/** The loops of `ffi/kernels`, compiled for this processor. */
export function kernels(): KernelsLibrary {
  return library ??= openKernels(
    compile({ name: "kernels", folder: "kernels", flags: vectorFlags() }),
  );
}

/**
 * Has each thread write its own share of some new zeros. Memory is placed when it is first written,
 * so on a machine with several sockets each share then lies beside its thread.
 */
export function spreadZeros(zeros: Float64Array, threads: number): Float64Array {
  if (threads > 1) kernels().vectorCombine(zeros.length, zeros, 0, zeros, 0, zeros, threads);
  return zeros;
}
