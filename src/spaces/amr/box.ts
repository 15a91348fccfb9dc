/** Rectangular ranges of the cells or nodes of a grid, in 1 to 3 dimensions. */

/** `high` is the first index beyond it. */
export interface Box {
  low: number[];
  high: number[];
}

export const sideOf = ({ low, high }: Box, axis: number): number =>
  axis < low.length ? high[axis] - low[axis] : 1;

export const sizeOf = (box: Box): number => sideOf(box, 0) * sideOf(box, 1) * sideOf(box, 2);

export const isEmpty = ({ low, high }: Box): boolean => low.some((i, axis) => i >= high[axis]);

export function intersection(a: Box, b: Box): Box | undefined {
  for (let axis = 0; axis < a.low.length; axis++) {
    if (a.low[axis] >= b.high[axis] || b.low[axis] >= a.high[axis]) return undefined;
  }
  return {
    low: a.low.map((i, axis) => Math.max(i, b.low[axis])),
    high: a.high.map((i, axis) => Math.min(i, b.high[axis])),
  };
}

export function grown({ low, high }: Box, by: number): Box {
  return { low: low.map((i) => i - by), high: high.map((i) => i + by) };
}

/** The corners of some cells. */
export function nodesOf({ low, high }: Box): Box {
  return { low, high: high.map((i) => i + 1) };
}

/** The cells that cover these, on a grid that is `factor` times as fine. */
export function scaled({ low, high }: Box, factor: number): Box {
  return {
    low: low.map((i) => Math.floor(i * factor)),
    high: high.map((i) => Math.ceil(i * factor)),
  };
}

/** The nodes that are on the grid `stride` times as coarse too, by their indices there. */
export function thinned({ low, high }: Box, stride: number): Box {
  return {
    low: low.map((i) => Math.ceil(i / stride)),
    high: high.map((i) => Math.ceil(i / stride)),
  };
}

/** The box around some, of which there is at least one. */
export function hull(boxes: Box[]): Box {
  return boxes.reduce((a, b) => ({
    low: a.low.map((i, axis) => Math.min(i, b.low[axis])),
    high: a.high.map((i, axis) => Math.max(i, b.high[axis])),
  }));
}

export function split({ low, high }: Box, axis: number, at: number): [Box, Box] {
  return [{ low, high: high.with(axis, at) }, { low: low.with(axis, at), high }];
}

/** In nearly equal pieces with no side above `longest`, which are cut at multiples of `grain`. */
export function chopped(box: Box, longest: number, grain = 1): Box[] {
  const axis = box.low.findIndex((_, k) => sideOf(box, k) > longest);
  if (axis < 0) return [box];
  const side = sideOf(box, axis), pieces = Math.ceil(side / longest);
  const at = box.low[axis] + grain * Math.round(side * (pieces >> 1) / pieces / grain);
  return split(box, axis, at).flatMap((half) => chopped(half, longest, grain));
}

/** Gives the position of a place among those of `box`, with x fastest. */
export function indexerOf(box: Box, first = 0): (i: number, j: number, k: number) => number {
  const [x, y = 0, z = 0] = box.low, nx = sideOf(box, 0), ny = sideOf(box, 1);
  return (i, j, k) => first + i - x + nx * (j - y + ny * (k - z));
}

/** In that order. Axes beyond the dimension have the index 0. */
export function eachPlace(box: Box, visit: (i: number, j: number, k: number) => void): void {
  const [x, y = 0, z = 0] = box.low, [xEnd, yEnd = 1, zEnd = 1] = box.high;
  for (let k = z; k < zEnd; k++) {
    for (let j = y; j < yEnd; j++) for (let i = x; i < xEnd; i++) visit(i, j, k);
  }
}

/** Stores `value` at the places of `part` in a table of those of `whole`. */
export function paint(
  table: Uint8Array | Int32Array | Float64Array,
  whole: Box,
  part: Box,
  value: number,
): void {
  const within = intersection(whole, part), at = indexerOf(whole);
  if (!within) return;
  const length = sideOf(within, 0), firsts = split(within, 0, within.low[0] + 1)[0];
  eachPlace(firsts, (i, j, k) => table.fill(value, at(i, j, k), at(i, j, k) + length));
}
