/** Trangenstein and Kim (2004). `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { cables, splines } from "./block-amr/cable.ts";
import { loneCell } from "./block-amr/cell.ts";
import { convergence, iterations, structure } from "./block-amr/operator.ts";
import { secondBeat, spiral } from "./block-amr/spiral.ts";

export default async function* (): AsyncGenerator<CheckResult> {
  yield* loneCell();
  yield* splines();
  yield* cables();
  yield* structure();
  yield* convergence();
  yield* iterations();
  yield* secondBeat();
  yield* spiral();
}
