/** High-order surface elements. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { heat, helmholtz } from "./surface-hp/convergence.ts";
import { cylinder, identities, rankCounts } from "./surface-hp/identities.ts";
import { thinWall } from "./surface-hp/wall.ts";
import { holedSphere, speeds } from "./surface-hp/waves.ts";

export default async function* (): AsyncGenerator<CheckResult> {
  for (
    const rows of [helmholtz, heat, identities, cylinder, rankCounts, speeds, holedSphere, thinWall]
  ) yield* rows();
}
