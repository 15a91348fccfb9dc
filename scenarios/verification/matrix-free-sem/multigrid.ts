/** Check 4: the iterations depend on neither the degree nor the mesh. */
import { atLeast, atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import type { SpectralSettings } from "../../../src/spaces/spectral/space.ts";
import type { Mix } from "../../../src/spaces/spectral/operator.ts";
import { boxOf, spaceOn, STRAIGHT } from "./bench.ts";

/** BDF2's matrix at 0.1 ms. */
export const SYSTEM: Mix = [15, 1];

/** A solve whose right side is an oblique front, in a box of 4 × 2 × 2 mm. Collective. */
export function frontProblem(
  across: number,
  settings: Partial<SpectralSettings>,
  material = STRAIGHT,
) {
  const stack = new DisposableStack();
  const space = stack.use(spaceOn(boxOf([4, 2, 2], [2 * across, across, across]), settings));
  const { halo, mesh: { points } } = space, diffusion = space.diffusion([material]);
  const front = halo.vector().map((_, p) =>
    100 /
    Math.cosh((points[3 * p] + points[3 * p + 1] / 2 + points[3 * p + 2] / 3 - 2.5) / 0.2) ** 2
  );
  const right = diffusion.operator.apply(halo.vector(), [1, 0], front),
    solver = stack.use(diffusion.solver(SYSTEM));
  return {
    operator: diffusion.operator,
    solve: (): number => solver.solve(SYSTEM, right, halo.vector()),
    [Symbol.dispose]: () => stack.dispose(),
  };
}

function iterations(
  across: number,
  degree: number,
  preconditioner: SpectralSettings["preconditioner"],
): number {
  using problem = frontProblem(across, { degree, preconditioner });
  return problem.solve();
}

export function* cycles(): Generator<CheckResult> {
  for (const [across, degree] of [[8, 1], [8, 2], [8, 4], [16, 1], [32, 1]]) {
    const check = `multigrid's iterations on ${
      2 * across
    } × ${across} × ${across} elements of degree ${degree}`;
    yield atMost(4, check, iterations(across, degree, "multigrid"), 4);
  }
  yield atLeast(
    4,
    "plain conjugate gradients' iterations at degree 4",
    iterations(8, 4, "none"),
    15,
  );
}
