/** The ways to solve a step. P₀ is the diagonal blocks of its matrix A, as they are at the start. */
import type { Mesh } from "../../mesh/mesh.ts";
import type { SolverSettings } from "../../native/matrix.ts";
import { DIRECT, multigrid, type Options, prefixed } from "../emi/solvers.ts";

/** GMRES with P₀: by a V-cycle, by one for each field, by its factors, and by CG on each field. */
const FROM_BLOCKS = ["amg", "amg-split", "lu", "cg"] as const;
/** For comparison, from A itself: its factors, and GMRES with ILU(0), a V-cycle or nothing. */
const FROM_WHOLE = ["direct", "ilu", "amg-whole", "none"] as const;

export const SOLVERS = [...FROM_BLOCKS, ...FROM_WHOLE] as const;
export type SolverName = typeof SOLVERS[number];

export function usesBlocks(solver: SolverName): boolean {
  return FROM_BLOCKS.some((name) => name === solver);
}

/** Only a weak membrane ties a cell's mean potential to the rest, and these do not see its error. */
export function hidesError(solver: SolverName): boolean {
  return !usesBlocks(solver) && solver !== "direct";
}

export function solverChoice(
  solver: SolverName,
  { dimension, comm }: Pick<Mesh, "dimension" | "comm">,
  fields: number,
): Pick<SolverSettings, "method" | "preconditioner" | "defaults"> {
  const gmres = (preconditioner: string, options: Options = {}) => ({
    method: "gmres",
    preconditioner,
    defaults: { ksp_max_it: 1000, ...options },
  });
  const cycle = multigrid(dimension);
  const split = (own: Options) => {
    const each = Array.from(
      { length: fields },
      (_, field) => prefixed(`fieldsplit_${field}_`, { pc_type: "hypre", ...cycle, ...own }),
    );
    return gmres("fieldsplit", Object.assign({ pc_fieldsplit_type: "additive" }, ...each));
  };
  switch (solver) {
    case "amg":
    case "amg-whole":
      return gmres("boomeramg", cycle);
    case "amg-split":
      return split({ ksp_type: "preonly" });
    case "cg":
      // GMRES needs a preconditioner that is linear to well within its own tolerance.
      return split({ ksp_type: "cg", ksp_rtol: 1e-9 });
    case "lu":
      // PETSc's own factors are much quicker to apply, but cannot be shared among ranks.
      return gmres("lu", comm.size > 1 ? DIRECT.defaults : {});
    case "direct":
      return DIRECT;
    case "ilu":
      return gmres("bjacobi");
    case "none":
      return gmres("none");
  }
}
