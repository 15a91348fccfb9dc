import { deepStrictEqual, ok } from "node:assert/strict";
import { forwardMode, proportional } from "../../scenarios/verification/propag-hybrid/bidomain.ts";
import { layouts } from "../../scenarios/verification/propag-hybrid/layouts.ts";
import * as operator from "../../scenarios/verification/propag-hybrid/operator.ts";
import { bernusCable } from "../../scenarios/verification/propag-hybrid/waves.ts";

// The rest, and the shell at its full size, are left to `rheobase verify`.
const checks = { ...operator, bernusCable, layouts: () => layouts(1), proportional, forwardMode };

for (const [name, rowsOf] of Object.entries(checks)) {
  Deno.test(`the voxel space's verification passes: ${name}`, async () => {
    const rows = await Array.fromAsync(rowsOf());
    ok(rows.length > 0);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
