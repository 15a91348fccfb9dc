/** The potential of a volume conductor, K φ = I, by conjugate gradients and BoomerAMG. */
import { InputError } from "../input/error.ts";
import { type Mesh, positionsWhere } from "../mesh/mesh.ts";
import type { Halo } from "../native/halo.ts";
import { Matrix, type Pattern } from "../native/matrix.ts";
import { differences } from "./differences.ts";
import { firstIsland } from "./pieces.ts";
import type { Potential, PotentialSettings } from "./space.ts";

/** In mV for each unknown. It only keeps a potential of zero from being solved for ever. */
export const ABSOLUTE = 1e-8;

/**
 * BoomerAMG's settings for a volume conductor, with `prefix` before each name. One sweep down and
 * its reverse up keep the cycle symmetric, at half the cost of symmetric sweeps both ways.
 */
export function multigridOptions(prefix = ""): Record<string, string | number> {
  const settings = {
    coarsen_type: "HMIS",
    interp_type: "ext+i",
    P_max: 4,
    agg_nl: 1,
    agg_num_paths: 2,
    strong_threshold: 0.5,
    no_CF: "true",
    relax_type_down: "l1-Gauss-Seidel",
    relax_type_up: "backward-l1-Gauss-Seidel",
  };
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [`${prefix}pc_hypre_boomeramg_${name}`, value]),
  );
}

/** Throws unless current can flow from every point to an anchor. */
export function refuseIslands(
  mesh: Mesh,
  halo: Halo,
  pattern: Pattern,
  values: Float64Array,
  anchors: Int32Array,
  grounded: boolean,
): void {
  const island = firstIsland(mesh, halo, pattern, values, anchors);
  if (!island) return;
  throw new InputError(
    `has a piece that is disconnected from ${
      grounded ? "every ground" : "the rest"
    }, so its potential has no meaning: ` +
      `the one with node ${island.node}, at ${island.place}.\n` +
      "  Join the pieces with bath, leave one out, or ground each.",
    { key: ["mesh"] },
  );
}

/** Takes the held points out of the matrix, all but their diagonal, which keeps it symmetric. */
function eliminate(
  halo: Halo,
  { starts, columns }: Pattern,
  values: Float64Array,
  held: Int32Array,
): void {
  const isHeld = halo.vector();
  for (const point of held) isHeld[point] = 1;
  halo.update(isHeld);
  for (let row = 0; row < halo.owned; row++) {
    for (let k = starts[row] + 1; k < starts[row + 1]; k++) {
      if (isHeld[row] || isHeld[columns[k]]) values[k] = 0;
    }
  }
}

/** The same matrix without entries that are rounding. On a grid, that halves the solver's work. */
export function compact({ starts, columns }: Pattern, values: Float64Array): Pattern {
  for (let row = 0, from = 0, to = 0; row < starts.length - 1; starts[++row] = to) {
    const least = 1e-11 * values[from];
    for (const first = from, end = starts[row + 1]; from < end; from++) {
      if (from === first || Math.abs(values[from]) > least) {
        [columns[to], values[to++]] = [columns[from], values[from]];
      }
    }
  }
  return { starts, columns };
}

/** The held points; or if the body floats, its first node. And whether it is grounded. Collective. */
export function anchorsOf({ comm, ids, owned }: Mesh, held: Int32Array): [Int32Array, boolean] {
  if (comm.sum(held.length) > 0) return [held, true];
  const least = comm.min(ids.subarray(0, owned).reduce((a, b) => Math.min(a, b), Infinity));
  return [positionsWhere(owned, (point) => ids[point] === least), false];
}

/**
 * `values` is K, whose rows begin with their diagonal; it and `pattern` are used up. With nothing
 * held, the first node is tied to zero through a resistor. No current flows through that while
 * the currents balance, and the matrix is definite for any solver. Collective.
 */
export function potentialOf(
  mesh: Mesh,
  halo: Halo,
  pattern: Pattern,
  values: Float64Array,
  { held, tolerance }: PotentialSettings,
  threads: number,
): Potential {
  const { comm, owned } = mesh, [anchors, grounded] = anchorsOf(mesh, held);
  refuseIslands(mesh, halo, pattern, values, anchors, grounded);
  const flux = grounded ? differences(pattern, values, () => -1, threads) : undefined;
  if (grounded) eliminate(halo, pattern, values, held);
  else for (const point of anchors) values[pattern.starts[point]] *= 2;

  using matrix = new Matrix(halo, compact(pattern, values), values);
  // The residual is a current, and a smooth error in the potential drives little of it.
  const diagonal = Float64Array.from(pattern.starts.subarray(0, owned), (k) => values[k] ** 2);
  const absolute = ABSOLUTE / 100 * Math.sqrt(comm.sum(diagonal.reduce((a, b) => a + b, 0)));
  const solver = matrix.solver({
    method: "cg",
    preconditioner: "boomeramg",
    relative: tolerance,
    absolute,
    // The preconditioned residual would cost two more cycles a solve.
    defaults: { ...multigridOptions(), ksp_norm_type: "unpreconditioned" },
  });
  const lift = halo.vector();
  return {
    method: solver.method,
    solve(currents, voltages, potential) {
      if (flux) {
        for (let k = 0; k < held.length; k++) lift[held[k]] = voltages[k];
        flux(currents, 1, currents, 1, halo.update(lift));
        for (let k = 0; k < held.length; k++) currents[held[k]] = potential[held[k]] = 0;
      }
      const iterations = solver.solve(currents, potential);
      for (let k = 0; k < held.length; k++) potential[held[k]] = voltages[k];
      return iterations;
    },
    [Symbol.dispose]: () => solver[Symbol.dispose](),
  };
}
