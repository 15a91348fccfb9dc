/** Trilinear interpolation at points in or beside the voxels. */
import type { Vector } from "../../scenario/quantities.ts";
import { type Canvas, EMPTY } from "./body/canvas.ts";

/** The corners of a voxel, on one of the canvases that were searched, and their weights. */
export interface Location {
  layer: number;
  nodes: Vector[];
  weights: number[];
}

/**
 * The nearest point of a voxel with one of `tags`, or with any. A smooth surface is up to a voxel
 * from its staircase, so that is how far the point may lie. Collective.
 */
export function locate(canvases: Canvas[], point: Vector, tags?: number[]): Location | undefined {
  const { comm } = canvases[0].grid.crew;
  let best = { distance: Infinity, order: Infinity, layer: 0, voxel: [0, 0, 0], within: [0, 0, 0] };
  canvases.forEach((canvas, layer) => {
    const { grid, origin, side } = canvas, at = point.map((x, axis) => (x - origin[axis]) / side);
    const near = { min: point.map((x) => x - side), max: point.map((x) => x + side) };
    canvas.forEach((index, ...voxel) => {
      const tag = canvas.tags[index];
      if (tag === EMPTY || (tags && !tags.includes(tag))) return;
      const within = voxel.map((low, axis) => Math.min(1, Math.max(0, at[axis] - low)));
      const distance = side *
        Math.hypot(...voxel.map((low, axis) => low + within[axis] - at[axis]));
      if (distance > side || distance >= best.distance) return;
      best = { distance, order: layer * 2 ** 31 + grid.number(...voxel), layer, voxel, within };
    }, near);
  });
  const found = comm.best(best.distance === comm.min(best.distance) ? best.order : Infinity, best);
  if (!found) return undefined;
  const corners = Array.from({ length: 8 }, (_, bits) => ({
    node: found.voxel.map((low, axis) => low + (bits >> axis & 1)) as Vector,
    weight: found.within.reduce((product, x, axis) => product * (bits >> axis & 1 ? x : 1 - x), 1),
  })).filter(({ weight }) => weight > 0);
  return {
    layer: found.layer,
    nodes: corners.map(({ node }) => node),
    weights: corners.map(({ weight }) => weight),
  };
}
