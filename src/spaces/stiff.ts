/**
 * The few places where a mesh is too fine for an explicit step. Meshes from images have slivers
 * that are thousands of times stiffer than the rest, and should not set the cost of all of it.
 */
import { positionsWhere } from "../mesh/mesh.ts";
import { Halo } from "../native/halo.ts";
import { Matrix, type Pattern } from "../native/matrix.ts";
import { pickRows } from "../native/route.ts";
import type { StiffPart } from "./space.ts";

/** For each row, Gershgorin's bound on the eigenvalues of M⁻¹K, with M diagonal. */
export function rowBounds({ starts }: Pattern, stiffness: Float64Array, mass: Float64Array) {
  // In single precision, so that the order of the sums cannot change a choice made from them.
  const bounds = new Float32Array(mass.length);
  for (let row = 0; row < mass.length; row++) {
    let sum = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) sum += Math.abs(stiffness[k]);
    bounds[row] = sum / mass[row];
  }
  return bounds;
}

/** The owned points that are, or are next to, one whose bound is above `limit`. Collective. */
export function stiffPoints(halo: Halo, pattern: Pattern, bounds: Float32Array, limit: number) {
  const { starts, columns } = pattern, all = halo.vector();
  all.set(bounds);
  halo.update(all);
  return positionsWhere(halo.owned, (row) => {
    for (let k = starts[row]; k < starts[row + 1]; k++) if (all[columns[k]] > limit) return true;
    return false;
  });
}

/** The layout of vectors over `points`, and where each entry of the whole went, or -1. */
export function haloOver(whole: Halo, points: Int32Array): [Halo, Float64Array] {
  const places = whole.vector().fill(-1), ranks = whole.vector().fill(whole.comm.rank);
  points.forEach((point, place) => places[point] = place);
  whole.update(places);
  whole.update(ranks);
  const ghosts = positionsWhere(places.length, (at) => at >= whole.owned && places[at] >= 0);
  const sources = { ranks: ghosts.map((at) => ranks[at]), indices: ghosts.map((at) => places[at]) };
  ghosts.forEach((at, ghost) => places[at] = points.length + ghost);
  return [new Halo(whole.comm, points.length, sources), places];
}

/**
 * M + weight K_F over `points`. K_F has K's entries between two of them, and rows that sum to
 * zero. Each row of `pattern` begins with its diagonal. Collective.
 */
export function stiffPart(
  whole: Halo,
  { starts, columns }: Pattern,
  stiffness: Float64Array,
  lumped: Float64Array,
  points: Int32Array,
  weight: number,
  prefix?: string,
): StiffPart {
  const [layout, places] = haloOver(whole, points), mass = pickRows(lumped, points);
  const rowStarts = new Int32Array(points.length + 1),
    entries: number[] = [],
    values: number[] = [];
  points.forEach((point, row) => {
    entries.push(row);
    values.push(mass[row]);
    for (let k = starts[point] + 1; k < starts[point + 1]; k++) {
      if (places[columns[k]] < 0) continue;
      entries.push(places[columns[k]]);
      values.push(weight * stiffness[k]);
      values[rowStarts[row]] -= weight * stiffness[k];
    }
    rowStarts[row + 1] = entries.length;
  });
  using halo = layout;
  const pattern = { starts: rowStarts, columns: Int32Array.from(entries) };
  using matrix = new Matrix(halo, pattern, Float64Array.from(values));
  const settings = { method: "cg", preconditioner: "block-icc", relative: 1e-9, absolute: 1e-10 };
  const solver = matrix.solver({ ...settings, prefix }), right = new Float64Array(points.length);
  return {
    points,
    method: solver.method,
    smooth(x) {
      for (let i = 0; i < x.length; i++) right[i] = mass[i] * x[i];
      return solver.solve(right, x.fill(0));
    },
    [Symbol.dispose]: () => solver[Symbol.dispose](),
  };
}
