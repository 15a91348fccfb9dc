/** Values at points of curved elements, and the shares of nodes in a shape. */
import { boundsOfPoints, extentOf, type Mesh } from "../../mesh/mesh.ts";
import { dot, Simplex } from "../../mesh/simplex.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { boundsOf, insideOf, type Shape } from "../../scenario/shapes.ts";
import { simplexRule } from "../lagrange/quadrature.ts";
import type { Sample } from "../space.ts";
import type { Geometry } from "./geometry.ts";
import type { Layout } from "./layout.ts";
import type { Reference } from "./reference.ts";

/** How far from an element a point may lie, as a share of its size. */
const REACH = 0.1;

/** The place in an element that is nearest to `target`, by Gauss and Newton's method. */
function nearest(geometry: Geometry, element: number, target: Vector) {
  const { edges, map, position } = geometry, offset = new Float64Array(3);
  let place = [1 / 3, map.corners > 2 ? 1 / 3 : 0];
  for (let pass = 0;; pass++) {
    const { area } = geometry.load(element, map.tabulate([place]), 0);
    offset.set(target.map((x, axis) => x - position[axis]));
    const a = dot(offset, 0, edges, 0), b = dot(offset, 0, edges, 3), rs = dot(edges, 0, edges, 3);
    const moves = [dot(edges, 3, edges, 3) * a - rs * b, dot(edges, 0, edges, 0) * b - rs * a];
    const next = map.clamped(place.map((x, k) => x + moves[k] / area ** 2));
    if (pass === 30 || next.every((x, k) => Math.abs(x - place[k]) < 1e-13)) {
      return { place, distance: Math.hypot(...offset) };
    }
    place = next;
  }
}

/** Each element's own polynomial is evaluated. Undefined for a position outside. Collective. */
export function samplesOn(
  geometry: Geometry,
  reference: Reference,
  { halo, nodes }: Layout,
  positions: Vector[],
): (Sample | undefined)[] {
  const { map, places, polygons: { comm, ids } } = geometry, { size } = reference;
  const best = positions.map(() => ({ distance: Infinity, element: -1, place: [0, 0] }));
  for (let element = 0; element < ids.length && positions.length; element++) {
    const bounds = boundsOfPoints(
      places.subarray(3 * map.size * element, 3 * map.size * (element + 1)),
    );
    const reach = REACH * extentOf(bounds);
    positions.forEach((target, t) => {
      if (target.some((x, axis) => x < bounds.min[axis] - reach || x > bounds.max[axis] + reach)) {
        return;
      }
      const { distance, place } = nearest(geometry, element, target);
      if (distance <= reach && distance < best[t].distance) best[t] = { distance, element, place };
    });
  }
  const weights = halo.vector();
  return best.map(({ distance, element, place }) => {
    const winner = comm.best(distance, comm.rank);
    if (winner === undefined) return undefined;
    weights.fill(0);
    if (winner === comm.rank) {
      reference.tabulate([place])[0].forEach((value, k) =>
        weights[nodes[element * size + k]] += value
      );
    }
    const points: number[] = [];
    halo.collect(weights);
    for (let point = 0; point < halo.owned; point++) {
      if (Math.abs(weights[point]) > 1e-12) points.push(point);
    }
    return {
      points: Int32Array.from(points),
      weights: Float64Array.from(points, (point) => weights[point]),
    };
  });
}

/**
 * For each owned node, the share of the drawn elements around it that lies in a shape. Nodes are
 * far apart and unequal, so taking or leaving each whole would move a stimulus's edge.
 */
export function sharesOn(mesh: Mesh, shape: Shape): Float64Array {
  const { corners, dimension, ids, owned, points, tags } = mesh, width = dimension + 1;
  const inside = insideOf(shape), { min, max } = boundsOf(shape), rule = simplexRule(dimension, 15);
  const simplex = new Simplex(mesh), [part, whole] = [0, 0].map(() => new Float64Array(ids.length));
  for (let element = 0; element < tags.length; element++) {
    const own = corners.subarray(width * element, width * (element + 1)),
      { measure } = simplex.load(element);
    for (const node of own) whole[node] += measure / width;
    const apart = [0, 1, 2].some((axis) =>
      own.every((node) => points[3 * node + axis] < min[axis] - 1e-9) ||
      own.every((node) => points[3 * node + axis] > max[axis] + 1e-9)
    );
    if (apart) continue;
    rule.points.forEach((shares, q) => {
      const [x, y, z] = [0, 1, 2].map((axis) =>
        shares.reduce((sum, share, k) => sum + share * points[3 * own[k] + axis], 0)
      );
      if (inside(x, y, z)) {
        own.forEach((node, k) => part[node] += measure * rule.weights[q] * shares[k]);
      }
    });
  }
  return part.subarray(0, owned).map((own, node) => own / whole[node]);
}
