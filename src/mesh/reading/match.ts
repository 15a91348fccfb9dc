/** Pairing the points of two files by their positions. */
import { mixed } from "../formats/equal-rows.ts";
import { boundsOfPoints, extentOf } from "../mesh.ts";

/** Of the largest coordinate. It allows for single precision, or for six digits of text. */
const TOLERANCE = 2e-5;
/** A bin is this many tolerances wide, so that most searches look in only one. */
const BIN = 16;

class Finder {
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  readonly #reach: number;

  constructor(private readonly points: Float64Array) {
    const { min, max } = boundsOfPoints(points);
    this.#reach = TOLERANCE * Math.max(...min.map(Math.abs), ...max.map(Math.abs)) || 1;
    this.#next = new Int32Array(points.length / 3);
    this.#heads = new Int32Array(2 ** Math.ceil(Math.log2(this.#next.length + 1))).fill(-1);
    for (let point = this.#next.length - 1; point >= 0; point--) {
      const at = 3 * point;
      const slot = this.#slot(
        this.#bin(points[at]),
        this.#bin(points[at + 1]),
        this.#bin(points[at + 2]),
      );
      this.#next[point] = this.#heads[slot];
      this.#heads[slot] = point;
    }
  }

  /** The nearest point within the tolerance, or -1. `likely` wins a tie. */
  nearest(x: number, y: number, z: number, likely: number): number {
    const { points } = this, reach = this.#reach;
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < 4 * reach / TOLERANCE)) return -1;
    const distance = (point: number): number =>
      (points[3 * point] - x) ** 2 + (points[3 * point + 1] - y) ** 2 +
      (points[3 * point + 2] - z) ** 2;
    let best = distance(likely) <= reach ** 2 ? likely : -1;
    let least = best < 0 ? reach ** 2 : distance(best);
    for (let i = this.#bin(x - reach); i <= this.#bin(x + reach); i++) {
      for (let j = this.#bin(y - reach); j <= this.#bin(y + reach); j++) {
        for (let k = this.#bin(z - reach); k <= this.#bin(z + reach); k++) {
          let point = this.#heads[this.#slot(i, j, k)];
          for (; point >= 0 && least > 0; point = this.#next[point]) {
            if (distance(point) < least) [best, least] = [point, distance(point)];
          }
        }
      }
    }
    return best;
  }

  #bin(coordinate: number): number {
    return Math.round(coordinate / (BIN * this.#reach));
  }

  #slot(i: number, j: number, k: number): number {
    return mixed(mixed(mixed(0, i), j), k) & (this.#heads.length - 1);
  }
}

/**
 * For each `wanted` point, the `given` point in the same place, or -1. The two may be in different
 * metric units, which shows in their extents.
 */
export function matchPoints(given: Float64Array, wanted: Float64Array): Int32Array {
  const finder = new Finder(given);
  const matchAt = (scale: number): Int32Array =>
    new Int32Array(wanted.length / 3).map((_, k) =>
      finder.nearest(scale * wanted[3 * k], scale * wanted[3 * k + 1], scale * wanted[3 * k + 2], k)
    );
  const plain = matchAt(1);
  if (!plain.includes(-1)) return plain;
  const ratio = extentOf(boundsOfPoints(given)) / extentOf(boundsOfPoints(wanted));
  const scale = 10 ** Math.round(Math.log10(ratio));
  if (scale === 1 || !(Math.abs(ratio / scale - 1) < 0.01)) return plain;
  const scaled = matchAt(scale);
  return scaled.includes(-1) ? plain : scaled;
}
