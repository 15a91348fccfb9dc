/** Diffusion on spectral elements. */
import { InputError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import type { Diffusion, ImplicitDiffusion, Operator, StiffPart } from "../space.ts";
import { Assembled } from "./assembled.ts";
import { algebraOf, conjugateGradients, largestEigenvalue, type Solve } from "./krylov.ts";
import type { Level } from "./level.ts";
import type { Medium } from "./metric.ts";
import { multigrid } from "./multigrid.ts";
import { MatrixFree, type Mix } from "./operator.ts";

export const PRECONDITIONERS = ["jacobi", "multigrid", "none", "assembled"] as const;

/**
 * After this many steps from a random start, Lanczos's estimate is short of the largest eigenvalue
 * by the margin in under 1 of 10⁴ meshes of 10⁷ nodes (Kuczyński and Woźniakowski 1992).
 */
const LANCZOS_STEPS = 40, MARGIN = 0.95;
/** The error that a solve may leave: relative, and for each unknown. */
const RELATIVE = 1e-6, ABSOLUTE = 1e-9;

/** out = keep · base − scale · scales · K x. */
export function fluxOf(operator: MatrixFree, scales?: Float64Array): Operator {
  const { halo, team } = operator.level, { vectorCombine } = kernels();
  return (out, keep, base, scale, x) => {
    if (out !== base || keep !== 1) {
      vectorCombine(halo.owned, out, keep, base, 0, base, team.threads);
    }
    operator.add(out, 0, -scale, x, scales);
  };
}

export class SpectralDiffusion implements Diffusion {
  readonly operator: MatrixFree;
  #inverseMass?: Float64Array;
  #bound?: number;

  /** `levels` begin with the coarsest. Collective. */
  constructor(
    private readonly levels: Level[],
    private readonly medium: Medium,
    private readonly preconditioner: typeof PRECONDITIONERS[number],
  ) {
    this.operator = new MatrixFree(levels.at(-1)!, medium);
  }

  get bound(): number {
    if (this.#bound !== undefined) return this.#bound;
    const { operator } = this, scales = this.#scales(), { halo } = operator.level;
    const { multiply } = algebraOf(operator.level), lumped = halo.vector();
    const largest = largestEigenvalue(operator, [0, 1], scales, LANCZOS_STEPS, (z, r) => {
      multiply(lumped, 0, 1, scales, r);
      z.set(halo.update(lumped));
      if (this.#consistent) operator.addReciprocal(z, lumped, scales);
    });
    // Rounded up, so that the order of the sums cannot change a choice made from it.
    return this.#bound = Number((1.005 * largest / MARGIN).toPrecision(3));
  }

  stiffShare(): number {
    return 1;
  }

  stiffPart(): StiffPart {
    throw new InputError("cannot be locally-implicit on spectral elements.", {
      key: ["method", "diffusion"],
    });
  }

  /**
   * A consistent mass is inverted element by element: M⁻¹ ≈ L⁻¹ (Σ Lₑ Mₑ⁻¹ Lₑ) L⁻¹, where L is
   * lumped. That is symmetric, conserves charge, and errs only in the elements' highest modes.
   */
  explicit(): Operator {
    const { operator } = this, scales = this.#scales();
    if (!this.#consistent) return fluxOf(operator, scales);
    const { halo, team: { threads } } = operator.level, { vectorCombine } = kernels();
    const lumped = halo.vector();
    return (out, keep, base, scale, x) => {
      halo.begin(operator.add(lumped, 0, -scale, x, scales));
      vectorCombine(halo.owned, out, keep, base, 1, lumped, threads);
      halo.end(lumped);
      operator.addReciprocal(out, lumped, scales);
      vectorCombine(halo.owned, lumped, 0, x, 0, x, threads);
    };
  }

  /** It solves with any mix, and is preconditioned for the `usual` one. Collective. */
  solver(usual: Mix, prefix?: string): { solve: Solve } & Disposable {
    const { operator, preconditioner } = this, { halo, team: { comm } } = operator.level;
    const scales = operator.inverseDiagonal(usual), { multiply } = algebraOf(operator.level);
    const accuracy = {
      scales,
      relative: RELATIVE,
      absolute: ABSOLUTE * Math.sqrt(comm.sum(halo.owned)),
    };
    if (preconditioner === "assembled") {
      const stack = new DisposableStack();
      const { solve } = stack.use(
        stack.use(new Assembled(operator)).solver(usual, accuracy, prefix),
      );
      return { solve, [Symbol.dispose]: () => stack.dispose() };
    }
    const coarser = () =>
      this.levels.slice(0, -1).map((level) => new MatrixFree(level, this.medium));
    const solve = conjugateGradients(
      operator,
      preconditioner === "multigrid"
        ? multigrid([...coarser(), operator], usual)
        : preconditioner === "jacobi"
        ? (z, r) => multiply(z, 0, 1, scales, r)
        : (z, r) => z.set(r),
      accuracy,
    );
    return { solve, [Symbol.dispose]() {} };
  }

  implicit(weight: number, prefix?: string): ImplicitDiffusion {
    const { operator } = this, mix: Mix = [1, weight], solver = this.solver(mix, prefix);
    const right = operator.level.halo.vector();
    return {
      method: "cg",
      solve: (x, w) => solver.solve(mix, operator.add(right.fill(0), 0, -1, x), w),
      [Symbol.dispose]: () => solver[Symbol.dispose](),
    };
  }

  #scales(): Float64Array {
    return this.#inverseMass ??= this.operator.inverseLumped();
  }

  get #consistent(): boolean {
    return this.operator.level.basis.quadrature === "gauss";
  }
}
