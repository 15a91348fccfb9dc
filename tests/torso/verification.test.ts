import { deepStrictEqual, ok } from "node:assert/strict";
import * as exact from "../../scenarios/verification/torso-multigrid/exact.ts";
import * as solver from "../../scenarios/verification/torso-multigrid/solver.ts";

// The beat takes a minute, and is left to `rheobase verify`.
for (const [name, rowsOf] of Object.entries({ ...exact, ...solver })) {
  Deno.test(`the torso's verification passes: ${name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 1);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
