/** Checks 2 and 3: the iterations depend on neither the mesh, the degree, the step nor the ranks. */
import { RunError, type Scenario } from "rheobase";
import { Comm } from "../../../src/native/comm.ts";
import type { SolverName } from "../../../src/physics/knp-emi/solvers.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { cube, greatest, physicsOf, square, takeSteps } from "./models.ts";

function meanIterations(scenario: Scenario, steps: number): number {
  using physics = physicsOf(scenario, { unguarded: true });
  takeSteps(physics, steps);
  return physics.solver.meanIterations;
}

const tenSteps = (intervals: number, solver: SolverName, tolerance = 1e-6): number =>
  meanIterations(square(intervals, 10, 0.05, { method: { solver, tolerance } }), 10);

export function* iterationCounts(long: boolean): Generator<CheckResult> {
  const sizes = [[64, 17412], [128, 67588], [256, 266244], [512, 1056772]].slice(0, long ? 4 : 3);
  for (const [intervals, unknowns] of sizes) {
    using physics = physicsOf(square(intervals, 10, 0.05));
    yield near(2, `unknowns at ${intervals} intervals`, physics.unknowns, unknowns, 0);
    takeSteps(physics, 10);
    yield atMost(2, "mean iterations there, amg", physics.solver.meanIterations, 5);
    if (intervals > (long ? 256 : 128)) continue;
    for (const solver of ["amg-split", "lu", "cg"] as const) {
      yield atMost(2, `mean iterations there, ${solver}`, tenSteps(intervals, solver), 5);
    }
  }
  // At 10⁻⁶ most steps take the fewest iterations allowed, which would hide a slow growth.
  const [coarse, fine] = [32, long ? 512 : 128].map((intervals) =>
    tenSteps(intervals, "amg", 1e-8)
  );
  yield atMost(2, "iterations that refining adds at a tolerance of 1e-8, amg", fine - coarse, 1);
  const growth = tenSteps(128, "ilu") / tenSteps(64, "ilu");
  yield atLeast(2, "growth of iterations from 64 to 128 intervals, ilu", growth, 1.5);
  yield atLeast(2, "mean iterations at 128 intervals, amg-whole", tenSteps(128, "amg-whole"), 5);
}

function convergesBare(): boolean {
  try {
    return meanIterations(square(16, 1, 0.1, { method: { solver: "none" } }), 1) < 1000;
  } catch (error) {
    if (error instanceof RunError && error.message.includes("did not converge")) return false;
    throw error;
  }
}

function inThreeDimensions(comm: Comm) {
  using physics = physicsOf(cube(20, 20, 0.05), {}, comm);
  takeSteps(physics, 20);
  const voltage = greatest(physics, physics.potential, true) - physics.level;
  return { unknowns: physics.unknowns, iterations: physics.solver.meanIterations, voltage };
}

export function* robustness(long: boolean): Generator<CheckResult> {
  for (const [step, expected] of [[0.01, 4], [0.1, 4], [1, 3], [10, 3], [100, 3]]) {
    const counts = ([1, 2] as const).flatMap((degree) =>
      [16, 32, 64, 128].filter((intervals) => long || degree * intervals <= 128).map((intervals) =>
        meanIterations(
          square(intervals, 1, step, { method: { degree, solver: "lu", gauge: "pinned" } }),
          1,
        )
      )
    );
    const worst = counts.reduce((a, b) => Math.abs(b - expected) > Math.abs(a - expected) ? b : a);
    yield near(3, `iterations for a step of ${step} ms, worst mesh and degree`, worst, expected, 1);
  }
  yield near(3, "solves that converge with no preconditioner", Number(convergesBare()), 0, 0);
  const world = Comm.world(), shared = inThreeDimensions(world);
  yield near(3, "unknowns in 3D", shared.unknowns, 39452, 0);
  yield atMost(3, "mean iterations in 3D", shared.iterations, 6);
  if (world.size === 1) return;
  const alone = inThreeDimensions(Comm.self());
  yield near(3, "the same, against one rank", shared.iterations, alone.iterations, 1);
  yield near(3, "voltage in 3D, against one rank (mV)", shared.voltage, alone.voltage, 0.05);
}
