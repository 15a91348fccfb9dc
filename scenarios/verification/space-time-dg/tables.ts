/** Checks 2 to 4: the moving Gaussian, against the thesis's tables. */
import { Comm } from "../../../src/native/comm.ts";
import type { Slab } from "../../../src/physics/space-time/slabs.ts";
import { atLeast, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { solveHeat } from "./heat.ts";

/** Within a share of what is expected. */
export function within(
  number: number,
  check: string,
  measured: number,
  expected: number,
  share: number,
) {
  return near(number, check, measured, expected, share * Math.abs(expected));
}

/** Table 6.1, by depth: unknowns and error for uniform, space-adaptive and space-time meshes. */
const TABLE: Record<number, number[][]> = {
  2: [[5_610, 3.8925], [3_162, 4.0703], [1_802, 4.2657]],
  3: [[21_450, 2.0470], [8_778, 2.2530], [4_410, 2.4807]],
  4: [[83_850, 1.0359], [25_610, 1.1195], [13_402, 1.1796]],
  5: [[331_530, 0.5195], [79_722, 0.6267], [44_074, 0.5927]],
  6: [[1_318_410, 0.2600], [298_634, 0.2972], [141_034, 0.3040]],
  7: [[5_258_250, 0.1300], [1_072_170, 0.1519], [494_970, 0.1560]],
};
const L2_ERRORS: Record<number, number> = { 3: 0.02013, 4: 0.005113, 5: 0.001283 };

function* rowsOf(
  name: string,
  [unknowns, error]: number[],
  shares: number[],
  ...[given]: Parameters<typeof solveHeat>
) {
  const result = solveHeat(given), check = `1+1, depth ${given.depth}, ${name}`;
  yield within(2, `${check}: unknowns`, result.unknowns, unknowns, shares[0]);
  yield within(2, `${check}: error`, result.gradient, error, shares[1]);
  return result;
}

/** The adaptive mesh goes one level past `deepest`, if the table does. */
export function* onALine(deepest: number): Generator<CheckResult> {
  for (let depth = 2; depth <= deepest + 1 && TABLE[depth]; depth++) {
    const [uniform, , adaptive] = TABLE[depth], line = { dimension: 1, depth };
    if (depth <= deepest) {
      const { value } = yield* rowsOf("uniform", uniform, [0, 0.005], {
        ...line,
        settings: { solver: depth > 3 ? "direct" : "march" },
        norms: ["gradient", "value"],
      });
      if (L2_ERRORS[depth]) {
        yield within(2, `1+1, depth ${depth}, uniform: L² error`, value, L2_ERRORS[depth], 0.02);
      }
      yield* rowsOf("implicit Euler", uniform, [0, 0.005], {
        ...line,
        settings: { inTime: "euler" },
      });
    }
    let spread = 0;
    const visit = ({ mesh }: Slab) => spread = Math.max(spread, mesh.longest / mesh.shortest);
    yield* rowsOf("adaptive", adaptive, [0.02, 0.02], {
      ...line,
      uniformError: uniform[1],
      settings: { solver: depth > 6 ? "direct" : "march" },
      visit,
    });
    if (depth === 6) {
      yield atLeast(
        2,
        "1+1, depth 6, adaptive: a slab's longest step over its shortest",
        spread,
        64,
      );
    }
  }
}

export function* mortars(): Generator<CheckResult> {
  for (
    const [stabilisation, rate, lowest, gradient] of [[0, 24, -0.52, 2.118], [
      0.5,
      1.14,
      -0.017,
      2.071,
    ]]
  ) {
    let least = Infinity;
    const result = solveHeat({
      dimension: 1,
      depth: 3,
      settings: { continuity: "mortar", stabilisation, solver: "direct" },
      norms: ["gradient", "rate"],
      visit: ({ fields }) => least = fields[0].reduce((a, b) => Math.min(a, b), least),
    });
    const name = `mortars, ε = ${stabilisation}`;
    yield near(3, `${name}: unknowns`, result.unknowns, 25_040, 0);
    yield within(3, `${name}: error in ∂V/∂t`, result.rate, rate, 0.2);
    yield within(3, `${name}: least V`, Comm.world().min(least), lowest, 0.2);
    yield within(3, `${name}: error in ∇V`, result.gradient, gradient, 0.01);
  }
}

export function* inMoreDimensions(long: boolean): Generator<CheckResult> {
  for (const [depth, error] of [[1, 2.848], [2, 1.667]]) {
    yield within(
      4,
      `2+1, depth ${depth}, uniform: error`,
      solveHeat({ dimension: 2, depth }).gradient,
      error,
      0.01,
    );
  }
  for (const [depth, plain, adapted] of [[1, 0.45, 0.15], ...long ? [[2, 10.05, 0.61]] : []]) {
    const name = `3+1, depth ${depth}`, uniform = solveHeat({ dimension: 3, depth });
    const adaptive = solveHeat({ dimension: 3, depth, uniformError: uniform.gradient });
    if (depth === 1) {
      yield near(4, `${name}, uniform: unknowns`, uniform.unknowns, 442_170, 0);
      yield within(4, `${name}, uniform: error`, uniform.gradient, 0.975, 0.02);
    }
    const [all, few] = [uniform, adaptive].map(({ gradient, unknowns }) =>
      unknowns / 1e6 / gradient
    );
    yield within(4, `${name}, uniform: millions of unknowns over the error`, all, plain, 0.02);
    yield within(4, `${name}, adaptive: millions of unknowns over the error`, few, adapted, 0.25);
  }
}
