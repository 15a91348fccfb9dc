import type { Scheme } from "../scheme.ts";
import { blockInputs, blockOutputs, modelSource } from "./block.ts";
import { braced, SCALAR, statements } from "./statements.ts";

/** The reference step: the model's equations as written, one cell at a time, with no tables. */
export function scalarSource(scheme: Scheme): string {
  const at = (column: string): string => `${column}[i]`;
  const step = braced("for (int i = 0; i < RB_BLOCK; i++)", [
    "double total = 0;",
    ...statements(SCALAR, blockInputs(scheme, SCALAR, at), blockOutputs(scheme, at)),
    "block->total[i] = total;",
  ]);
  return modelSource(scheme, [], step);
}
