/** The step as an OpenCL kernel: the model's equations as written, with a work item for each cell. */
import { RB_BLOCK } from "../../native/bindings/stepper.ts";
import type { Expression } from "../graph/expression.ts";
import { STIMULUS, TIME, VOLTAGE } from "../model.ts";
import { GATE_STEP, MIDPOINT, type Scheme, STEP } from "../scheme.ts";
import { braced, type Input, scalarOf, statements } from "./statements.ts";

/**
 * `mixed` computes each change in single precision, and adds it to a state in double: the change
 * of a slow concentration in one step is below the last digit of a single.
 */
export type Precision = "double" | "mixed";

const HEAD = `__kernel void step_cells(
    double count, __global const int *points, __global double *blocks,
    __global const double *voltage, __global const double *midpoint, double stimulated,
    __global const double *stimulus, __global double *rate,
    double time, double gate_step, double span, __global int *failed)`;

/** The source, and the compiler's options. `failed` takes the least cell that is not finite. */
export function openclSource({ rate, updates }: Scheme, precision: Precision): [string, string] {
  const type = precision === "mixed" ? "float" : "double";
  const stored = (k: number): string => `states[${k} * ${RB_BLOCK}]`;
  const codes: [Expression, string][] = [
    [VOLTAGE, "voltage[point]"],
    [MIDPOINT, "midpoint[point]"],
    [STIMULUS, "stimulated > 0 ? stimulus[point] : 0"],
    [TIME, "time"],
    [GATE_STEP, "gate_step"],
    [STEP, "span"],
    ...updates.map(({ state }, k): [Expression, string] => [state.symbol, stored(k)]),
  ];
  const inputs = new Map<Expression, Input>(
    codes.map(([symbol, code]) => [symbol, { name: symbol.name, code }]),
  );
  const changes = updates.flatMap(({ change, next, state }, k) =>
    next === state.symbol
      ? []
      : [{ value: change, store: (code: string) => `change[${k}] = ${code};` }]
  );
  const body = [
    `const int cell = get_global_id(0), within = cell % ${RB_BLOCK};`,
    "if (cell >= count) return;",
    "const int point = points[cell];",
    `__global double *states = blocks + (size_t)(cell - within) * ${updates.length} + within;`,
    `${type} change[${updates.length + 1}] = {0};`,
    "double total = 0;",
    ...statements({ ...scalarOf(type), widen: (literal) => `(${type})${literal}` }, inputs, [
      { value: rate, store: (code) => `total += rate[point] = ${code};` },
      ...changes,
    ]),
    `for (int k = 0; k < ${updates.length}; k++) total += states[k * ${RB_BLOCK}] += change[k];`,
    "if (!isfinite(total)) atomic_min(failed, cell);",
  ];
  const options = precision === "mixed" ? "-cl-single-precision-constant" : "";
  return [braced(HEAD, body).join("\n"), options];
}
