/** The first-order splitting schemes. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { coarseCable, inSpace, inTime } from "./splitting/cable.ts";
import { identities, loneCell } from "./splitting/cell.ts";
import { ellipsoidLevels, rankCounts, ventricles } from "./splitting/organs.ts";

export default async function* ({ long }: { long: boolean }): AsyncGenerator<CheckResult> {
  yield* loneCell();
  yield* identities();
  yield* inSpace();
  yield* inTime();
  yield* coarseCable();
  yield* ellipsoidLevels(long ? 2 : 1);
  yield* rankCounts();
  yield* ventricles(long);
}
