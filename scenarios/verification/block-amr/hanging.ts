/** The matrix of bilinear elements with hanging nodes, from a list of cells and nothing else. */

/** Its lowest node and its side, in cells of the finest level. */
export type Square = [x: number, y: number, side: number];
/** By the keys of nodes. */
export type Sparse = Map<number, number>;

const MASS = [[4, 2, 2, 1], [2, 4, 1, 2], [2, 1, 4, 2], [1, 2, 2, 4]];
const SLOPES = [[-1, -1], [1, -1], [-1, 1], [1, 1]], CHEQUER = [1, -1, -1, 1];

export const keyAt = (x: number, y: number): number => x + 4096 * y;

/** M + weight K in closed form, for a cell of `dx` by `dy` and a diffusivity `d`. */
function element(dx: number, dy: number, d: number[][], weight: number): number[][] {
  const h = [dx, dy], e = d.map((row, p) => row.map((entry, q) => entry / h[p] / h[q]));
  return MASS.map((row, a) =>
    row.map((mass, b) => {
      let stiffness = (e[0][0] + e[1][1]) / 3 * CHEQUER[a] * CHEQUER[b];
      for (const p of [0, 1]) {
        for (const q of [0, 1]) stiffness += SLOPES[a][p] * e[p][q] * SLOPES[b][q];
      }
      return dx * dy * (mass / 36 + weight * stiffness / 4);
    })
  );
}

/** Each node within a side of a larger square is a mean of that side's ends. */
function mastersOf(squares: Square[]): Map<number, [number, number][]> {
  const masters = new Map<number, [number, number][]>();
  for (const [x, y, side] of squares) {
    for (
      const [i, j, di, dj] of [[x, y, 1, 0], [x, y + side, 1, 0], [x, y, 0, 1], [x + side, y, 0, 1]]
    ) {
      for (let k = 1; k < side; k++) {
        masters.set(keyAt(i + k * di, j + k * dj), [[keyAt(i, j), 1 - k / side], [
          keyAt(i + side * di, j + side * dj),
          k / side,
        ]]);
      }
    }
  }
  return masters;
}

/** (M + weight K) x at each free node, for finest cells of `dx` by `dy`. */
export function hangingProduct(
  squares: Square[],
  [dx, dy]: number[],
  diffusivity: number[][],
  weight: number,
  x: (key: number) => number,
): Sparse {
  const masters = mastersOf(squares), product: Sparse = new Map();
  for (const [i, j, side] of squares) {
    const corners = [0, 1, 2, 3].map((c) => keyAt(i + side * (c & 1), j + side * (c >> 1))).map((
      key,
    ) => masters.get(key) ?? [[key, 1]]);
    const values = corners.map((own) => own.reduce((sum, [key, share]) => sum + share * x(key), 0));
    element(side * dx, side * dy, diffusivity, weight).forEach((row, a) => {
      const load = row.reduce((sum, entry, b) => sum + entry * values[b], 0);
      for (const [key, share] of corners[a]) {
        product.set(key, (product.get(key) ?? 0) + share * load);
      }
    });
  }
  return product;
}
