/** Check 3: diffusion on three fixed levels, each of which is an L of patches in the last. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { type Box, eachPlace, intersection, scaled } from "../../../src/spaces/amr/box.ts";
import type { Stack } from "../../../src/spaces/amr/composite.ts";
import type { BlockAmr } from "../../../src/physics/amr/amr.ts";
import { noise } from "../bench/values.ts";
import { amrOf, dataOf, runTo, S1, SIDE } from "./cases.ts";
import { hangingProduct, keyAt, type Square } from "./hanging.ts";

/** In sixteenths of the side. The larger L touches a wall, and has its arm in two patches. */
const ELLS = [
  [[0, 2, 8, 8], [8, 2, 14, 8], [2, 8, 8, 14]],
  [[3, 3, 12, 6], [3, 6, 6, 12]],
];
const TIGHT = 1e-13,
  CELL = { cell: "trangenstein-kim-2004", surfaceToVolume: "100 /mm", capacitance: "1 uF/cm2" };

function fixedGrid(cells: number, ratio: number, rest: object = {}): BlockAmr {
  const physics = amrOf(
    dataOf(2, cells, { levels: 3, ratio, outputLevel: 0 }, { ...rest, stimuli: [] }),
  );
  ELLS.forEach((ell, k) => {
    const boxes = ell.map((ends) =>
      scaled({ low: ends.slice(0, 2), high: ends.slice(2) }, cells * ratio ** (k + 1) / 16)
    );
    physics.hierarchy.place(k + 1, boxes);
  });
  return physics;
}

/** A function of the indices on the finest level, with its interfaces interpolated. */
function functionOn({ hierarchy, problem }: BlockAmr, at: (x: number, y: number) => number): Stack {
  const { composite } = hierarchy.rungs[2], stack = composite.stack();
  hierarchy.levels.forEach(({ patches }, l) => {
    const stride = problem.settings.ratio ** (2 - l);
    patches.eachNode((node, i, j) => stack.parts[l][node] = at(stride * i, stride * j));
  });
  composite.conform(stack);
  return stack;
}

function uncoveredSquares(
  { hierarchy: { levels }, problem: { settings: { ratio } } }: BlockAmr,
): Square[] {
  const squares: Square[] = [];
  levels.forEach(({ layout }, l) => {
    const side = ratio ** (2 - l), finer: Box[] = levels[l + 1]?.layout.boxes ?? [];
    for (const box of layout.boxes) {
      eachPlace(box, (i, j) => {
        const own = scaled({ low: [i, j], high: [i + 1, j + 1] }, ratio);
        if (!finer.some((other) => intersection(own, other))) {
          squares.push([side * i, side * j, side]);
        }
      });
    }
  });
  return squares;
}

export function* structure(ratios = [2, 4]): Generator<CheckResult> {
  // With χ Cm = 1 µF/mm³ and fibres along (3, 4), on cells that are not square.
  const tissue = { ...CELL, conductivity: { along: "0.5 S/m", across: "0.1 S/m" }, fibre: [3, 4] };
  const mesh = { box: "16 8 mm", spacing: "2 1 mm" },
    diffusivity = [[0.244, 0.192], [0.192, 0.356]],
    weight = 0.3;
  for (const ratio of ratios) {
    using grid = fixedGrid(8, ratio, { mesh, tissue });
    const { composite } = grid.hierarchy.rungs[2],
      rough = (seed: number) => functionOn(grid, (x, y) => noise(seed + keyAt(x, y)));
    const load = composite.apply(composite.stack(), 1, weight, rough(0));
    const expected = hangingProduct(
      uncoveredSquares(grid),
      [2 / ratio ** 2, 1 / ratio ** 2],
      diffusivity,
      weight,
      noise,
    );
    let gap = 0;
    for (const [key, value] of expected) {
      const hat = functionOn(grid, (x, y) => +(keyAt(x, y) === key));
      gap = Math.max(gap, Math.abs(composite.dot(load, hat) - value));
    }
    yield atMost(
      3,
      `ratio ${ratio}: the product against the hanging-node matrix, at ${expected.size} nodes`,
      gap / Math.max(...expected.values()),
      1e-12,
    );

    const v = rough(1), one = functionOn(grid, () => 1), first = rough(1);
    const masses = composite.apply(composite.stack(), 1, 0, one);
    composite.diffuse(v, 2 * weight, TIGHT);
    yield atMost(
      3,
      `ratio ${ratio}: the change of ∫V in a step`,
      Math.abs(composite.dot(masses, v) / composite.dot(masses, first) - 1),
      1e-10,
    );
    const moved = Math.max(...v.all.map((value, node) => Math.abs(value - first.all[node])));
    yield atLeast(
      3,
      `ratio ${ratio}: the largest change of V in it`,
      grid.space.team.comm.max(moved),
      0.1,
    );

    const [a, b] = [2, 3].map((seed) =>
      composite.apply(composite.stack(), 1, 1, rough(1000.5 * seed))
    );
    const [ab, ba] = [[a, b], [b, a]].map(([r, other]) =>
      composite.dot(other, composite.precondition(composite.stack(), weight, r, TIGHT))
    );
    yield atMost(3, `ratio ${ratio}: the preconditioner's asymmetry`, Math.abs(ab / ba - 1), 1e-10);
  }
}

/** In the L2 norm of the nodal errors, after the mode has lost half its height. */
function cosineError(cells: number, ratio: number): number {
  using grid = fixedGrid(cells, ratio);
  const { composite } = grid.hierarchy.rungs[2], wave = Math.PI / (cells * ratio ** 2);
  const mode = () => functionOn(grid, (x, y) => Math.cos(wave * x) * Math.cos(wave * y));
  const v = mode(), halfLife = Math.LN2 / (2 * 0.125 * (Math.PI / SIDE) ** 2);
  for (let n = 0; n < cells; n++) composite.diffuse(v, halfLife / cells, 1e-8);
  mode().all.forEach((exact, node) => v.all[node] -= exact / 2);
  return Math.sqrt(composite.dot(composite.apply(composite.stack(), 1, 0, v), v));
}

export function* convergence(ratios = [2, 4]): Generator<CheckResult> {
  for (const ratio of ratios) {
    yield near(
      3,
      `ratio ${ratio}: order for a cosine mode`,
      Math.log2(cosineError(8, ratio) / cosineError(16, ratio)),
      2,
      0.2,
    );
  }
}

/** For a round front from a corner of the paper's sheet. */
export function* iterations(cases = [[2, 4], [3, 4], [4, 2], [4, 4]]): Generator<CheckResult> {
  const stimuli = [{ ...S1, box: undefined, sphere: { centre: "0 0 mm", radius: "2 mm" } }];
  for (const [levels, ratio] of cases) {
    using sheet = runTo(amrOf(dataOf(2, 20, { levels, ratio, outputLevel: 0 }, { stimuli })), 9);
    yield near(
      3,
      `${levels} levels of ratio ${ratio}: how many exist`,
      sheet.hierarchy.rungs.length,
      levels,
      0,
    );
    yield atMost(
      3,
      `${levels} levels of ratio ${ratio}: mean iterations`,
      sheet.solver.meanIterations,
      3,
    );
  }
}
