/** The linear systems of a backward Euler step of diffusion, on linear elements. */
import type { Mesh } from "../../mesh/mesh.ts";
import { kernels } from "../../native/kernels.ts";
import { Matrix, type Pattern, type Solver } from "../../native/matrix.ts";
import { differences } from "../differences.ts";
import type { Material, Operator, Space } from "../space.ts";
import { assemble, type Matrices } from "./assemble.ts";
import { diffusionSolver } from "./diffusion.ts";

/** The entries of (1 − θ) M_lumped + θ M_consistent, in place of the consistent ones. */
function blendedMass({ pattern, consistent, lumped }: Matrices, theta: number) {
  for (let k = 0; k < consistent.length; k++) consistent[k] *= theta;
  lumped.forEach((mass, row) => consistent[pattern.starts[row]] += (1 - theta) * mass);
  return consistent;
}

/** The product with a matrix whose rows have these `sums`. */
export function productOf(
  pattern: Pattern,
  values: Float64Array,
  sums: Float64Array,
  threads: number,
): Operator {
  const rest = differences(pattern, values, () => 1, threads);
  return (out, keep, base, scale, x) => {
    rest(out, keep, base, scale, x);
    for (let row = 0; row < sums.length; row++) out[row] += scale * sums[row] * x[row];
  };
}

/** The mass matrix of the elements whose `tags`, given in place of the mesh's, are a material's. */
export function massOf(mesh: Mesh, tags: Int32Array, materials: Material[], theta: number) {
  const matrices = assemble({ ...mesh, tags }, materials, true);
  return { ...matrices, mass: blendedMass(matrices, theta) };
}

export interface BackwardSettings {
  /** The consistent mass's share. */
  theta: number;
  /** The usual step, which the preconditioner is built for. */
  step: number;
  tolerance: number;
  prefix?: string;
}

/** (M + h K + any further terms) w = b. Nodes in no material keep w = 0. All collective. */
export class BackwardSystem implements Disposable {
  readonly pattern: Pattern;
  /** The sums of M's rows. */
  readonly lumped: Float64Array;
  readonly mass: Operator;
  /** −K. */
  readonly flux: Operator;
  /** Terms may be added to these between `reset` and `solve`. */
  readonly values: Float64Array;
  readonly #mass: Float64Array;
  readonly #stiffness: Float64Array;
  readonly #parts = new DisposableStack();
  #solver!: Solver;
  #update!: (values: Float64Array) => void;
  #changed = false;

  constructor(
    private readonly space: Space,
    materials: Material[],
    private readonly settings: BackwardSettings,
  ) {
    const { mesh, team: { comm, threads } } = space;
    const { pattern, stiffness, mass, lumped } = comm.agree(() =>
      massOf(mesh, mesh.tags, materials, settings.theta)
    );
    [this.pattern, this.lumped, this.#mass, this.#stiffness] = [pattern, lumped, mass, stiffness];
    this.mass = productOf(pattern, mass, lumped, threads);
    this.flux = differences(pattern, stiffness, () => -1, threads);
    lumped.forEach((sum, row) => mass[pattern.starts[row]] += Number(sum === 0));
    this.values = new Float64Array(mass.length);
    this.reset(settings.step);
  }

  get method(): string {
    return this.#solver.method;
  }

  /** Makes the solver, for further terms that are `symmetric` or not. */
  open(symmetric: boolean): void {
    const { space: { halo }, pattern, values, settings: { step, tolerance, prefix } } = this;
    const matrix = this.#parts.use(new Matrix(halo, pattern, values));
    using approximation = new Matrix(halo, pattern, values);
    const diagonals = { pattern, stiffness: this.#stiffness, lumped: this.lumped };
    this.#update = matrix.updater(pattern);
    this.#solver = this.#parts.use(matrix.solver({
      ...diffusionSolver(diagonals, step, halo),
      method: symmetric ? "cg" : "bcgs",
      relative: tolerance,
      approximation,
      prefix,
    }));
  }

  /** Makes the matrix M + `step` K. */
  reset(step: number): void {
    const { values, space: { team: { threads } } } = this;
    kernels().vectorCombine(values.length, values, 1, this.#mass, step, this.#stiffness, threads);
    this.#changed = true;
  }

  /** Improves the guess `w`, and returns the iterations. */
  solve(b: Float64Array, w: Float64Array): number {
    if (this.#changed) this.#update(this.values);
    this.#changed = false;
    return this.#solver.solve(b, w);
  }

  [Symbol.dispose](): void {
    this.#parts.dispose();
  }
}
