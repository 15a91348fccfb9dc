/** The two-mesh, two-rate scheme. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { accuracy, fullSquare, secondModel } from "./two-mesh-bidomain/accuracy.ts";
import {
  cellCounts,
  decay,
  degenerate,
  linearFields,
  rankCounts,
} from "./two-mesh-bidomain/exact.ts";

export default async function* ({ long }: { long: boolean }): AsyncGenerator<CheckResult> {
  yield* decay();
  yield* degenerate();
  yield* linearFields();
  yield* accuracy();
  if (long) yield* fullSquare();
  yield* cellCounts();
  yield* secondModel();
  yield* rankCounts();
}
