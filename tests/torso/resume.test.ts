import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { folderWith, rheobase } from "../fixtures.ts";
import { sameResults } from "../results/compare.ts";
import { small } from "./small.ts";

/** Runs to each `[end, ranks]` in turn, in the folder `out`, and gives the last summary. */
function runInParts(folder, out, ...parts) {
  for (const [end, ranks] of parts) {
    const { code, stderr } = rheobase([
      ...["run", folder.path("run.json"), "--out", folder.path(out), "--resume"],
      ...["--ranks", `${ranks}`, "--set", `time.end=${end} ms`],
    ]);
    equal(code, 0, stderr);
  }
  return folder.json(`${out}/summary.json`);
}

const folderFor = (changes) =>
  folderWith({
    "run.json": JSON.stringify(small.with({ output: { every: "0.5 ms" } }).with(changes).data),
  });

// The first stop falls between two solves for φ, and the second in the shock.
Deno.test("a shocked torso with fibres, resumed twice on the same ranks, is the unbroken run", () => {
  using folder = folderFor({});
  const whole = runInParts(folder, "whole", [3, 2]);
  const resumed = runInParts(folder, "parts", [0.7, 2], [1.85, 2], [3, 2]);
  deepStrictEqual([whole.resumedFromMs, resumed.resumedFromMs], [null, 1.85]);
  deepStrictEqual([resumed.probes, resumed.solver], [whole.probes, whole.solver]);
  const names = sameResults(folder.path("parts"), folder.path("whole"));
  for (
    const name of [
      "ecg.csv",
      "electrodes.csv",
      "purkinje/fields.h5voltage/6",
      "torso/fields.h5extracellular/6",
    ]
  ) {
    ok(names.includes(name), `${name} is not among ${names}`);
  }
});

Deno.test("a floating torso with fibres that is stopped on 2 ranks goes on on 3, and then on 1", () => {
  using folder = folderFor({ electrodes: [], method: { tolerance: 1e-10 } });
  runInParts(folder, "whole", [3, 1]);
  equal(runInParts(folder, "parts", [0.7, 2], [1.85, 3], [3, 1]).resumedFromMs, 1.85);
  // Frames and rows have seven digits.
  sameResults(folder.path("parts"), folder.path("whole"), 1e-4);
});
