/** Leaves, and their order along the Morton curve. */
import { forEachIndex, mapPoint, WIDTH } from "./cube.ts";

/** A cube that comes from halving a patch `level` times, with a grid of elements on it: its block. */
export interface Leaf {
  /** Where it starts on the curve. */
  key: number;
  patch: number;
  level: number;
  /** Its lowest corner within the patch, in units of its own side. */
  origin: number[];
  /** Elements along each axis: a power of two, from 2. */
  cells: number;
  /** Its owner, and where its block begins among the nodes of all blocks there. */
  rank: number;
  first: number;
}

/** All that tells one leaf from another. */
export type Bud = Pick<Leaf, "key" | "level" | "cells">;

/** By dimension, the most halvings. A key is then exact in a double, for up to 2²³ patches. */
export const DEEPEST = [0, 15, 15, 10, 7];

/** How much of the curve a cube of that level takes. */
export function spanOf(dimension: number, level: number): number {
  return 1 << dimension * (DEEPEST[dimension] - level);
}

export function keyOf(patch: number, level: number, origin: number[]): number {
  const dimension = origin.length;
  let bits = 0;
  for (let bit = 0; bit < level; bit++) {
    for (let axis = 0; axis < dimension; axis++) {
      bits |= (origin[axis] >> bit & 1) << dimension * bit + axis;
    }
  }
  return patch * spanOf(dimension, 0) + bits * spanOf(dimension, level);
}

/** The key of the smallest cube at a place in a patch. */
export function keyAt(patch: number, place: number[]): number {
  const level = DEEPEST[place.length], side = 2 ** level;
  return keyOf(patch, level, place.map((x) => Math.min(side - 1, Math.floor(x * side))));
}

export function leafOf(dimension: number, { key, level, cells }: Bud, rank: number, first: number) {
  const whole = spanOf(dimension, 0), patch = Math.floor(key / whole), origin: number[] = [];
  const bits = (key - patch * whole) / spanOf(dimension, level);
  for (let axis = 0; axis < dimension; axis++) {
    let x = 0;
    for (let bit = 0; bit < level; bit++) x |= (bits >> dimension * bit + axis & 1) << bit;
    origin.push(x);
  }
  return { key, patch, level, origin, cells, rank, first } satisfies Leaf;
}

/** The leaf without its last axis. Its `first` still counts the nodes of the whole. */
export function footprintOf(leaf: Leaf): Leaf {
  const origin = leaf.origin.slice(0, -1);
  return { ...leaf, origin, key: keyOf(leaf.patch, leaf.level, origin) };
}

/** How many such elements would lie along the side of a patch. */
export function finenessOf({ level, cells }: Bud): number {
  return cells << level;
}

export function nodesOf(dimension: number, { cells }: Pick<Bud, "cells">): number {
  return (cells + 1) ** dimension;
}

/** The leaf's corners, from those of its patch. */
export function cornersOf(patch: Float64Array, { level, origin }: Leaf): Float64Array {
  const corners = new Float64Array(patch.length);
  forEachIndex(origin.length, 2, (at, corner) => {
    mapPoint(patch, origin.map((x, k) => (x + at[k]) / 2 ** level), corners, WIDTH * corner);
  });
  return corners;
}
