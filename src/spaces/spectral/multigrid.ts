/** A V-cycle over nested meshes that all have the same degree, with no matrix on any level. */
import { ancestorsOf } from "../../mesh/blocks/hierarchy.ts";
import { valuesAt } from "./basis.ts";
import { algebraOf, largestEigenvalue, type Preconditioner } from "./krylov.ts";
import type { Level } from "./level.ts";
import type { MatrixFree, Mix } from "./operator.ts";

/** The smoother's degree, and the range that it damps, in units of the estimated λₘₐₓ. */
const DEGREE = 5, LOWEST = 0.08, HIGHEST = 1.2, LANCZOS_STEPS = 10;
/** The coarsest level takes a longer polynomial over a wider range, in place of a solve. */
const COARSEST = { degree: 24, lowest: 0.005 };

/** Improves `x` and keeps its residual `r` up to date, except after a `last` call. Collective. */
type Smoother = (x: Float64Array, r: Float64Array, last: boolean) => void;

/** Chebyshev's iteration on D⁻¹A, as in Saad (2003), Iterative Methods, algorithm 12.1. */
function smootherOf(operator: MatrixFree, mix: Mix, degree: number, lowest: number): Smoother {
  const { halo } = operator.level, { add, multiply } = algebraOf(operator.level);
  const inverse = operator.inverseDiagonal(mix), change = halo.vector();
  const largest = largestEigenvalue(operator, mix, inverse, LANCZOS_STEPS);
  const centre = (HIGHEST + lowest) / 2 * largest, radius = (HIGHEST - lowest) / 2 * largest;
  return (x, r, last) => {
    multiply(change, 0, 1 / centre, inverse, r);
    for (let k = 1, rho = radius / centre; k <= degree; k++) {
      add(x, 1, 1, change);
      if (k < degree || !last) operator.add(r, -mix[0], -mix[1], halo.update(change));
      if (k === degree) return;
      const next = 1 / (2 * centre / radius - rho);
      multiply(change, next * rho, 2 * next / radius, inverse, r);
      rho = next;
    }
  };
}

/** Adds the prolongation of a coarse vector to a fine one, or with `back` the restriction. */
function transferOf(fine: Level, coarse: Level) {
  const { blocks: { ids }, basis: { loops, nodes: { points } }, nodes, home } = fine;
  const parents = ancestorsOf(fine.blocks, 1);
  const halves = Float64Array.from(
    [0, 1].flatMap((half) => points.flatMap((x) => valuesAt(points, (half + x) / 2))),
  );
  return (below: Float64Array, above: Float64Array, back: boolean): void => {
    if (back) above.fill(0, coarse.halo.owned);
    else coarse.halo.update(above);
    loops.levelsTransfer(
      ids.length,
      ids,
      parents,
      nodes,
      home,
      coarse.nodes,
      halves,
      +back,
      below,
      above,
    );
    if (back) coarse.halo.collect(above);
  };
}

/** For `operators` from the coarsest. It is symmetric. Collective. */
export function multigrid(operators: MatrixFree[], mix: Mix): Preconditioner {
  const operator = operators.at(-1)!, { level } = operator, { halo } = level, r = halo.vector();
  if (operators.length === 1) {
    const solve = smootherOf(operator, mix, COARSEST.degree, COARSEST.lowest);
    return (z, b) => {
      r.set(b);
      solve(z.fill(0), r, true);
    };
  }
  const coarse = operators.at(-2)!.level, cycle = multigrid(operators.slice(0, -1), mix);
  const smooth = smootherOf(operator, mix, DEGREE, LOWEST), transfer = transferOf(level, coarse);
  const right = coarse.halo.vector(), correction = coarse.halo.vector();
  return (z, b) => {
    r.set(b);
    smooth(z.fill(0), r, false);
    transfer(r, right.fill(0), true);
    cycle(correction, right);
    transfer(z, correction, false);
    r.set(b);
    smooth(z, operator.add(r, -mix[0], -mix[1], halo.update(z)), true);
  };
}
