import { divide, type Expression, multiply, subtract, ZERO } from "./expression.ts";

/**
 * Factors a sparse matrix of expressions, and returns the function that solves with it. Pivots
 * come from the diagonal, which should dominate, in the order that fills in the fewest zeros.
 */
export function solverOf(matrix: Expression[][]): (right: Expression[]) => Expression[] {
  const a = matrix.map((row) => [...row]), order: number[] = [], inverses: Expression[] = [];
  let left = [...a.keys()];
  while (left.length) {
    const fills = left.map((k) =>
      left.filter((i) => a[i][k] !== ZERO).length * left.filter((j) => a[k][j] !== ZERO).length
    );
    const k = left[fills.indexOf(Math.min(...fills))];
    left = left.filter((other) => other !== k);
    order.push(k);
    inverses[k] = divide(1, a[k][k]);
    for (const i of left) {
      a[i][k] = multiply(a[i][k], inverses[k]);
      for (const j of left) a[i][j] = subtract(a[i][j], multiply(a[i][k], a[k][j]));
    }
  }
  return (right) => {
    const x = [...right];
    const reduced = (i: number, known: number[]): Expression =>
      known.reduce((rest, j) => subtract(rest, multiply(a[i][j], x[j])), x[i]);
    order.forEach((i, done) => x[i] = reduced(i, order.slice(0, done)));
    for (let done = order.length - 1; done >= 0; done--) {
      const i = order[done];
      x[i] = multiply(reduced(i, order.slice(done + 1)), inverses[i]);
    }
    return x;
  };
}
