/**
 * How much of each node's volume lies in a shape. An element's nodes are far apart and unequal, so
 * taking or leaving each whole would move a stimulus's edge by more than the method errs otherwise.
 */
import { BlockMap } from "../../mesh/blocks/map.ts";
import { boundsOfPoints } from "../../mesh/mesh.ts";
import { boundsOf, insideOf, type Shape } from "../../scenario/shapes.ts";
import type { Level } from "./level.ts";

/** A lattice in the unit cube, no two of whose points share a coordinate. */
const SAMPLES = 64, STRIDES = [1, 19, 27];

/** For each node of a block, its share in `shape`. The quadrature weights divide the block up. */
export function coverageOf(
  { basis, blocks }: Level,
  shape: Shape,
): (block: number, node: number) => number {
  const { dimension, nodes: { weights } } = basis,
    side = weights.length,
    map = new BlockMap(blocks);
  const inside = insideOf(shape), { min, max } = boundsOf(shape), width = 3 << dimension;
  const lows = weights.map((_, k) => weights.slice(0, k).reduce((a, b) => a + b, 0));
  // Shapes are convex, so a block is inside if its corners are.
  const wholes = Array.from(blocks.ids, (_, block) => {
    const corners = blocks.points.subarray(width * block, width * (block + 1)),
      own = boundsOfPoints(corners);
    if (
      min.some((least, axis) => least > own.max[axis] + 1e-9 || max[axis] < own.min[axis] - 1e-9)
    ) return 0;
    return corners.every((x, k) => k % 3 > 0 || inside(x, corners[k + 1], corners[k + 2]))
      ? 1
      : undefined;
  });
  const place = [0, 0, 0], { position } = map;
  return (block, node) => {
    if (wholes[block] !== undefined) return wholes[block];
    let count = 0;
    for (let k = 0; k < SAMPLES; k++) {
      for (let axis = 0, rest = node; axis < dimension; axis++, rest = rest / side | 0) {
        place[axis] = lows[rest % side] +
          weights[rest % side] * (k * STRIDES[axis] % SAMPLES + 0.5) / SAMPLES;
      }
      map.place(block, place[0], place[1], place[2]);
      count += Number(inside(position[0], position[1], position[2]));
    }
    return count / SAMPLES;
  };
}
