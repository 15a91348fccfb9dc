/** Spectral elements. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { spaceOrders, timeOrders } from "./matrix-free-sem/heat.ts";
import { cycles } from "./matrix-free-sem/multigrid.ts";
import * as operator from "./matrix-free-sem/operator.ts";
import { ringAndBundle } from "./matrix-free-sem/organ.ts";
import { barLimits, barSpeeds, degreeAgainstSpacing } from "./matrix-free-sem/waves.ts";

export default async function* (): AsyncGenerator<CheckResult> {
  yield* operator.products();
  yield* operator.productsOnTwoRanks();
  yield* operator.masses();
  yield* operator.nodeCounts();
  yield* timeOrders();
  yield* spaceOrders();
  yield* barSpeeds();
  yield* barLimits();
  yield* cycles();
  yield* operator.storage();
  yield* degreeAgainstSpacing();
  yield* ringAndBundle();
}
