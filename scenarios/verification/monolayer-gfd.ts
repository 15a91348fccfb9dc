/** The monolayer scheme. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { electrograms } from "./monolayer-gfd/electrograms.ts";
import { algebra, spectra } from "./monolayer-gfd/operator.ts";
import { atria, junction, sheet, sphere } from "./monolayer-gfd/waves.ts";

export default async function* (): AsyncGenerator<CheckResult> {
  for (const rows of [algebra, spectra, junction, sheet, sphere, electrograms, atria]) {
    yield* rows();
  }
}
