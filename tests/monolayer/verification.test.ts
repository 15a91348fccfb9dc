import { deepStrictEqual, ok } from "node:assert/strict";
import { electrograms } from "../../scenarios/verification/monolayer-gfd/electrograms.ts";
import { algebra, spectra } from "../../scenarios/verification/monolayer-gfd/operator.ts";
import { junction, sheet } from "../../scenarios/verification/monolayer-gfd/waves.ts";

// The rest are left to `rheobase verify`.
for (const rowsOf of [algebra, spectra, junction, sheet, electrograms]) {
  Deno.test(`the verification of the monolayer passes: ${rowsOf.name}`, () => {
    const rows = [...rowsOf()];
    ok(rows.length > 0);
    deepStrictEqual(rows.filter(({ passed }) => !passed), []);
  });
}
