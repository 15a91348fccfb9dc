/** Check 2: V − τ ΔV = f on (½, 3/2)³, with the solver of `patches` on blocks of two random sizes. */
import { DIRECTIONS, forEachIndex } from "../../../src/mesh/forest/cube.ts";
import type { Leaf } from "../../../src/mesh/forest/leaf.ts";
import { atLeast, type CheckResult } from "../../../src/simulation/verification.ts";
import { interpolate } from "../../../src/spaces/forest/block.ts";
import { dual } from "../../../src/spaces/forest/mortar.ts";
import { patchSolver } from "../../../src/spaces/forest/solvers.ts";
import { BlockSpace } from "../../../src/spaces/forest/space.ts";
import { chance, grid, operatorOn, patchwork } from "../bench/forests.ts";

const TAU = 0.05, STEEP = 5, RADIUS = 1.732, PATCHES = 4;
const GAUSS = [-1, 1].map((sign) => (1 + sign / Math.sqrt(3)) / 2);

/** V; its gradient over the position; and f. */
function exactAt(x: number, y: number, z: number) {
  const r = Math.sqrt(x * x + y * y + z * z), s = STEEP * (r - RADIUS);
  const value = 2 / Math.PI * Math.atan(s), slope = 2 / Math.PI * STEEP / (1 + s * s);
  const laplacian = slope * (2 / r - 2 * STEEP * s / (1 + s * s));
  return { value, radial: slope / r, source: value - TAU * laplacian };
}

/** For each Gauss point of an element, each corner's shape function and its three derivatives. */
const SHAPES = Array.from({ length: 8 }, (_, q) =>
  Array.from({ length: 8 }, (_, c) => {
    const factors = [0, 1, 2].map((k) => GAUSS[(q ^ ~c) >> k & 1]);
    const product = (all: number[]): number => all[0] * all[1] * all[2];
    return [
      product(factors),
      ...[0, 1, 2].map((k) => product(factors.with(k, c >> k & 1 ? 1 : -1))),
    ];
  }));

function errorsAt(coarse: number): number[] {
  const patches = grid([PATCHES, PATCHES, PATCHES], (cube) => ({
    ...cube,
    points: cube.points.map((x, k) => k % 4 < 3 ? 0.5 + x / PATCHES : 0),
  }));
  const forest = patchwork(patches, (element) => chance(element) < 0.5 ? coarse : 4 * coarse);
  using space = new BlockSpace(forest, { glue: "mortar" });
  const widthOf = ({ cells }: Leaf): number => 1 / PATCHES / cells;

  type Visitor = (nodes: Int32Array, shapes: number[][], point: number[], h: number) => void;
  const overVolume = (visit: Visitor): void => {
    const nodes = new Int32Array(8), point = [0, 0, 0];
    for (const leaf of forest.leaves) {
      const low = forest.cornersOf(leaf), h = widthOf(leaf), side = leaf.cells + 1;
      forEachIndex(3, leaf.cells, ([i, j, k]) => {
        for (let c = 0; c < 8; c++) {
          nodes[c] = leaf.first + i + (c & 1) + side * (j + (c >> 1 & 1) + side * (k + (c >> 2)));
        }
        for (let q = 0; q < 8; q++) {
          point[0] = low[0] + h * (i + GAUSS[q & 1]);
          point[1] = low[1] + h * (j + GAUSS[q >> 1 & 1]);
          point[2] = low[2] + h * (k + GAUSS[q >> 2]);
          visit(nodes, SHAPES[q], point, h);
        }
      });
    }
  };
  /** Visits the Gauss points of a face, with the exact outward flux and their weight. */
  const overFace = (
    leaf: Leaf,
    direction: number,
    visit: (at: number[], flux: number, area: number) => void,
  ) => {
    const { normal, steps } = DIRECTIONS[3][direction],
      low = forest.cornersOf(leaf),
      h = widthOf(leaf);
    forEachIndex(2, 2 * leaf.cells, (pair) => {
      const at = pair.map((i) => (i >> 1) + GAUSS[i & 1]).toSpliced(
        normal,
        0,
        steps[normal] > 0 ? leaf.cells : 0,
      );
      const point = at.map((i, k) => low[k] + h * i);
      visit(
        at,
        steps[normal] * point[normal] * exactAt(point[0], point[1], point[2]).radial,
        h * h / 4,
      );
    });
  };

  const loads = space.blocks(), system = operatorOn(space, TAU), solution = space.halo.vector();
  overVolume((nodes, shapes, [x, y, z], h) => {
    const source = exactAt(x, y, z).source * h * h * h / 8;
    for (let c = 0; c < 8; c++) loads[nodes[c]] += source * shapes[c][0];
  });
  for (const [leaf, direction] of forest.boundary()) {
    overFace(
      leaf,
      direction,
      (at, flux, area) =>
        interpolate(
          leaf.cells,
          at,
          (node, weight) => loads[leaf.first + node] += TAU * flux * area * weight,
        ),
    );
  }
  patchSolver(system, { relative: 1e-7, absolute: 0 }).solve(space.collect(loads), solution);

  const values = space.expand(solution), squares = new Float64Array(3);
  overVolume((nodes, shapes, point, h) => {
    const { value, radial } = exactAt(point[0], point[1], point[2]);
    for (let k = 0; k < 4; k++) {
      let sum = 0;
      for (let c = 0; c < 8; c++) sum += values[nodes[c]] * shapes[c][k];
      const error = k === 0 ? sum - value : sum / h - radial * point[k - 1];
      squares[Math.min(k, 1)] += error * error * h * h * h / 8;
    }
  });
  const residual = system.apply(values, loads, -1, 1), free = new Set(space.homes);
  for (const leaf of forest.leaves) {
    const { cells, first } = leaf, h = widthOf(leaf), side = cells + 1;
    DIRECTIONS[3].forEach(({ normal, steps }, direction) => {
      const middle = steps.reduceRight((node, step) => node * side + (step + 1) * cells / 2, 0);
      if (normal < 0 || free.has(first + middle)) return;
      overFace(leaf, direction, (at, flux, area) => {
        let multiplier = 0;
        interpolate(cells, at, (node) => {
          const index = [node % side, Math.floor(node / side) % side, Math.floor(node / side ** 2)];
          const psi = index.reduce(
            (all, i, k) => k === normal ? all : all * dual(cells, i, at[k]),
            1,
          );
          if (!free.has(first + node)) multiplier -= psi * residual[first + node] / (TAU * h * h);
        });
        squares[2] += h * area * (multiplier - flux) ** 2;
      });
    });
  }
  return [...forest.comm.reduce("sum", squares)].map(Math.sqrt);
}

/** Between blocks of `coarse`³ and (4 `coarse`)³ elements, and blocks twice as fine. */
export function* convergence(coarse = 4): Generator<CheckResult> {
  const [before, after] = [coarse, 2 * coarse].map(errorsAt);
  const norms = [["L²", 1.8], ["H¹", 0.9], ["the multipliers", 0.9]] as const;
  for (const [k, [norm, least]] of norms.entries()) {
    yield atLeast(2, `order in ${norm}`, Math.log2(before[k] / after[k]), least);
  }
}
