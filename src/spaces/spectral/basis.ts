/** Lagrange polynomials at Gauss-Lobatto nodes on [0, 1], and their quadrature. */
import { openSpectral, type SpectralLibrary } from "../../native/bindings/spectral.ts";
import { loader, vectorFlags } from "../../native/compiler.ts";
import { gaussJacobi } from "../lagrange/quadrature.ts";

/** At the nodes, which makes the mass diagonal; or at as many Gauss points, which makes it exact. */
export type Quadrature = "lobatto" | "gauss";

export interface Rule {
  points: number[];
  weights: number[];
}

type Table = number[][];

const load = loader(openSpectral);

export function gaussRule(count: number): Rule {
  const rule = gaussJacobi(count, 0).reverse();
  return { points: rule.map(({ x }) => x), weights: rule.map(({ weight }) => weight) };
}

/** The ends, and the extrema of the Legendre polynomial Pₚ. */
export function lobattoRule(p: number): Rule {
  const legendre = (x: number): [last: number, before: number] => {
    let [last, before] = [x, 1];
    for (let k = 2; k <= p; k++) {
      [last, before] = [((2 * k - 1) * x * last - (k - 1) * before) / k, last];
    }
    return [last, before];
  };
  const roots = Array.from({ length: p + 1 }, (_, k) => {
    let x = -Math.cos(Math.PI * k / p);
    for (let pass = 0; pass < 50; pass++) {
      const [last, before] = legendre(x);
      x -= (x * last - before) / ((p + 1) * last);
    }
    return x;
  });
  return {
    points: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / (p * (p + 1) * legendre(x)[0] ** 2)),
  };
}

/** At `x`, the polynomial of each of `nodes`. */
export function valuesAt(nodes: number[], x: number): number[] {
  return nodes.map((own, j) =>
    nodes.reduce(
      (product, other, k) => k === j ? product : product * (x - other) / (own - other),
      1,
    )
  );
}

export function slopesAt(nodes: number[], x: number): number[] {
  return nodes.map((own, j) =>
    nodes.reduce((sum, other, k) => {
      if (k === j) return sum;
      return sum + valuesAt(nodes.toSpliced(k, 1), x)[j - Number(k < j)] / (own - other);
    }, 0)
  );
}

/** The products of an entry of each, with the first fastest. */
export function tensorProduct(factors: number[][]): number[] {
  return factors.reduce((all, next) => next.flatMap((b) => all.map((a) => a * b)), [1]);
}

const transposed = (table: Table): Table => table.map((_, j) => table.map((row) => row[j]));

const diagonalOf = (entries: number[]): Table =>
  entries.map((entry, i) => entries.map((_, j) => i === j ? entry : 0));

const product = (...tables: Table[]): Table =>
  tables.reduce((a, b) =>
    a.map((row) => row.map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0)))
  );

/** As `RbTable` describes. */
function folded(table: Table): number[] {
  return table.flatMap((row) =>
    row.map((own, j) => {
      const mirror = row.length - 1 - j;
      return j === mirror ? own : (row[mirror] + (j < mirror ? own : -own)) / 2;
    })
  );
}

/** One kind of element, and the loops that are compiled for it. */
export class Basis {
  readonly nodes: Rule;
  readonly rule: Rule;
  /** The nodes in an element, which has as many quadrature points. */
  readonly size: number;
  /** What the product works with. Derivatives are taken at the quadrature points themselves. */
  readonly tables: Float64Array;
  readonly loops: SpectralLibrary;

  constructor(
    readonly dimension: number,
    readonly degree: number,
    readonly quadrature: Quadrature,
  ) {
    this.nodes = lobattoRule(degree);
    const { points, weights } = this.rule = quadrature === "gauss"
      ? gaussRule(degree + 1)
      : this.nodes;
    this.size = (degree + 1) ** dimension;
    const value = points.map((x) => valuesAt(this.nodes.points, x));
    const slope = points.map((x) => slopesAt(points, x));
    const toNodes = this.nodes.points.map((x) => valuesAt(points, x));
    const [weighted, lumped] = [weights, this.nodes.weights].map(diagonalOf);
    const inverse = product(toNodes, diagonalOf(weights.map((w) => 1 / w)), transposed(toNodes));
    const gradient = product(slope, value);
    const matrices = [
      ...[value, transposed(value), slope, transposed(slope)],
      product(transposed(value), weighted, value),
      product(inverse, transposed(gradient), weighted, gradient),
      product(lumped, inverse, lumped),
    ];
    this.tables = Float64Array.from([
      ...matrices.flatMap(folded),
      ...this.weightsOf(this.rule),
      ...this.weightsOf(this.nodes),
    ]);
    const flags = [...vectorFlags(), `-DRB_DIMENSION=${dimension}`, `-DRB_POINTS=${degree + 1}`];
    this.loops = load({
      name: "spectral",
      folder: "spectral",
      flags: [...flags, "-Wl,-Bsymbolic"],
    });
  }

  /** For each of a rule's points in an element. */
  weightsOf({ weights }: Rule): Float64Array {
    return Float64Array.from(tensorProduct(Array(this.dimension).fill(weights)));
  }

  /** Three coordinates for each of a rule's points in an element. */
  placesOf({ points }: Rule): Float64Array {
    const side = points.length;
    return new Float64Array(3 * side ** this.dimension).map((_, k) =>
      k % 3 < this.dimension ? points[Math.floor((k / 3 | 0) / side ** (k % 3)) % side] : 0
    );
  }
}
