/** KNP-EMI, after Benedusi et al. (2024). `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { invariants } from "./knp-emi/balance.ts";
import { iterationCounts, robustness } from "./knp-emi/iterations.ts";
import { orders } from "./knp-emi/manufactured.ts";
import { referenceRun, twoSpikes } from "./knp-emi/reference.ts";

export default async function* ({ long }: { long: boolean }): AsyncGenerator<CheckResult> {
  yield* referenceRun();
  yield* iterationCounts(long);
  yield* robustness(long);
  yield* twoSpikes();
  yield* invariants();
  yield* orders(1, [8, 16, 32, 64]);
  yield* orders(2, long ? [8, 16, 32, 64] : [8, 16, 32]);
}
