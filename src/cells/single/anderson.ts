/** Anderson's acceleration of a slowly converging map; Walker and Ni (2011), SIAM J Numer Anal 49:1715. */
import { DenseLu } from "./lu.ts";

/** How many earlier steps are combined, and the ridge that keeps noise in them from being fitted. */
const DEPTH = 6, RIDGE = 1e-8;
/** No entry is moved beyond the map's own result by more than this share of its size. */
const FURTHEST = 0.1;

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
const minus = (a: number[], b: number[]): number[] => a.map((x, k) => x - b[k]);

export class Anderson {
  readonly #history: { image: number[]; residual: number[] }[] = [];

  /** Entries are compared in units of `sizes`. */
  constructor(private readonly sizes: number[]) {}

  /** Where to try next, given that the map takes `point` to `image`. */
  next(point: number[], image: number[]): number[] {
    const residual = minus(image, point).map((change, k) => change / this.sizes[k]);
    const earlier = this.#history.slice(-DEPTH), count = earlier.length;
    this.#history.push({ image, residual });
    const changes = earlier.map((step) => minus(residual, step.residual)),
      normal = new DenseLu(count);
    changes.forEach((a, i) =>
      changes.forEach((b, j) =>
        normal.entries[i * count + j] = dot(a, b) * (i === j ? 1 + RIDGE : 1)
      )
    );
    const weights = Float64Array.from(changes, (change) => dot(change, residual));
    normal.factor();
    normal.solve(weights);
    const jump = image.map((x, k) =>
      earlier.reduce((sum, step, j) => sum + weights[j] * (step.image[k] - x), 0)
    );
    const longest = Math.max(...jump.map((change, k) => Math.abs(change) / this.sizes[k]));
    if (!Number.isFinite(longest)) return image;
    return image.map((x, k) => x + jump[k] * Math.min(1, FURTHEST / longest));
  }
}
