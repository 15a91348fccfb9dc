/** How much of each node of a block lies in a box or a sphere. */
import {
  boundsOfCube,
  forEachIndex,
  mapPoint,
  pointAt,
  tangentsAt,
  WIDTH,
} from "../../mesh/forest/cube.ts";
import { boundsOf, insideOf, type Shape } from "../../scenario/shapes.ts";
import { blockOf, interpolate } from "../forest/block.ts";

/** In mm. A shape that reaches no further into a cube only touches it. */
const GRAZING = 1e-9;

/** Tells whether a cube is outside the shape (0), inside (1), or perhaps cut (undefined). */
function judgeOf(shape: Shape): (corners: Float64Array) => number | undefined {
  const { min, max } = boundsOf(shape), inside = insideOf(shape);
  return (corners) => {
    if (corners.every((x, k) => k % WIDTH || inside(x, corners[k + 1], corners[k + 2]))) return 1;
    const own = boundsOfCube(corners);
    const apart = min.some((least, k) => {
      const margin = own.max[k] - own.min[k] > GRAZING ? GRAZING : -GRAZING;
      return own.max[k] < least + margin || own.min[k] > max[k] - margin;
    });
    const nearest = (k: number): number => {
      const centre = shape.sphere!.centre[k] ?? 0;
      return Math.min(own.max[k], Math.max(own.min[k], centre));
    };
    return apart || (shape.sphere && !inside(nearest(0), nearest(1), nearest(2))) ? 0 : undefined;
  };
}

/** About how much of a small cube is in a shape whose surface may cut it. */
function shareIn(shape: Shape, corners: Float64Array): number {
  const clamped = (share: number): number => Math.min(1, Math.max(0, share));
  if (shape.sphere) {
    const { centre, radius } = shape.sphere, dimension = Math.log2(corners.length / WIDTH);
    const place = new Array(dimension).fill(0.5), middle = pointAt(corners, place);
    const away = [0, 1, 2].map((k) => middle[k] - (centre[k] ?? 0)), distance = Math.hypot(...away);
    const across = tangentsAt(corners, place).map((edge) =>
      away.reduce((sum, x, k) => sum + x * edge[k], 0)
    );
    return distance < radius / 2
      ? 1
      : clamped(0.5 + (radius - distance) * distance / Math.hypot(...across)) || 0;
  }
  const { min, max } = boundsOf(shape), own = boundsOfCube(corners);
  return min.reduce((share, least, k) => {
    const overlap = Math.min(max[k], own.max[k]) - Math.max(least, own.min[k]),
      width = own.max[k] - own.min[k];
    return width > GRAZING ? share * clamped(overlap / width) : share;
  }, 1);
}

/**
 * For each node, the share of its shape function's integral that lies in the shape; undefined if
 * the block is outside. The block is halved up to `depth` times where the shape's surface cuts it.
 */
export function coverageOf(
  shape: Shape,
  corners: Float64Array,
  cells: number,
  depth: number,
): Float64Array | undefined {
  const dimension = Math.log2(corners.length / WIDTH), { indices } = blockOf(dimension, cells);
  const judge = judgeOf(shape), whole = judge(corners);
  if (whole === 0) return undefined;
  const shares = new Float64Array(indices.length), part = new Float64Array(corners.length);
  if (whole === 1) return shares.fill(1);
  const visit = (low: number[], side: number, left: number, known?: number): void => {
    forEachIndex(dimension, known ? 0 : 2, (at, corner) => {
      mapPoint(corners, low.map((x, k) => (x + side * at[k]) / cells), part, WIDTH * corner);
    });
    const verdict = known ?? judge(part), middle = low.map((x) => x + side / 2);
    if (verdict === 0) return;
    if (side > 1 || (!verdict && left > 0)) {
      return forEachIndex(dimension, 2, (at) => {
        visit(low.map((x, k) => x + side / 2 * at[k]), side / 2, left - 1, verdict);
      });
    }
    const size = side ** dimension * (verdict ?? shareIn(shape, part));
    interpolate(cells, middle, (node, weight) => shares[node] += weight * size);
  };
  visit(new Array(dimension).fill(0), cells, depth);
  return shares.map((share, node) =>
    share * 2 ** indices[node].filter((i) => i % cells === 0).length
  );
}
