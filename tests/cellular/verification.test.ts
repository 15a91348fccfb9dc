import { deepStrictEqual } from "node:assert/strict";
import { invariants } from "../../scenarios/verification/knp-emi/balance.ts";
import { orders } from "../../scenarios/verification/knp-emi/manufactured.ts";
import { referenceRun, twoSpikes } from "../../scenarios/verification/knp-emi/reference.ts";
import { longTest } from "../fixtures.ts";

longTest("the quick part of KNP-EMI's verification passes", async () => {
  const rows = await Array.fromAsync(referenceRun());
  rows.push(...twoSpikes(), ...invariants(), ...orders(1, [16, 32]), ...orders(2, [8, 16]));
  deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  deepStrictEqual([...new Set(rows.map(({ number }) => number))], [1, 4, 5, 6]);
});
