/**
 * The unit segment, triangle or square. Its polynomials are those of the modal basis, combined so
 * that each is 1 at one node: cells and results need voltages, which modal coefficients are not.
 */
import { simplexRule } from "../lagrange/quadrature.ts";
import { gaussRule, lobattoRule } from "../spectral/basis.ts";
import { invert } from "./dense.ts";
import { modesAt } from "./modes.ts";

/** By their number, the corners in turn. */
const CORNERS = [[], [], [[0, 0], [1, 0]], [[0, 0], [1, 0], [0, 1]], [[0, 0], [1, 0], [1, 1], [
  0,
  1,
]]];

/** For each point and each node: the polynomial's value, and its derivatives by r and by s. */
export type Table = [values: Float64Array, byR: Float64Array, byS: Float64Array];

export class Reference {
  /** The corners; then along each edge, from each corner to the next; then the interior. */
  readonly nodes: number[][];
  readonly size: number;
  /** How many of them are not in the interior. */
  readonly shared: number;
  /** The simplices between the nodes, to draw. */
  readonly pieces: number[][] = [];
  readonly #toNodal: Float64Array;

  constructor(readonly corners: number, readonly degree: number) {
    const ends = CORNERS[corners], lattice = ends.map((end) => end.map((x) => degree * x));
    for (let edge = 0; edge < corners && corners > 2; edge++) {
      for (let k = 1; k < degree; k++) {
        lattice.push(
          ends[edge].map((x, axis) => (degree - k) * x + k * ends[(edge + 1) % corners][axis]),
        );
      }
    }
    this.shared = lattice.length;
    for (let j = +(corners > 2); j < (corners > 2 ? degree : 1); j++) {
      for (let i = 1; i < (corners === 3 ? degree - j : degree); i++) lattice.push([i, j]);
    }
    // On a triangle, Lobatto's points are extended inwards as Blyth and Pozrikidis (2006) do.
    const { points } = lobattoRule(degree);
    this.nodes = lattice.map(([i, j]) => {
      const [a, b] = [points[i], points[j]], c = points[degree - i - j];
      return corners === 3 ? [(1 + 2 * a - b - c) / 3, (1 + 2 * b - a - c) / 3] : [a, b];
    });
    this.size = lattice.length;
    const at = (i: number, j: number): number => lattice.findIndex(([p, q]) => p === i && q === j);
    for (const [i, j] of lattice) {
      const cell = corners === 2
        ? [[at(i, 0), at(i + 1, 0)]]
        : [[at(i, j), at(i + 1, j), at(i, j + 1)], [at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]];
      this.pieces.push(...cell.filter((piece) => !piece.includes(-1)));
    }
    const vandermonde = this.nodes.flatMap((node) =>
      modesAt(corners, degree, node).map(([value]) => value)
    );
    this.#toNodal = invert(Float64Array.from(vandermonde), this.size);
  }

  tabulate(points: number[][]): Table {
    const { size } = this, table = [0, 1, 2].map(() => new Float64Array(points.length * size));
    points.forEach((point, q) =>
      modesAt(this.corners, this.degree, point).forEach((jet, mode) => {
        for (let part = 0; part < 3; part++) {
          for (let node = 0; node < size; node++) {
            table[part][q * size + node] += jet[part] * this.#toNodal[mode * size + node];
          }
        }
      })
    );
    return table as Table;
  }

  /** Each corner's share in a point. */
  weightsAt([r, s]: number[]): number[] {
    if (this.corners === 4) return [(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s];
    return [1 - r - s, r, s].slice(0, this.corners);
  }

  /** A point of the element that is near the given one. */
  clamped(point: number[]): number[] {
    const [r, s] = point.map((x) => Math.max(0, Math.min(1, x))),
      excess = this.corners === 3 ? Math.max(1, r + s) : 1;
    return [r / excess, s / excess];
  }

  /** Gauss's rule with `count` points each way; on a triangle, in collapsed coordinates. */
  rule(count: number): { points: number[][]; weights: number[] } {
    if (this.corners === 3) {
      const { points, weights } = simplexRule(2, 2 * count - 1);
      return { points: points.map((own) => own.slice(1)), weights: weights.map((own) => own / 2) };
    }
    const along = gaussRule(count),
      across = this.corners === 4 ? along : { points: [0], weights: [1] };
    return {
      points: across.points.flatMap((s) => along.points.map((r) => [r, s])),
      weights: across.weights.flatMap((b) => along.weights.map((a) => a * b)),
    };
  }
}
