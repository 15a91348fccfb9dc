/** Probes of the membrane voltage, which exists only on a surface. */
import { brief, InputError } from "../../input/error.ts";
import { distance, inner, minus } from "../../mesh/vectors.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import { type Facets, INNER } from "../../spaces/lagrange/facets.ts";
import type { Sample } from "../../spaces/space.ts";

/** In barycentric coordinates: the points of a facet's edges and inside that are nearest `target`. */
function candidates(corners: Vector[], target: Vector): number[][] {
  const onEdges = corners.map((start, a) => {
    const b = (a + 1) % corners.length, edge = minus(corners[b], start);
    const share = Math.min(1, Math.max(0, inner(minus(target, start), edge) / inner(edge, edge)));
    return corners.map((_, k) => k === a ? 1 - share : k === b ? share : 0);
  });
  if (corners.length === 2) return onEdges;
  const [u, v, w] = [corners[1], corners[2], target].map((end) => minus(end, corners[0]));
  const determinant = inner(u, u) * inner(v, v) - inner(u, v) ** 2;
  const s = (inner(w, u) * inner(v, v) - inner(w, v) * inner(u, v)) / determinant;
  const t = (inner(w, v) * inner(u, u) - inner(w, u) * inner(u, v)) / determinant;
  return Math.min(s, t, 1 - s - t) > 0 ? [[1 - s - t, s, t]] : onEdges;
}

interface Nearest {
  gap: number;
  /** The facet's longest edge. */
  size: number;
  position: Vector;
  sample: Sample;
}

function nearestTo(target: Vector, membranes: Facets[]): Nearest | undefined {
  let best: Nearest | undefined;
  for (const facets of membranes) {
    const { element, points } = facets;
    for (let facet = 0; facet < facets.count; facet++) {
      const corners = facets.corners(facet);
      const size = Math.max(...corners.map((corner, k) => distance(corner, corners.at(k - 1)!)));
      if (best && distance(corners[0], target) - size > best.gap) continue;
      for (const at of candidates(corners, target)) {
        const position = facets.position(facet, at), gap = distance(position, target);
        if (best && gap >= best.gap) continue;
        const own = points[INNER].slice(facet * element.size, (facet + 1) * element.size);
        const sample = { points: own, weights: Float64Array.from(element.shapes(at)) };
        best = { gap, size, position, sample };
      }
    }
  }
  return best;
}

/** For a probe at `target`, whose nearest membrane is `gap` away at `position`. */
export function offMembrane(target: Vector, gap: number, position: ArrayLike<number>): InputError {
  return new InputError(
    `has a point that is on no membrane: ${formatPoint(target)}.\n` +
      `  The nearest membrane is ${brief(gap)} mm away, at ${formatPoint(position)}.`,
    { key: ["probes"] },
  );
}

/**
 * Reads the nearest point of any membrane, which must be within a facet's length, since flat facets
 * only approach a curved cell. Collective.
 */
export function sampleMembranes(membranes: Facets[], target: Vector): Sample {
  const { comm, ids, owned } = membranes[0].mesh, own = nearestTo(target, membranes);
  const { gap, size, position, nodes, weights } = comm.best(
    own?.gap ?? Infinity,
    own && {
      ...own,
      nodes: Array.from(own.sample.points, (point) => ids[point]),
      weights: [...own.sample.weights],
    },
  )!;
  if (gap > size) throw offMembrane(target, gap, position);
  const points = Int32Array.from(nodes, (node) => ids.subarray(0, owned).indexOf(node));
  return {
    points: points.filter((point) => point >= 0),
    weights: Float64Array.from(weights.filter((_, k) => points[k] >= 0)),
  };
}
