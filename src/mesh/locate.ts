/** Finds the elements in which points lie. */
import { lastAtMost } from "../native/route.ts";
import type { Vector } from "../scenario/quantities.ts";
import type { Mesh } from "./mesh.ts";
import { dot, Simplex } from "./simplex.ts";

/** A point as a weighted sum of nodes, which go by their numbers in the input. */
export interface Location {
  nodes: number[];
  weights: number[];
}

/**
 * By dimension, how far from an element a point may lie, as a share of the element's size. A point
 * on a curved surface is off the flat triangles that stand for it.
 */
const REACH = [0, 0.1, 0.1, 0.01];

/** The barycentric coordinates of a point of the element near `target`, and its distance. */
function nearest(mesh: Mesh, { gradients, edges }: Simplex, element: number, target: Vector) {
  const width = mesh.dimension + 1, origin = 3 * mesh.corners[element * width];
  const offset = Float64Array.from(target, (x, axis) => x - mesh.points[origin + axis]);
  const clipped = Array.from({ length: width }, (_, k) => {
    const weight = Number(k === 0) + dot(gradients, 3 * k, offset, 0);
    return weight > 1e-10 ? weight : 0;
  });
  const sum = clipped.reduce((a, b) => a + b), weights = clipped.map((weight) => weight / sum);
  for (let k = 0; k < 3 * mesh.dimension; k++) offset[k % 3] -= weights[1 + (k / 3 | 0)] * edges[k];
  return { weights, distance: Math.hypot(...offset) };
}

/** Calls `visit` for each element and each target that is within its reach along every axis. */
function forEachCandidate(
  { corners, dimension, points, tags }: Mesh,
  targets: Vector[],
  visit: (element: number, target: number, reach: number) => void,
): void {
  const byX = targets.map((_, t) => t).sort((a, b) => targets[a][0] - targets[b][0]);
  const xs = Float64Array.from(byX, (t) => targets[t][0]), width = dimension + 1;
  const low = new Float64Array(3), high = new Float64Array(3);
  for (let element = 0; element < tags.length; element++) {
    let size = 0;
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity, most = -Infinity;
      for (let k = element * width; k < (element + 1) * width; k++) {
        const x = points[3 * corners[k] + axis];
        if (x < least) least = x;
        if (x > most) most = x;
      }
      low[axis] = least;
      high[axis] = most;
      if (most - least > size) size = most - least;
    }
    const reach = REACH[dimension] * size;
    for (let k = lastAtMost(xs, high[0] + reach); k >= 0 && xs[k] >= low[0] - reach; k--) {
      const y = targets[byX[k]][1], z = targets[byX[k]][2];
      if (y < low[1] - reach || y > high[1] + reach) continue;
      if (z >= low[2] - reach && z <= high[2] + reach) visit(element, byX[k], reach);
    }
  }
}

/** Where each target lies, the same on every rank; undefined if it is outside. Collective. */
export function locate(mesh: Mesh, targets: Vector[]): (Location | undefined)[] {
  if (targets.length === 0) return [];
  const { comm, corners, elementIds, ids } = mesh, width = mesh.dimension + 1;
  const simplex = new Simplex(mesh);
  const best = targets.map(() => ({ distance: Infinity, id: Infinity, row: [] as number[] }));
  forEachCandidate(mesh, targets, (element, t, reach) => {
    const { weights, distance } = nearest(mesh, simplex.load(element), element, targets[t]);
    const id = elementIds[element], closer = best[t].distance - distance || best[t].id - id;
    if (!(distance <= reach && closer > 0)) return;
    const nodes = weights.map((_, k) => ids[corners[element * width + k]]);
    best[t] = { distance, id, row: [...nodes, ...weights] };
  });
  const distances = comm.reduce("min", Float64Array.from(best, ({ distance }) => distance));
  const winners = comm.reduce(
    "min",
    Float64Array.from(best, ({ distance, id }, t) => distance === distances[t] ? id : Infinity),
  );
  const rows = new Float64Array(2 * width * targets.length);
  best.forEach(({ id, row }, t) => id === winners[t] && rows.set(row, 2 * width * t));
  comm.reduce("max", rows);
  return targets.map((_, t) => {
    const row = [...rows.subarray(2 * width * t, 2 * width * (t + 1))];
    if (winners[t] === Infinity) return undefined;
    return { nodes: row.slice(0, width), weights: row.slice(width) };
  });
}
