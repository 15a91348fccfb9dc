/**
 * The unit cube of 1 to 4 dimensions. Bit k of a corner's number is its coordinate along axis k.
 * Its faces, edges and corners go by their direction from its centre.
 */

/** Points have three coordinates in space, and one in time. */
export const WIDTH = 4;

export interface Direction {
  /** −1, 0 or 1 for each axis. */
  steps: number[];
  /** The axis that it crosses if it leads through a face, and otherwise −1. */
  normal: number;
  /** A bit for each corner that lies in it. */
  corners: number;
  /** The directions of the faces and edges that it lies in, and its own. */
  within: number[];
}

export function directionOf(steps: ArrayLike<number>): number {
  let direction = 0;
  for (let axis = steps.length - 1; axis >= 0; axis--) direction = 3 * direction + steps[axis] + 1;
  return direction;
}

/** Calls `visit` for each point of a grid with `side` points along each axis, the first fastest. */
export function forEachIndex(
  dimension: number,
  side: number,
  visit: (at: number[], index: number) => void,
): void {
  const at = new Array(dimension).fill(0), count = side ** dimension;
  for (let index = 0; index < count; index++) {
    visit(at, index);
    for (let axis = 0; axis < dimension && ++at[axis] === side; axis++) at[axis] = 0;
  }
}

function directionsIn(dimension: number): Direction[] {
  const all: number[][] = [];
  forEachIndex(dimension, 3, (at) => all.push(at.map((place) => place - 1)));
  return all.map((steps) => {
    let corners = 0;
    forEachIndex(dimension, 2, (at, corner) => {
      if (steps.every((step, k) => step === 0 || step === 2 * at[k] - 1)) corners |= 1 << corner;
    });
    const within = all.filter((other) =>
      other.some(Boolean) && other.every((step, k) => step === 0 || step === steps[k])
    );
    const normal = within.length === 1 ? steps.findIndex(Boolean) : -1;
    return { steps, normal, corners, within: within.map(directionOf) };
  });
}

/** By dimension. The one in the middle is the cube's inside. */
export const DIRECTIONS = [0, 1, 2, 3, 4].map(directionsIn);

const scratch = new Float64Array(16);

/** Stores in `out`, from `first`, the point at `place` in a multilinear cube with these corners. */
export function mapPoint(
  corners: Float64Array,
  place: ArrayLike<number>,
  out: Float64Array | number[],
  first = 0,
): void {
  const count = corners.length / WIDTH;
  for (let k = 0; k < WIDTH; k++) {
    for (let corner = 0; corner < count; corner++) scratch[corner] = corners[WIDTH * corner + k];
    for (let left = count >> 1, axis = 0; left > 0; left >>= 1, axis++) {
      for (let j = 0; j < left; j++) {
        scratch[j] = scratch[2 * j] + place[axis] * (scratch[2 * j + 1] - scratch[2 * j]);
      }
    }
    out[first + k] = scratch[0];
  }
}

export function pointAt(corners: Float64Array, place: ArrayLike<number>): number[] {
  const point = [0, 0, 0, 0];
  mapPoint(corners, place, point);
  return point;
}

/** The derivative of that point along each axis. */
export function tangentsAt(corners: Float64Array, place: number[]): number[][] {
  return place.map((_, axis) => {
    const [low, high] = [0, 1].map((end) => pointAt(corners, place.with(axis, end)));
    return high.map((x, k) => x - low[k]);
  });
}

/** The box in space around a cube. */
export function boundsOfCube(corners: Float64Array): { min: number[]; max: number[] } {
  const along = [0, 1, 2].map((axis) => corners.filter((_, k) => k % WIDTH === axis));
  return { min: along.map((x) => Math.min(...x)), max: along.map((x) => Math.max(...x)) };
}
