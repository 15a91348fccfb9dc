/** The Krylov methods, for mixes of mass and stiffness. */
import * as krylov from "../krylov.ts";
import type { MatrixFree, Mix } from "./operator.ts";

export { type Accuracy, algebraOf, type Preconditioner } from "../krylov.ts";

/** Improves the guess `x` at A x = b, and returns the iterations. Collective. */
export type Solve = (mix: Mix, b: Float64Array, x: Float64Array) => number;

function productOf(operator: MatrixFree, mix: Mix): krylov.Product {
  return (out, scale, x) => operator.add(out, scale * mix[0], scale * mix[1], x);
}

export function conjugateGradients(
  operator: MatrixFree,
  precondition: krylov.Preconditioner,
  accuracy: krylov.Accuracy,
): Solve {
  const solve = krylov.conjugateGradients(operator.level, precondition, accuracy);
  return (mix, b, x) => solve(productOf(operator, mix), b, x);
}

/** Collective. */
export function largestEigenvalue(
  operator: MatrixFree,
  mix: Mix,
  scales: Float64Array,
  steps: number,
  precondition?: krylov.Preconditioner,
): number {
  const product = productOf(operator, mix);
  return krylov.largestEigenvalue(operator.level, product, scales, steps, precondition);
}
