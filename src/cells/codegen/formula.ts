/** Any expressions of a model as a compiled function: rates, a Jacobian, currents. */
import { openFormula } from "../../native/bindings/formula.ts";
import { loader } from "../../native/compiler.ts";
import type { Expression } from "../graph/expression.ts";
import { braced, SCALAR, statements } from "./statements.ts";

/** Evaluates `count` cases. A case's inputs are adjacent, and so are its outputs. */
export type Formula = (count: number, inputs: Float64Array, outputs: Float64Array) => void;

const load = loader(openFormula);

export function formulaSource(inputs: Expression[], outputs: Expression[]): string {
  const body = statements(
    SCALAR,
    new Map(inputs.map((input, k) => [input, { name: input.name, code: `inputs[${k}]` }])),
    outputs.map((value, k) => ({ value, store: (code) => `outputs[${k}] = ${code};` })),
  );
  const next = `inputs += ${inputs.length}, outputs += ${outputs.length}`;
  return [
    '#include "formula.h"',
    "#include <math.h>",
    "",
    ...braced(
      "void rb_formula_evaluate(int32_t count, const double *inputs, double *outputs)",
      braced(`for (; count > 0; count--, ${next})`, body),
    ),
    "",
  ].join("\n");
}

/** Compiles `outputs` as a function of the symbols `inputs`, unless the cache has it. */
export function compileFormula(inputs: Expression[], outputs: Expression[]): Formula {
  const source = formulaSource(inputs, outputs);
  return load({ name: "cell-formula", source, flags: ["-O1", "-fno-math-errno"] }).formulaEvaluate;
}
