/** Solvers for QᵀAQ x = b, where A is symmetric and positive definite. */
import { RunError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import { Matrix } from "../../native/matrix.ts";
import { ABSOLUTE, multigridOptions } from "../potential.ts";
import { loops } from "./loops.ts";
import { Relaxation } from "./relaxation.ts";
import type { Stencils } from "./stencils.ts";

export interface BlockSolver extends Disposable {
  readonly method: string;
  /** Improves the guess `x`, and returns the iterations. Both are vectors of the halo. Collective. */
  solve(b: Float64Array, x: Float64Array): number;
}

/** Bounds on the residual's norm, in the units of x: as a share of the right side's, and plain. */
export interface Tolerances {
  relative: number;
  absolute: number;
}

/** Conjugate gradients on the assembled matrix, with incomplete Cholesky on each rank. Collective. */
export function assembledSolver(
  system: Stencils,
  tolerances: Tolerances,
  prefix = "",
): BlockSolver {
  using matrix = system.matrix();
  const defaults = { sub_pc_factor_levels: 0 };
  return matrix.solver({
    method: "cg",
    preconditioner: "block-icc",
    ...tolerances,
    prefix,
    defaults,
  });
}

/**
 * For a stiffness matrix, which takes constants to zero: conjugate gradients and BoomerAMG. The
 * first unknown is tied to zero by a resistor, which carries nothing while b sums to zero. Collective.
 */
export function floatingSolver(stiffness: Stencils, relative: number): BlockSolver {
  const [layout, rows] = stiffness.assemble(), { comm, owned } = layout;
  const { starts, columns, weights } = rows;
  let squares = 0;
  for (let row = 0; row < owned; row++) {
    const diagonal = columns.indexOf(row, starts[row]);
    squares += weights[diagonal] ** 2;
    if (stiffness.space.offsets[comm.rank] + row === 0) weights[diagonal] *= 2;
  }
  using matrix = new Matrix(layout, rows, weights);
  return matrix.solver({
    method: "cg",
    preconditioner: "boomeramg",
    relative,
    absolute: ABSOLUTE / 100 * Math.sqrt(comm.sum(squares)),
    prefix: "potential_",
    defaults: { ...multigridOptions(), ksp_norm_type: "unpreconditioned" },
  });
}

const MOST_ITERATIONS = 10_000;

/**
 * Conjugate gradients without the matrix, in a mortar space with one leaf on each patch. They are
 * flexible, since the preconditioner is not linear. Collective.
 */
export function patchSolver(system: Stencils, { relative, absolute }: Tolerances): BlockSolver {
  const { space } = system, { halo, team: { comm, threads } } = space, n = halo.owned;
  const relaxation = new Relaxation(system), { scales } = relaxation;
  const [r, z, p, q] = [0, 0, 0, 0].map(() => halo.vector());
  const blocks = space.blocks(), loads = space.blocks(), sums = new Float64Array(2);
  const { vectorDot } = loops(), { vectorCombine } = kernels();
  const product = (x: Float64Array) =>
    space.collect(system.apply(space.expand(x, blocks), loads), q);
  const dots = (a: Float64Array, b: Float64Array, c: Float64Array): Float64Array => {
    [sums[0], sums[1]] = [vectorDot(n, a, b), vectorDot(n, a, c)];
    return comm.reduce("sum", sums);
  };
  const norm = (residual: Float64Array): number => {
    for (let k = 0; k < n; k++) z[k] = scales[k] * residual[k];
    return Math.sqrt(comm.sum(vectorDot(n, z, z)));
  };
  return {
    method: "fcg",
    solve(b, x) {
      const goal = Math.max(absolute, relative * norm(b));
      vectorCombine(n, r, 1, b, -1, product(x), threads);
      for (let iterations = 0, energy = 0;; iterations++) {
        const left = norm(r);
        if (left <= goal) return iterations;
        if (!Number.isFinite(left) || iterations === MOST_ITERATIONS) {
          const reason = `the residual is ${left} after ${iterations} iterations`;
          throw new RunError(`The linear solver did not converge: ${reason}.`);
        }
        relaxation.apply(r, z);
        const beta = iterations && -comm.sum(vectorDot(n, z, q)) / energy;
        vectorCombine(n, p, 1, z, beta, p, threads);
        energy = dots(p, product(p), r)[0];
        const alpha = sums[1] / energy;
        vectorCombine(n, x, 1, x, alpha, p, threads);
        vectorCombine(n, r, 1, r, -alpha, q, threads);
      }
    },
    [Symbol.dispose]() {},
  };
}
