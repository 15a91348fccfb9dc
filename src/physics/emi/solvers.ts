/** PETSc's options for the solvers of the physics that resolve cells. */
import type { SolverSettings } from "../../native/matrix.ts";

export type Options = NonNullable<SolverSettings["defaults"]>;

export const DIRECT = {
  method: "preonly",
  preconditioner: "lu",
  defaults: { pc_factor_mat_solver_type: "mumps" },
};

export function prefixed(prefix: string, options: Options): Options {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [prefix + name, value]));
}

/**
 * One V-cycle of BoomerAMG. Only a weak membrane ties a cell's mean potential to the rest, and
 * aggressive coarsening follows that so badly that the residual hides its error. In 3D, classical
 * coarsening gives levels so dense that it takes twice as long for the same iterations.
 */
export function multigrid(dimension: number): Options {
  const coarsening = dimension === 2
    ? { coarsen_type: "Falgout", interp_type: "classical", P_max: 0, strong_threshold: 0.25 }
    : { coarsen_type: "HMIS", interp_type: "ext+i", P_max: 4, strong_threshold: 0.5 };
  return prefixed("pc_hypre_boomeramg_", { ...coarsening, agg_nl: 0 });
}
