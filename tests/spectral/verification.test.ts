import { deepStrictEqual, ok } from "node:assert/strict";
import { spaceOrders, timeOrders } from "../../scenarios/verification/matrix-free-sem/heat.ts";
import { cycles } from "../../scenarios/verification/matrix-free-sem/multigrid.ts";
import { masses, products } from "../../scenarios/verification/matrix-free-sem/operator.ts";
import { barSpeeds } from "../../scenarios/verification/matrix-free-sem/waves.ts";

// The rest take minutes, and are left to `rheobase verify`.
const QUICK = { products, masses, timeOrders, spaceOrders, cycles, barSpeeds };

for (const [name, rowsOf] of Object.entries(QUICK)) {
  Deno.test(`the verification of spectral elements passes: ${name}`, async () => {
    const rows = await Array.fromAsync(rowsOf());
    ok(rows.length > 1);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
