import { deepStrictEqual, ok } from "node:assert/strict";
import { convergence } from "../../scenarios/verification/lightweight-adaptive/convergence.ts";
import { transfers } from "../../scenarios/verification/lightweight-adaptive/ranks.ts";
import { curvedBidomain } from "../../scenarios/verification/lightweight-adaptive/shell.ts";

// These are smaller than in `rheobase verify`, which also has the slab.
const CHECKS = { convergence: () => convergence(2), transfers, shell: () => curvedBidomain(1) };

for (const [name, rowsOf] of Object.entries(CHECKS)) {
  Deno.test(`the adaptive schemes' verification passes: ${name}`, async () => {
    const rows = await Array.fromAsync(rowsOf());
    ok(rows.length > 1);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
