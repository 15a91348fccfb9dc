/** Order and partition along Hilbert's space-filling curve. */
import type { Comm } from "../native/comm.ts";
import { release } from "../native/memory.ts";
import { lastAtMost } from "../native/route.ts";
import type { Bounds } from "../scenario/shapes.ts";
import { extentOf } from "./mesh.ts";

const BITS = 10;

/** The position of a grid cell on the curve, by Skilling (2004), AIP Conf Proc 707:381. */
function hilbertKey(cell: Int32Array): number {
  for (let bit = 1 << (BITS - 1); bit > 1; bit >>= 1) {
    for (let axis = 0; axis < 3; axis++) {
      const swapped = (cell[0] ^ cell[axis]) & (bit - 1);
      if (cell[axis] & bit) {
        cell[0] ^= bit - 1;
      } else {
        cell[0] ^= swapped;
        cell[axis] ^= swapped;
      }
    }
  }
  // Interleaved, the coordinates are now the key's Gray code.
  let key = 0;
  for (let shift = BITS - 1; shift >= 0; shift--) {
    for (let axis = 0; axis < 3; axis++) key = key << 1 | (key ^ cell[axis] >> shift) & 1;
  }
  return key;
}

/** Each point's position on the curve through `bounds`. */
export function curveKeys(points: Float64Array, bounds: Bounds): Int32Array {
  const keys = new Int32Array(points.length / 3), cell = new Int32Array(3);
  const scale = (2 ** BITS - 1) / extentOf(bounds);
  for (let i = 0; i < keys.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      cell[axis] = (points[3 * i + axis] - bounds.min[axis]) * scale;
    }
    keys[i] = hilbertKey(cell);
  }
  return keys;
}

/** The positions of `keys`, which are not negative, in ascending order. Ties keep theirs. */
export function ascendingOrder(keys: Int32Array): Int32Array {
  // Sorting 64-bit words natively is ten times faster than sorting with a comparison function.
  const pairs = new Int32Array(2 * keys.length);
  for (let i = 0; i < keys.length; i++) [pairs[2 * i], pairs[2 * i + 1]] = [i, keys[i]];
  new BigUint64Array(pairs.buffer).sort();
  return keys.map((_, i) => pairs[2 * i]);
}

/** One of `parts` for each key of so many `bits`, such that they are equal stretches. Collective. */
export function splitCurve(
  comm: Comm,
  keys: Int32Array | Float64Array,
  parts = comm.size,
  bits = 3 * BITS,
): Int32Array {
  const ranks = new Int32Array(keys.length);
  if (parts === 1) return ranks;
  const sorted = keys.toSorted(), total = comm.sum(keys.length);
  // Each part's first key is found bit by bit: the largest with at most its share before it.
  const firsts = new Float64Array(parts);
  for (let bit = 2 ** (bits - 1); bit >= 1; bit /= 2) {
    const before = comm.reduce("sum", firsts.map((key) => lastAtMost(sorted, key + bit - 1) + 1));
    before.forEach((count, part) => firsts[part] += count <= total * part / parts ? bit : 0);
  }
  release(sorted);
  for (let k = 0; k < keys.length; k++) ranks[k] = lastAtMost(firsts, keys[k]);
  return ranks;
}
