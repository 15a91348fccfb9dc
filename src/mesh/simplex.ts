import type { Mesh } from "./mesh.ts";

/** Stores the cross product of the vectors at `a` and `b` of `from`, at `at` of `to`. */
export function cross(
  to: Float64Array,
  at: number,
  from: Float64Array,
  a: number,
  b: number,
): void {
  to[at] = from[a + 1] * from[b + 2] - from[a + 2] * from[b + 1];
  to[at + 1] = from[a + 2] * from[b] - from[a] * from[b + 2];
  to[at + 2] = from[a] * from[b + 1] - from[a + 1] * from[b];
}

/** The scalar product of the vectors at `a` of `first` and at `b` of `second`. */
export function dot(first: Float64Array, a: number, second: Float64Array, b: number): number {
  return first[a] * second[b] + first[a + 1] * second[b + 1] + first[a + 2] * second[b + 2];
}

/** The geometry of one element at a time, which may lie anywhere in space. */
export class Simplex {
  /** From the first corner to each other. After a triangle's two comes its unit normal. */
  readonly edges = new Float64Array(9);
  /** Of each corner's barycentric coordinate. */
  readonly gradients = new Float64Array(12);
  /** Length, area or volume. It is negative for a tetrahedron that is inside out. */
  signedMeasure = 0.5;

  constructor(private readonly mesh: Pick<Mesh, "dimension" | "points" | "corners">) {}

  get measure(): number {
    return Math.abs(this.signedMeasure);
  }

  /** Whether the measure is lost in rounding, so that the gradients mean nothing. */
  get flat(): boolean {
    const { edges, mesh: { dimension } } = this;
    let product = 1;
    for (let k = 0; k < 3 * dimension; k += 3) product *= dot(edges, k, edges, k);
    return !(this.signedMeasure ** 2 > 1e-26 * product);
  }

  load(element: number): this {
    const { edges, gradients, mesh: { dimension, points, corners } } = this;
    const first = element * (dimension + 1), origin = 3 * corners[first];
    for (let k = 0; k < dimension; k++) {
      const end = 3 * corners[first + k + 1];
      for (let axis = 0; axis < 3; axis++) {
        edges[3 * k + axis] = points[end + axis] - points[origin + axis];
      }
    }
    if (dimension === 1) this.#segment();
    else this.#dualBasis(dimension);
    for (let axis = 0; axis < 3; axis++) {
      gradients[axis] = -gradients[3 + axis] - gradients[6 + axis] - gradients[9 + axis];
    }
    return this;
  }

  #segment(): void {
    const { edges, gradients } = this, square = dot(edges, 0, edges, 0);
    for (let axis = 0; axis < 3; axis++) gradients[3 + axis] = edges[axis] / square;
    this.signedMeasure = Math.sqrt(square);
  }

  #dualBasis(dimension: number): void {
    const { edges, gradients } = this;
    if (dimension === 2) {
      cross(edges, 6, edges, 0, 3);
      const length = Math.sqrt(dot(edges, 6, edges, 6));
      for (let axis = 6; axis < 9; axis++) edges[axis] /= length;
    } else {
      cross(gradients, 9, edges, 0, 3);
    }
    cross(gradients, 3, edges, 3, 6);
    cross(gradients, 6, edges, 6, 0);
    const determinant = dot(gradients, 3, edges, 0), inverse = 1 / determinant;
    for (let k = 3; k < 3 + 3 * dimension; k++) gradients[k] *= inverse;
    this.signedMeasure = determinant / (dimension === 2 ? 2 : 6);
  }
}
