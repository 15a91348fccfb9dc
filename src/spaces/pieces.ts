/** The connected pieces of a distributed matrix's graph. */
import type { Mesh } from "../mesh/mesh.ts";
import type { Halo } from "../native/halo.ts";
import type { Pattern } from "../native/matrix.ts";
import { formatPoint } from "../scenario/shapes.ts";

/** For each owned point and ghost, the point that stands for its piece within this rank. */
export function localPieces(
  { starts, columns }: Pattern,
  values: Float64Array,
  count: number,
): Int32Array {
  const parents = new Int32Array(count).map((_, point) => point);
  const rootOf = (point: number): number => {
    while (parents[point] !== point) point = parents[point] = parents[parents[point]];
    return point;
  };
  for (let row = 0; row < starts.length - 1; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (values[k] !== 0) parents[rootOf(columns[k])] = rootOf(row);
    }
  }
  return parents.map((_, point) => rootOf(point));
}

/**
 * Lowers each entry of `labels`, a vector of the halo, to the least in its piece. Points are joined
 * by the matrix's entries that are not zero. Collective.
 */
export function spreadLeast(
  halo: Halo,
  pattern: Pattern,
  values: Float64Array,
  labels: Float64Array,
): void {
  const pieces = localPieces(pattern, values, labels.length),
    least = new Float64Array(labels.length);
  for (let changed = 1; halo.comm.max(changed) > 0;) {
    halo.update(labels);
    least.fill(Infinity);
    labels.forEach((label, point) => least[pieces[point]] = Math.min(least[pieces[point]], label));
    changed = 0;
    for (let point = 0; point < halo.owned; point++) {
      if (least[pieces[point]] < labels[point]) {
        [labels[point], changed] = [least[pieces[point]], 1];
      }
    }
  }
}

/** The first node that no path joins to an anchor, and its place in words. Collective. */
export function firstIsland(
  { comm, ids, points }: Mesh,
  halo: Halo,
  pattern: Pattern,
  values: Float64Array,
  anchors: Int32Array,
): { node: number; place: string } | undefined {
  const labels = halo.vector().map((_, point) => ids[point]);
  for (const point of anchors) labels[point] = -1;
  spreadLeast(halo, pattern, values, labels);
  const point = labels.subarray(0, halo.owned).findIndex((label, at) => label === ids[at]);
  const own = point < 0
    ? undefined
    : { node: ids[point], place: formatPoint(points.subarray(3 * point, 3 * point + 3)) };
  return comm.best(own?.node ?? Infinity, own);
}
