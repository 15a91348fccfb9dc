/** Quadrature of any degree on segments, triangles and tetrahedra. */

/** Points in barycentric coordinates, with positive weights that sum to 1. */
export interface Rule {
  points: number[][];
  weights: number[];
}

/** Gauss's rule on [0, 1] for the weight (1 − x)ᵖᵒʷᵉʳ, from the recurrence of Jacobi's polynomials. */
export function gaussJacobi(count: number, power: number): { x: number; weight: number }[] {
  const centre = (k: number): number =>
    power && -(power ** 2) / ((2 * k + power) * (2 * k + power + 2));
  const link = (k: number): number =>
    k && 2 * k * (k + power) / (2 * k + power) / Math.sqrt((2 * k + power) ** 2 - 1);
  /** The orthonormal polynomials on [−1, 1], up to degree `count`. */
  const polynomials = (x: number): number[] => {
    const values = [1];
    for (let k = 0; k < count; k++) {
      values.push(((x - centre(k)) * values[k] - link(k) * (values[k - 1] ?? 0)) / link(k + 1));
    }
    return values;
  };
  // They change sign once for each root of the last that lies above x.
  const rootsAbove = (x: number): number =>
    polynomials(x).filter((value, k, all) => k > 0 && value < 0 !== all[k - 1] < 0).length;
  return Array.from({ length: count }, (_, root) => {
    let x = 0;
    for (let move = 0.5; move > 1e-17; move /= 2) x += rootsAbove(x) > root ? move : -move;
    const squares = polynomials(x).reduce((sum, value) => sum + value ** 2, 0);
    return { x: (1 + x) / 2, weight: 1 / squares };
  });
}

/** Stroud's conical product, which is exact for polynomials up to `degree`. */
export function simplexRule(dimension: number, degree: number): Rule {
  if (dimension === 0) return { points: [[1]], weights: [1] };
  const base = simplexRule(dimension - 1, degree);
  const heights = gaussJacobi(Math.floor(degree / 2) + 1, dimension - 1);
  return {
    points: heights.flatMap(({ x }) => base.points.map((at) => [...at.map((l) => l * (1 - x)), x])),
    weights: heights.flatMap(({ weight }) => base.weights.map((own) => own * weight)),
  };
}

/** The rule of degree 2 with the fewest points: one towards each corner, in their order. */
export function cornerRule(dimension: number): Rule {
  const width = dimension + 1, far = (1 - 1 / Math.sqrt(width + 1)) / width;
  const weights: number[] = Array(width).fill(1 / width);
  const points = weights.map((_, q) => weights.map((_, c) => c === q ? 1 - dimension * far : far));
  return { points, weights };
}
