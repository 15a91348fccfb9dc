/** Both unknowns of a bidomain in one symmetric system, preconditioned block by block. */
import type { Mesh } from "../mesh/mesh.ts";
import type { Halo } from "../native/halo.ts";
import { type Layout, Matrix, type Pattern } from "../native/matrix.ts";
import { differences } from "./differences.ts";
import { ABSOLUTE, anchorsOf, compact, multigridOptions } from "./potential.ts";
import type { CoupledSystem, PotentialSettings } from "./space.ts";

/** On one pattern, whose rows begin with their diagonal: Kᵢ, K, and the diagonal of D. */
export interface CoupledMatrices {
  pattern: Pattern;
  inside: Float64Array;
  whole: Float64Array;
  diagonal: Float64Array;
  /** The entries of D, if it is not diagonal; `diagonal` then has the sums of its rows. */
  mass?: Float64Array;
}

/** Each rank factors its own block, without fill. Short restarts stall on the potential. */
const GMRES = { method: "gmres", preconditioner: "bjacobi", defaults: { ksp_gmres_restart: 100 } };

/** Point p has the rows 2p for u and 2p + 1 for φ. A held φ keeps only its diagonal. */
function interleave(
  { pattern, inside, whole, diagonal, mass }: CoupledMatrices,
  isHeld: Float64Array,
) {
  const points = diagonal.length, starts = new Int32Array(2 * points + 1);
  const columns = new Int32Array(4 * pattern.columns.length),
    values = new Float64Array(columns.length);
  for (let row = 0, at = 0; row < 2 * points; starts[++row] = at) {
    const point = row >> 1, own = row & 1, first = pattern.starts[point];
    for (let k = first; k < pattern.starts[point + 1]; k++) {
      for (const field of [own, 1 - own]) {
        const column = pattern.columns[k],
          cut = (own && isHeld[point]) || (field && isHeld[column]);
        columns[at] = 2 * column + field;
        values[at] = cut && columns[at] !== row ? 0 : (own && field ? whole : inside)[k];
        if (mass && !own && !field) values[at] += mass[k];
        at++;
      }
    }
    if (!own && !(mass && diagonal[point])) values[starts[row]] += diagonal[point] || 1;
  }
  return { pattern: { starts, columns }, values };
}

/** Collective. */
export function coupledOf(
  mesh: Mesh,
  halo: Halo,
  matrices: CoupledMatrices,
  { held, tolerance, preconditioner }: PotentialSettings,
  threads: number,
): CoupledSystem {
  const { comm, owned } = halo, [anchors, grounded] = anchorsOf(mesh, held);
  const [inside, whole] = [matrices.inside, matrices.whole]
    .map((values) => differences(matrices.pattern, values, () => -1, threads));
  const isHeld = halo.vector(), lift = halo.vector(), flux = halo.vector();
  for (const point of held) isHeld[point] = 1;
  const { pattern, values } = interleave(matrices, halo.update(isHeld));
  if (!grounded) { for (const point of anchors) values[pattern.starts[2 * point + 1]] *= 2; }

  const numbers = halo.numbering(), numbering = new Float64Array(2 * numbers.length);
  const layout: Layout = {
    comm,
    owned: 2 * owned,
    numbering: () => numbering.map((_, row) => 2 * numbers[row >> 1] + row % 2),
  };
  using matrix = new Matrix(layout, compact(pattern, values), values);
  const bounds = {
    relative: tolerance,
    absolute: ABSOLUTE * Math.sqrt(comm.sum(owned)),
    prefix: "coupled_",
  };
  const solver = matrix.solver(
    preconditioner === "ilu" ? { ...bounds, ...GMRES } : {
      ...bounds,
      method: "cg",
      preconditioner: "fieldsplit",
      fields: new Int32Array(2 * owned).map((_, row) => row % 2),
      defaults: {
        pc_fieldsplit_type: "additive",
        fieldsplit_0_ksp_type: "preonly",
        fieldsplit_0_pc_type: matrices.mass ? "bjacobi" : "jacobi",
        fieldsplit_1_ksp_type: "preonly",
        fieldsplit_1_pc_type: "hypre",
        ...multigridOptions("fieldsplit_1_"),
      },
    },
  );
  const right = new Float64Array(2 * owned), both = new Float64Array(2 * owned);
  return {
    method: solver.method,
    solve(x, currents, voltages, [u, potential], load) {
      for (let k = 0; k < held.length; k++) lift[held[k]] = voltages[k];
      inside(flux, 0, x, 1, x);
      whole(currents, 1, currents, 1, halo.update(lift));
      for (let p = 0; p < owned; p++) right[2 * p + 1] = isHeld[p] ? 0 : flux[p] + currents[p];
      inside(flux, 1, flux, 1, lift);
      for (let p = 0; p < owned; p++) {
        right[2 * p] = load ? flux[p] + load[p] : flux[p];
        both[2 * p] = u[p];
        both[2 * p + 1] = isHeld[p] ? 0 : potential[p];
      }
      const iterations = solver.solve(right, both);
      for (let p = 0; p < owned; p++) {
        u[p] = both[2 * p];
        potential[p] = both[2 * p + 1] + lift[p];
      }
      return iterations;
    },
    [Symbol.dispose]: () => solver[Symbol.dispose](),
  };
}
