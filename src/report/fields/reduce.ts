/** Shapes of a bounded size, by the vertex clustering of Rossignac and Borrel (1993). */
import { boundsOfPoints } from "../../mesh/mesh.ts";
import { release } from "../../native/memory.ts";
import type { Shape } from "../payload.ts";
import type { Simplices } from "./boundary.ts";

export interface Reduced {
  shape: Shape;
  /** The mesh's node at each point, ascending. A point has its node's own values. */
  nodes: Int32Array;
  /** How many there were, and the side in mm of the cubes in which they were merged, or 0. */
  before: number;
  cube: number;
}

/** A closed surface has two. */
const ELEMENTS_FOR_A_POINT = 2.5;
const GROWTH = 1.15;

/**
 * For each point, the one that stands for its cube: that farthest from the middle, which keeps the
 * outline. Undefined if more than `most` cubes have points.
 */
function leadersOf(points: Float64Array, cube: number, most: number): Int32Array | undefined {
  const { min, max } = boundsOfPoints(points), middle = min.map((low, k) => (low + max[k]) / 2);
  const [nx, ny] = min.map((low, k) => Math.floor((max[k] - low) / cube) + 1);
  const along = (p: number, k: number): number => Math.floor((points[3 * p + k] - min[k]) / cube);
  const off = (p: number, k: number): number => Math.abs(points[3 * p + k] - middle[k]);
  const reach = (p: number): number => off(p, 0) + off(p, 1) + off(p, 2);
  const numbers = new Map<number, number>(), best: number[] = [];
  const leaders = new Int32Array(points.length / 3);
  for (let p = 0; p < leaders.length; p++) {
    const key = along(p, 0) + nx * (along(p, 1) + ny * along(p, 2));
    let number = numbers.get(key);
    if (number === undefined) {
      if (best.length === most) return void release(leaders);
      numbers.set(key, number = best.push(p) - 1);
    } else if (reach(p) > reach(best[number])) best[number] = p;
    leaders[p] = number;
  }
  for (let p = 0; p < leaders.length; p++) leaders[p] = best[leaders[p]];
  return leaders;
}

/** The simplices that keep distinct corners under `pointOf`; undefined if more than `most` do. */
function survivors(simplices: Simplices, pointOf: (node: number) => number, most: number) {
  const { width } = simplices, kept = new Int32Array(width * (most + 1));
  let end = 0;
  simplices.eachPiece((corners) => {
    for (let at = 0; at < corners.length && end < kept.length; at += width) {
      for (let k = 0; k < width; k++) kept[end + k] = pointOf(corners[at + k]);
      const a = kept[end], b = kept[end + 1];
      if (a !== b && (width === 2 || (kept[end + 2] !== a && kept[end + 2] !== b))) end += width;
    }
  });
  return end < kept.length ? kept.subarray(0, end) : void release(kept);
}

/** The numbers below `count` that are corners, and each one's position among them. */
function cornersOf(simplices: Pick<Simplices, "eachPiece">, count: number) {
  const positions = new Int32Array(count);
  simplices.eachPiece((corners) => {
    for (let k = 0; k < corners.length; k++) positions[corners[k]] = 1;
  });
  const used = new Int32Array(positions.reduce((sum, flag) => sum + flag, 0));
  for (let k = 0, next = 0; k < count; k++) if (positions[k]) used[positions[k] = next++] = k;
  return { used, positions };
}

/** Triangles or segments among `count` nodes, as a shape of at most `most` points. */
export function reduce(
  simplices: Simplices,
  count: number,
  pointsAt: (nodes: Int32Array) => Float64Array,
  most: number,
): Reduced {
  const { used, positions } = cornersOf(simplices, count), points = pointsAt(used);
  const mostElements = Math.floor(ELEMENTS_FOR_A_POINT * most);
  const { min, max } = boundsOfPoints(points), extent = Math.max(...max.map((x, k) => x - min[k]));
  let cube = 0;
  let corners = used.length > most
    ? undefined
    : survivors(simplices, (node) => positions[node], mostElements);
  while (!corners) {
    cube = GROWTH * cube || extent / Math.sqrt(4 * most) || 1;
    const leaders = leadersOf(points, cube, most);
    corners = leaders && survivors(simplices, (node) => leaders[positions[node]], mostElements);
  }
  const left = cornersOf({ eachPiece: (visit) => visit(corners) }, used.length);
  const shape: Shape = {
    width: simplices.width as Shape["width"],
    points: new Float32Array(3 * left.used.length).map((_, k) =>
      points[3 * left.used[k / 3 | 0] + k % 3]
    ),
    corners: corners.map((point) => left.positions[point]),
  };
  const reduced = {
    shape,
    nodes: left.used.map((point) => used[point]),
    before: used.length,
    cube,
  };
  release(used, positions, points, corners, left.positions);
  return reduced;
}
