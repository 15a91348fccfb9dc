/** Runs of the physics that resolve cells, broken off and resumed. */
import { deepStrictEqual, equal, ok, rejects } from "node:assert/strict";
import strand from "../../scenarios/emi-strand.ts";
import modelA from "../../scenarios/knp-emi-a.ts";
import { folderWith, rheobase } from "../fixtures.ts";
import { summaryOf } from "../physics/cellular.ts";
import { sameResults } from "../results/compare.ts";

/** Frames cut some steps in two. */
const RECORDED = {
  time: { end: "1.2 ms", step: "0.02 ms" },
  output: { every: "0.15 ms", probesEvery: "0.04 ms" },
  checkpoint: { every: "0.2 ms" },
};

const ions = modelA.with(RECORDED).with({
  mesh: {
    box: "1.5 1 um",
    spacing: "0.125 um",
    regions: [
      ...modelA.data.mesh.regions,
      { tag: 2, box: { from: "1 0.25 um", to: "1.25 0.75 um" } },
    ],
    refineInterfaces: 1,
  },
  method: { degree: 2 },
  cells: [...modelA.data.cells, { region: 2, cell: "kir-pump" }],
  stimuli: [{ region: 2, current: "20 uA/uF", start: "0.3 ms", duration: "0.6 ms" }],
  sources: [{ rates: { K: "2 mM/ms", Na: "-2 mM/ms" }, start: "0.1 ms", duration: "0.8 ms" }],
  probes: { glia: "1 0.5 um" },
});

const potentials = strand.with(RECORDED).with({
  mesh: { box: "440 60 um", spacing: "10 um", regions: strand.data.mesh.regions.slice(0, 4) },
  cells: [{ ...strand.data.cells[0], region: [1, 2, 3, 4] }],
  stimuli: [{ region: 1, current: "400 uA/cm2", duration: "1 ms" }],
  probes: { eighth: null, sixteenth: null, first: "70 20 um", last: "370 20 um" },
});

/** Leaves the folder as a crash would: with frames and rows from after its last checkpoint. */
function loseLastCheckpoint(out) {
  const names = [...Deno.readDirSync(`${out}/checkpoints`)].map(({ name }) => name).sort();
  Deno.removeSync(`${out}/checkpoints/${names.at(-1)}`, { recursive: true });
}

const outcome = ({ probes, steps, solver }) => ({ probes, steps, solver });

/** Each has a `method` that is exact to the digits written. GMRES leaves 10⁻³ mM even at 10⁻¹⁰. */
const CASES = [
  ["KNP-EMI", ions, { solver: "direct" }, [
    "concentrations.csv",
    "solver.csv",
    "fields.h5concentration_K/8",
  ]],
  ["EMI", potentials, { tolerance: 1e-10 }, ["extracellular.csv", "fields.h5potential/8"]],
];

for (const [name, scenario, method, written] of CASES) {
  Deno.test(`${name}, stopped and then crashed, equals the unbroken run exactly`, async () => {
    using folder = folderWith();
    const out = folder.path("broken");
    const until = (end) => summaryOf(scenario.with({ time: { end } }), { out, resume: true });
    const whole = await summaryOf(scenario, { out: folder.path("whole") });
    await until("0.3 ms");
    await until("0.78 ms");
    loseLastCheckpoint(out);
    const resumed = await until("1.2 ms");
    equal(resumed.resumedFromMs, 0.6);
    ok(whole.activatedFraction > 0);
    deepStrictEqual(outcome(resumed), outcome(whole));
    const compared = sameResults(out, folder.path("whole"));
    for (const part of ["probes.csv", ...written]) ok(compared.includes(part), part);
  });

  Deno.test(`${name} stopped on 2 ranks goes on on 3, and then on 1`, async () => {
    const tight = scenario.with({ method });
    using folder = folderWith({ "run.json": JSON.stringify(tight.data) });
    const [out, whole] = ["broken", "whole"].map(folder.path);
    await summaryOf(tight, { out: whole });
    for (const [ranks, end] of [["2", 0.36], ["3", 0.78], ["1", 1.2]]) {
      const flags = ["--out", out, "--resume", "--ranks", ranks, "--set", `time.end=${end} ms`];
      const { code, stderr } = rheobase(["run", folder.path("run.json"), ...flags]);
      equal(code, 0, stderr);
    }
    equal(folder.json("broken/summary.json").resumedFromMs, 0.78);
    // Frames and rows have seven digits, and concentrations are over 100 mM.
    sameResults(out, whole, 1.1e-4);
  });
}

Deno.test("a resume that would shuffle the columns of the concentrations is refused", async () => {
  using folder = folderWith();
  const { data } = ions.with({ time: { end: "0.02 ms" } }), out = folder.path("out");
  await summaryOf(data, { out });
  for (const key of ["species", "bulkProbes"]) {
    const reversed = Object.fromEntries(Object.entries(data[key]).reverse());
    await rejects(
      summaryOf({ ...data, stimulusSpecies: "Na", [key]: reversed }, { out, resume: true }),
      new RegExp(`${key} were in another order`),
    );
  }
});
