import { deepStrictEqual, ok } from "node:assert/strict";
import { conservation, decay } from "../../scenarios/verification/space-time-dg/operator.ts";
import { mortars, onALine } from "../../scenarios/verification/space-time-dg/tables.ts";

// `rheobase verify` goes deeper, and has the cable and the sheet.
const CHECKS = { decay, conservation, table: () => onALine(2), mortars };

for (const [name, rowsOf] of Object.entries(CHECKS)) {
  Deno.test(`the verification of space-time slabs passes: ${name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 1);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
