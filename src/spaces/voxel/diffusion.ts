/** Diffusion on voxels, whose mass is diagonal. */
import * as z from "zod";
import { Matrix } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { compact } from "../potential.ts";
import type { Diffusion, ImplicitDiffusion, Material, Operator, StiffPart } from "../space.ts";
import { assembled } from "./assembled.ts";
import type { Stencil, Weights } from "./stencil.ts";
import { largestEigenvalue, weightsOf } from "./weights.ts";

/** The keys under `method` for implicit diffusion. */
export const solverKeys = {
  krylov: z.enum(["cg", "bicgstab"]).default("cg"),
  preconditioner: z.enum(["jacobi", "block-ilu", "boomeramg"]).default("jacobi"),
};

export type SolverChoice = z.output<z.ZodObject<typeof solverKeys>>;

const PETSC_NAMES: Record<string, string> = { "bicgstab": "bcgs", "block-ilu": "bjacobi" };
/** The error that a solve may leave in a rate: relative, and in mV/ms for each unknown. */
const RELATIVE = 1e-8, ABSOLUTE = 1e-9;

export class VoxelDiffusion implements Diffusion {
  readonly bound: number;
  readonly #weights: Weights;

  /** `mass` is above zero at each owned node, and is used up. Collective. */
  constructor(
    private readonly stencil: Stencil,
    materials: Material[],
    private readonly mass: Float64Array,
    private readonly choice: SolverChoice,
  ) {
    const largest = new Float64Array(1);
    this.#weights = weightsOf(stencil, materials, (_, tensor, { capacity }) => {
      largest[0] = Math.max(largest[0], largestEigenvalue(tensor) / capacity);
    });
    [this.bound] = stencil.halo.comm.reduce("max", largest);
  }

  /** Voxels are all of one size, so no few of them are the stiff ones. */
  stiffShare(): number {
    return 1;
  }

  stiffPart(): StiffPart {
    throw new Error("Voxels have no stiff part.");
  }

  explicit(): Operator {
    const { mass } = this;
    for (let node = 0; node < mass.length; node++) mass[node] = 1 / mass[node];
    return this.stencil.operator(this.#weights, mass);
  }

  implicit(weight: number, prefix?: string): ImplicitDiffusion {
    const { stencil, mass, choice: { krylov, preconditioner } } = this;
    const { halo, pattern, values: [system] } = assembled(stencil, [this.#weights]);
    for (let k = 0; k < system.length; k++) system[k] *= weight;
    for (let row = 0; row < halo.owned; row++) system[pattern.starts[row]] += mass[row];
    using matrix = new Matrix(halo, compact(pattern, system), system);
    release(pattern.starts, pattern.columns, system, mass);
    const solver = matrix.solver({
      method: PETSC_NAMES[krylov] ?? krylov,
      preconditioner: PETSC_NAMES[preconditioner] ?? preconditioner,
      relative: RELATIVE,
      absolute: ABSOLUTE * Math.sqrt(stencil.mesh.total.nodes),
      prefix,
    });
    const flux = stencil.operator(this.#weights), right = stencil.halo.vector();
    return {
      method: solver.method,
      solve(x, w) {
        flux(right, 0, x, 1, x);
        return solver.solve(right, w);
      },
      [Symbol.dispose]: () => solver[Symbol.dispose](),
    };
  }
}
