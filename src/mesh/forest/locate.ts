/** Finds the patches in which points lie. */
import type { Vector } from "../../scenario/quantities.ts";
import { extentOf } from "../mesh.ts";
import { boundsOfCube, pointAt, tangentsAt } from "./cube.ts";
import type { Tessellation } from "./tessellation.ts";

/** By dimension, how far from a patch a point may lie, as a share of its size. Surfaces curve. */
const REACH = [0, 0.02, 0.05, 0.002];

const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The place in a patch that is nearest to `target`, by descent along one axis after another. */
function nearest(corners: Float64Array, dimension: number, target: Vector) {
  const place: number[] = new Array(dimension).fill(0.5);
  const offset = (): number[] => pointAt(corners, place).slice(0, 3).map((x, k) => target[k] - x);
  for (let round = 0, moved = 1; moved > 1e-13 && round < 2000; round++) {
    moved = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const tangent = tangentsAt(corners, place)[axis], before = place[axis];
      place[axis] = Math.min(
        1,
        Math.max(0, before + dot(offset(), tangent) / dot(tangent, tangent)),
      );
      moved += Math.abs(place[axis] - before);
    }
  }
  return { place, distance: Math.hypot(...offset()) };
}

/** For each target, a patch's number and the place in it; undefined if it is outside. Collective. */
export function locatePoints(
  { comm, dimension, own }: Tessellation,
  targets: Vector[],
): (number[] | undefined)[] {
  if (targets.length === 0) return [];
  const boxes = own.map(({ points }) => boundsOfCube(points));
  return targets.map((target) => {
    let least = Infinity, best: number[] | undefined;
    own.forEach(({ id, points }, k) => {
      const { min, max } = boxes[k], reach = REACH[dimension] * extentOf(boxes[k]);
      if (target.some((x, axis) => x < min[axis] - reach || x > max[axis] + reach)) return;
      const { place, distance } = nearest(points, dimension, target);
      // Rounded, so that of the patches that share a point the first is taken on any rank count.
      const score = Math.round(1e7 * distance);
      if (distance <= reach && score < least) [least, best] = [score, [id, ...place]];
    });
    return comm.best(least, best);
  });
}
