/** Lagrange's simplices of degree 1 and 2, and their matrices for a measure of 1. */
import { BETWEEN } from "../../mesh/refine.ts";
import { simplexRule } from "./quadrature.ts";

export type Degree = 1 | 2;

export class LagrangeElement {
  /** For each node, the two corners that it lies between. The corners themselves come first. */
  readonly nodes: number[][];
  readonly edges: number[][];

  constructor(readonly dimension: number, readonly degree: Degree) {
    this.nodes = BETWEEN[dimension].slice(0, degree === 1 ? dimension + 1 : undefined);
    this.edges = BETWEEN[dimension].slice(dimension + 1);
  }

  get size(): number {
    return this.nodes.length;
  }

  /** Each node's shape function, at barycentric coordinates. */
  shapes(at: ArrayLike<number>): number[] {
    return this.nodes.map(([a, b]) => {
      if (this.degree === 1) return at[a];
      return a === b ? at[a] * (2 * at[a] - 1) : 4 * at[a] * at[b];
    });
  }

  /** ∫ Nᵢ Nⱼ, row by row. */
  mass(): Float64Array {
    return this.#integral((at) => {
      const shapes = this.shapes(at);
      return shapes.flatMap((own) => shapes.map((other) => own * other));
    });
  }

  /**
   * ∫ Nₘ ∂Nᵢ ∂Nⱼ, with ∂ along an edge: by edge, then m, then i, then j ≤ i. As the barycentric
   * gradients sum to zero, ∫ c ∇Nᵢ·∇Nⱼ is the sum of these, each times cₘ and the edge's weight
   * −∫ ∇λₐ·∇λᵦ.
   */
  stiffness(): Float64Array {
    return this.#integral((at) =>
      this.edges.flatMap(([a, b]) => {
        const toB = this.#slopes(at, b), along = this.#slopes(at, a).map((s, i) => s - toB[i]);
        const products = along.flatMap((own, i) => along.slice(0, i + 1).map((s) => own * s));
        return this.shapes(at).flatMap((shape) => products.map((product) => shape * product));
      })
    );
  }

  /** Each shape function's derivative by one barycentric coordinate. */
  #slopes(at: number[], corner: number): number[] {
    return this.nodes.map(([a, b]) => {
      if (a !== corner && b !== corner) return 0;
      if (this.degree === 1) return 1;
      return a === b ? 4 * at[a] - 1 : 4 * at[a + b - corner];
    });
  }

  #integral(integrand: (at: number[]) => number[]): Float64Array {
    const { points, weights } = simplexRule(this.dimension, 2 * this.degree);
    const values = points.map(integrand);
    return Float64Array.from(
      values[0],
      (_, k) => values.reduce((sum, row, q) => sum + weights[q] * row[k], 0),
    );
  }
}
