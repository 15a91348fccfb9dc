import { deepStrictEqual, ok } from "node:assert/strict";
import { inSpace, inTime } from "../../scenarios/verification/splitting/cable.ts";
import { identities } from "../../scenarios/verification/splitting/cell.ts";
import { ellipsoidLevels } from "../../scenarios/verification/splitting/organs.ts";

// The rest are left to `rheobase verify`.
const QUICK = { identities, inSpace, inTime, ellipsoid: () => ellipsoidLevels(0) };

for (const [name, rowsOf] of Object.entries(QUICK)) {
  Deno.test(`the verification of the splitting schemes passes: ${name}`, async () => {
    const rows = await Array.fromAsync(rowsOf());
    ok(rows.length > 1);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
