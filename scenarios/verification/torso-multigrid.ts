/** Washio, Okada and Hisada (2010). `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { beatAndShock } from "./torso-multigrid/beat.ts";
import { conservation, timeScheme, torsoPotential } from "./torso-multigrid/exact.ts";
import { convergence, network } from "./torso-multigrid/solver.ts";

export default async function* (): AsyncGenerator<CheckResult> {
  yield* timeScheme();
  yield* torsoPotential();
  yield* conservation();
  yield* convergence();
  yield* network();
  yield* beatAndShock();
}
