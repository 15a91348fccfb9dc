import { deepStrictEqual, ok } from "node:assert/strict";
import { mode } from "../../scenarios/verification/finite-volume/bidomain.ts";
import {
  exactFront,
  layers,
  wholeResidual,
} from "../../scenarios/verification/finite-volume/monodomain.ts";

// The rest are left to `rheobase verify`.
for (const rowsOf of [exactFront, wholeResidual, layers, mode]) {
  Deno.test(`the verification of finite volumes passes: ${rowsOf.name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 0);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
