/** Krause (2013), chapters 4 and 5. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { constraints } from "./lightweight-adaptive/constraints.ts";
import { convergence } from "./lightweight-adaptive/convergence.ts";
import { ranks, transfers } from "./lightweight-adaptive/ranks.ts";
import { curvedBidomain } from "./lightweight-adaptive/shell.ts";
import { inThreeDimensions, inTwoDimensions } from "./lightweight-adaptive/slab.ts";

export default async function* ({ long }: { long: boolean }): AsyncGenerator<CheckResult> {
  yield* constraints();
  yield* convergence();
  yield* inTwoDimensions(long);
  yield* inThreeDimensions();
  yield* ranks();
  yield* transfers();
  yield* curvedBidomain();
}
