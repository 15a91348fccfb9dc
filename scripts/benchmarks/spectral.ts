/**
 * Matrix-free against assembled, on 16 × 8 × 8 elements with Gauss quadrature and turning fibres,
 * as in Africa et al. (2023).
 */
import {
  boxOf,
  DEGREES,
  MUSCLE,
  spaceOn,
  STRAIGHT,
} from "../../scenarios/verification/matrix-free-sem/bench.ts";
import { frontProblem, SYSTEM } from "../../scenarios/verification/matrix-free-sem/multigrid.ts";
import { differences } from "../../src/spaces/differences.ts";
import { Assembled } from "../../src/spaces/spectral/assembled.ts";
import { PRECONDITIONERS } from "../../src/spaces/spectral/diffusion.ts";
import { type Figure, median } from "../measure.ts";

/** The median, in ms. */
function timeOf(work: () => unknown, times: number): number {
  return median(Array.from({ length: times }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  }));
}

function* products(): Generator<Figure> {
  for (const quadrature of ["lobatto", "gauss"] as const) {
    using space = spaceOn(boxOf([20, 7, 3], [20, 20, 8]), { quadrature });
    const x = space.halo.vector().fill(1), out = space.halo.vector();
    for (const [name, material] of [["straight", STRAIGHT], ["turning", MUSCLE]] as const) {
      const apply = space.diffusion([material]).explicit();
      const value = 1e6 * timeOf(() => apply(out, 1, out, 1, x), 101) / x.length;
      yield {
        what: `M⁻¹K for a node of degree 4, ${quadrature}, ${name} fibres`,
        value,
        unit: "ns",
      };
    }
  }
}

export default function* (): Generator<Figure> {
  yield* products();
  let least = 0;
  for (const degree of DEGREES) {
    const solves: Record<string, number> = {}, at = `degree ${degree}`;
    for (const preconditioner of PRECONDITIONERS) {
      using problem = frontProblem(8, { degree, preconditioner }, MUSCLE);
      const value = solves[preconditioner] = timeOf(problem.solve, 20);
      yield {
        what: `${at}, a solve with ${preconditioner} in ${problem.solve()} iterations`,
        value,
        unit: "ms",
      };
    }
    using problem = frontProblem(8, { degree }, MUSCLE),
      assembled = new Assembled(problem.operator);
    const { operator } = problem, x = assembled.halo.vector().fill(1), out = x.slice();
    const assembly = timeOf(() => assembled.values(SYSTEM), 3);
    const stored = differences(assembled.pattern, assembled.values([0, 1]), () => 1, 1);
    const value = timeOf(() => stored(out, 1, out, 1, x), 51) /
      timeOf(() => operator.add(out, 0, 1, x), 51);
    yield {
      what: `${at}, the stored product over the matrix-free`,
      value,
      unit: "times",
      ...degree === 4 && { least: 3 },
    };
    const once = solves.assembled / solves.multigrid, always = once + assembly / solves.multigrid;
    yield { what: `${at}, BoomerAMG over multigrid, assembled once`, value: once, unit: "times" };
    yield { what: `${at}, the same, assembled at every step`, value: always, unit: "times", least };
    least = Number(always.toPrecision(2));
  }
}
