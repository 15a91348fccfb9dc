// Generated from ffi/include/formula.h by scripts/bindgen.ts. Do not edit.
import { lent } from "../crossing.ts";

export interface FormulaLibrary {
  /** Evaluates `count` cases. A case's inputs are adjacent, and so are its outputs. */
  formulaEvaluate(count: number, inputs: Float64Array, outputs: Float64Array): void;
}

export function openFormula(path: string): FormulaLibrary {
  const { symbols } = Deno.dlopen(path, {
    rb_formula_evaluate: { parameters: ["i32", "buffer", "buffer"], result: "void" },
  });
  return {
    formulaEvaluate: (count, inputs, outputs) =>
      symbols.rb_formula_evaluate(count, lent(inputs), lent(outputs)),
  };
}
