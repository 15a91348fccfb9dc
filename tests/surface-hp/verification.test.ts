import { deepStrictEqual, ok } from "node:assert/strict";
import { helmholtz } from "../../scenarios/verification/surface-hp/convergence.ts";
import { cylinder, identities } from "../../scenarios/verification/surface-hp/identities.ts";

// The rest are left to `rheobase verify`.
for (const rowsOf of [helmholtz, identities, cylinder]) {
  Deno.test(`the verification of surface elements passes: ${rowsOf.name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 0);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
