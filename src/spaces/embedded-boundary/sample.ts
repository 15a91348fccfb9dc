/** Values between the centres of cells, and up to the wall. */
import { inner, minus, unit } from "../../mesh/vectors.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Sample } from "../space.ts";
import { CORNERS, WHOLE } from "./cut.ts";
import { valueAt } from "./fit.ts";
import { BATH, TISSUE } from "./grid.ts";
import type { CutMesh } from "./open.ts";

/** In cells: how far outside its cell a position may lie, and how far beyond the wall in it. */
const BESIDE = 0.01, BEYOND = 0.25;

/** Pairs of a key and a weight. */
type Terms = [number, number][];

/** Trilinear from a whole cell, and from a cut one triquadratic, as the fluxes are. */
function termsAt(mesh: CutMesh, node: number, at: Vector): Terms {
  const { cuts, sites: { keys } } = mesh;
  return valueAt(mesh, keys[node], at, cuts.has(node) ? 3 : 2).map((
    [other, weight],
  ) => [keys[other], weight]);
}

/** This rank's best piece for a position, and a score that prefers tissue, and then a low key. */
function bestFor(mesh: CutMesh, position: Vector): [score: number, terms?: Terms] {
  const { cells: { grid }, cuts, owned, sites } = mesh, place = grid.inCells(position);
  let best: ReturnType<typeof bestFor> = [Infinity];
  for (const side of [TISSUE, BATH]) {
    for (const corner of CORNERS) {
      const indices = place.map((x, axis) => Math.floor(x + 2 * BESIDE * corner[axis]));
      if (indices.some((index, axis) => index < 0 || index >= grid.cells[axis])) continue;
      if (place.slice(grid.dimension).some((x) => Math.abs(x - 0.5) > BESIDE)) continue;
      const key = grid.keyAt(indices) + side * grid.size, node = sites.find(key);
      if (node < 0 || node >= owned || key >= best[0]) continue;
      const at = place.map((x, axis) => x - indices[axis] - 0.5) as Vector;
      const { normal, wall } = cuts.get(node) ?? WHOLE;
      if (inner(minus(at, wall), unit(normal)) <= BEYOND) best = [key, termsAt(mesh, node, at)];
    }
  }
  return best;
}

/** Undefined for a position outside. One on a wall counts as in the tissue. Collective. */
export function samplesWithin(mesh: CutMesh, positions: Vector[]): (Sample | undefined)[] {
  const { comm, owned, sites } = mesh;
  return positions.map((position) => {
    const terms = comm.best(...bestFor(mesh, position) as [number, Terms | undefined]);
    const own = terms?.map(([key, weight]) => [sites.find(key), weight])
      .filter(([node]) => node >= 0 && node < owned);
    return own && {
      points: Int32Array.from(own, ([node]) => node),
      weights: Float64Array.from(own, ([, weight]) => weight),
    };
  });
}
