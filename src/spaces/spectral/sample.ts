/** Values between the nodes, from the polynomial of the element that a point lies in. */
import { BlockMap } from "../../mesh/blocks/map.ts";
import { boundsOfPoints, extentOf, positionsWhere } from "../../mesh/mesh.ts";
import { dot } from "../../mesh/simplex.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Sample } from "../space.ts";
import { tensorProduct, valuesAt } from "./basis.ts";
import type { Level } from "./level.ts";

/** By dimension, how far from a block a point may lie, as a share of the block's size. */
const REACH = [0, 0.1, 0.1, 0.01];
const NEWTON_STEPS = 20, NEGLIGIBLE = 1e-10;

/** The place in the unit cube that a block takes nearest to `target`, and the distance left. */
function nearest(map: BlockMap, block: number, dimension: number, target: Vector) {
  const place = [0, 1, 2].map((axis): number => axis < dimension ? 0.5 : 0),
    miss = new Float64Array(3);
  for (let step = 0; step <= NEWTON_STEPS; step++) {
    const { position, tangents } = map.load(block, place[0], place[1], place[2]);
    for (let k = 0; k < 3; k++) miss[k] = target[k] - position[k];
    for (let axis = 0; axis < dimension; axis++) {
      const moved = place[axis] + dot(tangents.gradients, 3 + 3 * axis, miss, 0);
      place[axis] = Math.min(1, Math.max(0, moved));
    }
  }
  return { place: place.slice(0, dimension), distance: Math.hypot(...miss) };
}

/** Undefined for a position outside. Collective. */
export function sampleAt(level: Level, targets: Vector[]): (Sample | undefined)[] {
  if (targets.length === 0) return [];
  const { basis, blocks, halo: { comm, owned }, ids, nodes } = level, { dimension, size } = basis;
  const map = new BlockMap(blocks), width = 3 << dimension;
  const best = targets.map(() => ({ block: -1, place: [0], distance: Infinity }));
  for (let block = 0; block < blocks.ids.length; block++) {
    const bounds = boundsOfPoints(blocks.points.subarray(width * block, width * (block + 1)));
    const reach = REACH[dimension] * extentOf(bounds), { min, max } = bounds;
    targets.forEach((target, t) => {
      if (target.some((x, axis) => x < min[axis] - reach || x > max[axis] + reach)) return;
      const found = nearest(map, block, dimension, target);
      if (found.distance <= reach && found.distance < best[t].distance) {
        best[t] = { block, ...found };
      }
    });
  }
  const found = best.map(({ block, place, distance }) => {
    const weights = tensorProduct(place.map((x) => valuesAt(basis.nodes.points, x)));
    const terms = weights.map((weight, q) => [ids[nodes[block * size + q]], weight])
      .filter(([, weight]) => Math.abs(weight) > NEGLIGIBLE);
    return comm.best(distance, terms);
  });
  const wanted = new Set(found.flatMap((terms) => terms?.map(([id]) => id) ?? []));
  const pointOf = new Map(
    Array.from(positionsWhere(owned, (p) => wanted.has(ids[p])), (p) => [ids[p], p]),
  );
  return found.map((terms) => {
    const own = terms?.filter(([id]) => pointOf.has(id));
    return own && {
      points: Int32Array.from(own, ([id]) => pointOf.get(id)!),
      weights: Float64Array.from(own, ([, weight]) => weight),
    };
  });
}
