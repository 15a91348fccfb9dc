import { deepStrictEqual, ok } from "node:assert/strict";
import {
  decay,
  degenerate,
  linearFields,
} from "../../scenarios/verification/two-mesh-bidomain/exact.ts";

// The rest are left to `rheobase verify`.
for (const rowsOf of [decay, degenerate, linearFields]) {
  Deno.test(`the verification of two meshes passes: ${rowsOf.name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 0);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
