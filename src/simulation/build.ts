/** Fills the cache ahead, so that a run needs no compiler and writes nothing there. */
import { compileForOtherProcessors } from "../native/compiler.ts";
import { kernels } from "../native/kernels.ts";
import { buildShim } from "../native/petsc.ts";
import { system } from "../native/system.ts";

/** Does `work`, and builds all that this process has used for every instruction set. */
export function buildFor<Result>(work: () => Result): Result {
  buildShim();
  kernels();
  system();
  const result = work();
  compileForOtherProcessors();
  return result;
}
