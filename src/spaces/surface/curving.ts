/** Curves flat elements into spherigons, after Volino and Magnenat-Thalmann (1998). */
import { dot } from "../../mesh/simplex.ts";
import { evenOffsets, lastAtMost, pickRows, Route } from "../../native/route.ts";
import { faceNormals, type Polygons } from "./polygons.ts";

/** Moves the flat `point`, in which an element's corners have the `weights`, onto the surface. */
export type Curving = (element: number, weights: number[], point: Float64Array) => void;

/** Where a face leans further than this from the mean, the surface has a crease or a junction. */
const SMOOTH = Math.SQRT1_2;

/** For each of `faces`, which are around the `nodes`, the mean of all around its node; or zero. */
function meansAround(nodes: Int32Array, elements: Int32Array, faces: Float64Array): Float64Array {
  const means = new Float64Array(faces.length), mean = new Float64Array(3);
  for (const around of Map.groupBy(nodes.keys(), (k) => nodes[k]).values()) {
    const [first] = around.sort((a, b) => elements[a] - elements[b]);
    mean.fill(0);
    for (const k of around) {
      const side = Math.sign(dot(faces, 3 * k, faces, 3 * first));
      for (let axis = 0; axis < 3; axis++) mean[axis] += side * faces[3 * k + axis];
    }
    const length = Math.hypot(...mean),
      leans = around.map((k) => dot(faces, 3 * k, mean, 0) / length);
    if (leans.some((cosine) => Math.abs(cosine) <= SMOOTH + 1e-9)) continue;
    around.forEach((k, n) => means.set(mean.map((x) => Math.sign(leans[n]) * x / length), 3 * k));
  }
  return means;
}

/**
 * For each corner of each element, the mean normal of the faces that meet there, on the element's
 * own side. It is zero at a crease. Collective.
 */
export function meanNormals(polygons: Polygons): Float64Array {
  const { comm, corners, ids, total, width } = polygons,
    offsets = evenOffsets(total.nodes, comm.size);
  const faces = comm.agree(() => faceNormals(polygons)),
    elements = corners.map((_, k) => k / width);
  const route = new Route(comm, corners.map((node) => lastAtMost(offsets, node)));
  const arrived = route.send(pickRows(faces, elements, 3), 3);
  return route.reply(
    meansAround(route.send(corners), route.send(pickRows(ids, elements)), arrived),
    3,
  );
}

/** The normals of a sphere around the origin. */
export function radialNormals({ points }: Polygons): Float64Array {
  return points.map((x, k) => x / Math.sqrt(dot(points, k - k % 3, points, k - k % 3)) || 0);
}

/**
 * Each corner offers the point on a circle through it that has its normal there, and the
 * interpolated normal above the flat point. On an edge only its own two corners count, so
 * neighbours meet.
 */
export function spherigons({ points, width }: Polygons, normals: Float64Array): Curving {
  const normal = new Float64Array(3), offset = new Float64Array(3);
  return (element, weights, point) => {
    const first = 3 * width * element;
    normal.fill(0);
    for (let k = 0; k < 3 * width; k++) normal[k % 3] += weights[k / 3 | 0] * normals[first + k];
    const length = Math.sqrt(dot(normal, 0, normal, 0));
    if (length < 1e-12) return;
    for (let axis = 0; axis < 3; axis++) normal[axis] /= length;
    let rise = 0, sum = 0;
    for (let corner = 0, at = first; corner < width; corner++, at += 3) {
      const blend = weights[corner] ** 2, cosine = dot(normal, 0, normals, at);
      sum += blend;
      if (cosine === 0) continue;
      for (let axis = 0; axis < 3; axis++) offset[axis] = points[at + axis] - point[axis];
      const level = dot(offset, 0, normal, 0);
      rise += blend * (level + (dot(offset, 0, normals, at) - level * cosine) / (1 + cosine));
    }
    for (let axis = 0; axis < 3; axis++) point[axis] += rise / sum * normal[axis];
  };
}
