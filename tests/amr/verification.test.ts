import { deepStrictEqual, ok } from "node:assert/strict";
import { loneCell } from "../../scenarios/verification/block-amr/cell.ts";
import {
  convergence,
  iterations,
  structure,
} from "../../scenarios/verification/block-amr/operator.ts";

const QUICK = {
  "the lone cell": () => loneCell(),
  "the composite operator": () => structure([2]),
  "its order": () => convergence([4]),
  "its iterations": () => iterations([[3, 4], [4, 2]]),
};

for (const [name, rowsOf] of Object.entries(QUICK)) {
  Deno.test(`the verification of block refinement passes: ${name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 0);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
