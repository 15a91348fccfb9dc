import { type KernelsLibrary, openKernels } from "./bindings/kernels.ts";
import { vectorLoops } from "./compiler.ts";

export const kernels: () => KernelsLibrary = vectorLoops("kernels", openKernels);

/**
 * Has each thread write its own share of some new zeros. Memory is placed when it is first written,
 * so on a machine with several sockets each share then lies beside its thread.
 */
export function spreadZeros(zeros: Float64Array, threads: number): Float64Array {
  if (threads > 1) kernels().vectorCombine(zeros.length, zeros, 0, zeros, 0, zeros, threads);
  return zeros;
}
