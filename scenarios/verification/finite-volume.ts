/** Implicit two-point finite volumes. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { bump, mode, planeWaves } from "./finite-volume/bidomain.ts";
import { cube, cubeLevels, exactFront, layers, wholeResidual } from "./finite-volume/monodomain.ts";
import { rankCounts } from "./finite-volume/ranks.ts";

export default async function* ({ long }: { long: boolean }): AsyncGenerator<CheckResult> {
  for (const rows of [exactFront, wholeResidual, layers, mode, planeWaves, bump, cube]) {
    yield* rows();
  }
  if (long) yield* cubeLevels();
  yield* rankCounts();
}
