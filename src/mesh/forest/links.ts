/** How two patches that share a face, an edge or a corner lie to one another. */
import { DIRECTIONS } from "./cube.ts";

/**
 * On what they share, the neighbour's coordinate k is `shifts[k] + signs[k] · x[axes[k]]`, where x
 * is ours. A sign of 0 marks an axis that leads away from it.
 */
export interface Link {
  patch: number;
  axes: number[];
  signs: number[];
  shifts: number[];
}

/** `theirs` has, for each of our corners, the neighbour's that it is. */
function linkThrough(steps: number[], theirs: number[], patch: number): Link | undefined {
  const base = steps.reduce((corner, step, axis) => step > 0 ? corner | 1 << axis : corner, 0);
  const shifts = steps.map((_, k) => theirs[base] >> k & 1);
  const axes = steps.map(() => 0), signs = steps.map(() => 0);
  for (let axis = 0; axis < steps.length; axis++) {
    if (steps[axis] !== 0) continue;
    const k = Math.log2(theirs[base] ^ theirs[base | 1 << axis]);
    if (!Number.isInteger(k)) return undefined;
    [axes[k], signs[k]] = [axis, 1 - 2 * shifts[k]];
  }
  return { patch, axes, signs, shifts };
}

const LARGEST_FIRST = DIRECTIONS.map((all) =>
  [...all.keys()].filter((k) => all[k].within.length > 0)
    .sort((a, b) => all[a].within.length - all[b].within.length)
);

/**
 * By direction, the patches that share that part of a patch and no larger part around it. Each of
 * `neighbours` is a patch's number and then its vertices.
 */
export function linksOf(vertices: number[], neighbours: number[][]): Link[][] {
  const dimension = Math.log2(vertices.length), directions = DIRECTIONS[dimension];
  const links: Link[][] = directions.map(() => []);
  for (const [patch, ...others] of neighbours) {
    const theirs = vertices.map((vertex) => others.indexOf(vertex)), taken: number[] = [];
    const shared = theirs.reduce((bits, k, corner) => k < 0 ? bits : bits | 1 << corner, 0);
    for (const direction of LARGEST_FIRST[dimension]) {
      const { corners, steps } = directions[direction];
      if (corners & ~shared || taken.some((larger) => !(corners & ~larger))) continue;
      const link = linkThrough(steps, theirs, patch);
      if (!link) continue;
      links[direction].push(link);
      taken.push(corners);
    }
  }
  return links;
}
