/** Cells whose answers are known in closed form. */
import { CellPoint } from "../../../src/physics/mechanics/points.ts";
import {
  mechanicsKeys,
  MYOCYTE,
  type SolidSettings,
} from "../../../src/physics/mechanics/settings.ts";
import {
  cellOf,
  lawOf,
  restingTangent,
  spelledOut,
} from "../../../src/physics/mechanics/solids.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { bricksOf } from "../../../src/spaces/unit-cell/bricks.ts";
import { effectiveTensor } from "../../../src/spaces/unit-cell/conduction.ts";
import { loops } from "../../../src/spaces/unit-cell/loops.ts";
import { largest } from "../bench/values.ts";
import { basicCell, Loaded, SOFT, STIFF, tensile } from "./bench.ts";

const EXACT = { kind: "direct", tolerance: 0 } as const;

export function* uniform(): Generator<CheckResult> {
  using run = new Loaded(tensile.with({ solid: { unitCell: basicCell(STIFF, STIFF) } }));
  const [row] = run.run(), { body, space: { team: { comm } } } = run.physics;
  const own = body.sites.flatMap(({ point }) =>
    point instanceof CellPoint ? [...point.w, ...point.modes.values] : []
  );
  yield atMost(1, "a uniform cell's fluctuation and modes", comm.max(largest(own)), 1e-8);
  yield near(1, "its stress at a stretch of 1.2, in kPa", row.support_0_x_mN, 2.64, 1e-8);
  yield near(1, "its lateral stretch less √0.868", 1 + row.corner_y_mm - Math.sqrt(0.868), 0, 1e-8);
}

const SHEARED = Float64Array.of(1.15, 0.1, -0.05, 0.03, 0.92, 0.12, -0.08, 0.04, 1.06);

/** The largest error of a derivative, row by row, against central differences, as a share of it. */
function slopeError(
  derivative: ArrayLike<number>,
  f: (gradient: Float64Array) => ArrayLike<number>,
): number {
  const errors = Array.from(SHEARED).flatMap((entry, n) => {
    const [ahead, behind] = [1e-5, -1e-5].map((nudge) =>
      Array.from(f(SHEARED.with(n, entry + nudge)))
    );
    return ahead.map((value, m) => (value - behind[m]) / 2e-5 - derivative[9 * m + n]);
  });
  return largest(errors) / largest(derivative);
}

/** W, straight from its definition. */
function energyOf([kind, a, b, bulk, active]: number[], tension: number, F: Float64Array): number {
  const C = F.map((_, m) =>
    [0, 3, 6].reduce((sum, i) => sum + F[i + Math.floor(m / 3)] * F[i + m % 3], 0)
  );
  const I1 = C[0] + C[4] + C[8], square = C.reduce((sum, entry) => sum + entry ** 2, 0);
  const J = [0, 1, 2].reduce(
    (sum, k) =>
      sum +
      F[k] * (F[3 + (k + 1) % 3] * F[6 + (k + 2) % 3] - F[3 + (k + 2) % 3] * F[6 + (k + 1) % 3]),
    0,
  );
  const passive = kind === 0
    ? a / 8 * (I1 - 3) ** 2 + b / 4 * (square - 2 * I1 + 3)
    : a * (I1 / J ** (2 / 3) - 3) + b * ((I1 * I1 - square) / 2 / J ** (4 / 3) - 3) +
      bulk / 2 * (J - 1) ** 2;
  return passive + active * tension * C[0] / 2;
}

export function* tangents(): Generator<CheckResult> {
  const materials = {
    "Saint Venant's": { saintVenant: { young: 10, poisson: 0.3 }, contracts: true },
    "Mooney and Rivlin's": { mooneyRivlin: { c1: 10, c2: 4, bulk: 20 }, contracts: true },
  };
  for (const [name, material] of Object.entries(materials)) {
    const law = lawOf(material), tangent = new Float64Array(81);
    const stressAt = (gradient: Float64Array): Float64Array => {
      const stress = new Float64Array(9);
      loops().solidLaw(Float64Array.from(law), 3, gradient, stress, tangent);
      return stress;
    };
    const stress = stressAt(SHEARED);
    yield atMost(
      1,
      `${name} tangent against differences of its stress`,
      slopeError(tangent.slice(), stressAt),
      1e-6,
    );
    yield atMost(
      1,
      `${name} stress against differences of its energy`,
      slopeError(stress, (F) => [energyOf(law, 3, F)]),
      1e-6,
    );
  }
  using cell = cellOf(MYOCYTE, EXACT, []);
  const point = Object.assign(new CellPoint(cell, "nested"), { tension: 10 });
  const settled = (gradient: Float64Array): Float64Array => {
    point.gradient.set(gradient);
    point.settle(1e-11);
    return point.stress;
  };
  settled(SHEARED);
  point.linearise();
  yield atMost(
    1,
    "a tense myocyte's homogenized tangent likewise",
    slopeError(point.tangent, settled),
    1e-6,
  );
}

export function* laminate(): Generator<CheckResult> {
  const parts = [{ box: { from: "1 um", to: "2 um" }, material: STIFF }];
  const solid = mechanicsKeys.solid.parse({
    unitCell: { ...basicCell(SOFT, STIFF), parts },
  }) as SolidSettings;
  const geometry = spelledOut(solid.unitCell!);
  using cell = cellOf(geometry, EXACT, []);
  const tangent = restingTangent(cell);
  const known = [["C₁₁₁₁", 0, 0.20091848], ["C₁₂₁₂", 1, 0.05740528], [
    "C₂₃₂₃",
    5,
    1.30769231,
  ]] as const;
  for (const [name, m, value] of known) {
    yield near(2, `a laminate's ${name} less ${value} kPa`, tangent[10 * m] - value, 0, 1e-7);
  }
  const bricks = bricksOf(geometry, 0, []);
  const tensor = effectiveTensor(
    bricks,
    Float64Array.from(bricks.parts, (part) => part < 0 ? 0.1 : 10),
  );
  yield near(
    2,
    "its conductivity across the layers, over the harmonic mean",
    tensor[0][0] * 20.1 / 3,
    1,
    1e-7,
  );
  yield near(2, "the same along them, over the arithmetic mean", tensor[1][1] / 3.4, 1, 1e-7);
}
