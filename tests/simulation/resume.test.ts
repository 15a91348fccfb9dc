import { deepStrictEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Simulation } from "rheobase";
import { Comm } from "../../src/native/comm.ts";
import { cable, close, folderWith, voltageModel } from "../fixtures.ts";
import { sameResults } from "../results/compare.ts";

const onRoot = (work) => Comm.world().onRoot(() => void work());

const sheet = cable.with({
  mesh: { box: "3 1 mm", spacing: "0.1 mm" },
  stimuli: [{ box: { from: "0 0 mm", to: "0.6 0.5 mm" }, current: "80 uA/uF", duration: "1 ms" }],
  time: { end: "8 ms", step: "0.02 ms" },
  probes: { near: "1.55 0.52 mm", far: "2.9 1 mm" },
  output: { every: "1 ms" },
});

const CASES = {
  "an explicit monodomain with all its formats": {
    ecg: { medium: "1 S/m", electrodes: { above: "1 1 2 mm" } },
    reentry: { delay: "1.5 ms" },
    output: { also: ["vtu", "igb"] },
  },
  "an implicit monodomain": { method: { mass: "consistent" } },
  "a coupled bidomain": {
    physics: "bidomain",
    tissue: { conductivity: null, intracellular: "0.2 S/m", extracellular: "0.3 S/m" },
    method: { solve: "coupled" },
  },
  "a bidomain in a shock": {
    physics: "bidomain",
    tissue: { conductivity: null, intracellular: "0.2 S/m", extracellular: "0.8 S/m" },
    electrodes: [
      { box: { from: "0 0 mm", to: "0 1 mm" }, voltage: "0 mV" },
      { box: { from: "3 0 mm", to: "3 1 mm" }, voltage: "50 mV", start: "2 ms", duration: "1 ms" },
    ],
    method: { solveEvery: "0.14 ms" },
  },
};

async function run(scenario, out, options = {}) {
  using sim = await Simulation.open(scenario, { out, quiet: true, ...options });
  return sim.run();
}

const outcome = ({ probes, steps, solver, activatedFraction }) => ({
  probes,
  steps,
  solver,
  activatedFraction,
});

for (const [name, changes] of Object.entries(CASES)) {
  Deno.test(`${name}, resumed twice, equals the unbroken run exactly`, async () => {
    using folder = folderWith();
    const scenario = sheet.with(changes), out = folder.path("broken");
    const whole = await run(scenario, folder.path("whole"));
    await run(scenario.with({ time: { end: "2.46 ms" } }), out);
    await run(scenario.with({ time: { end: "5 ms" } }), out, { resume: true });
    const resumed = await run(scenario, out, { resume: true });
    deepStrictEqual([whole.resumedFromMs, resumed.resumedFromMs], [null, 5]);
    deepStrictEqual(outcome(resumed), outcome(whole));
    onRoot(() => ok(sameResults(out, folder.path("whole")).includes("fields.h5voltage/8")));
  });
}

Deno.test("a damaged checkpoint gives way to the one before, and none whole is an error", async () => {
  using folder = folderWith();
  const scenario = sheet.with({ checkpoint: { every: "2.01 ms", keep: 3 } }),
    out = folder.path("out");
  await run(sheet, folder.path("whole"));
  await run(scenario, out);
  const flip = (step, file) =>
    onRoot(() => {
      const path = folder.path(`out/checkpoints/step-000000${step}/${file}`);
      const bytes = Deno.readFileSync(path);
      bytes[bytes.length >> 1] ^= 1;
      Deno.writeFileSync(path, bytes);
    });
  flip(400, "state.h5");
  flip(302, "state.json");
  const summary = await run(scenario, out, { resume: true });
  equal(summary.resumedFromMs, 4.02);
  equal(summary.warnings.filter((warning) => /is damaged: state/.test(warning)).length, 2);
  onRoot(() => sameResults(out, folder.path("whole")));
  for (const step of [201, 302, 400]) flip(step, "state.h5");
  await rejects(run(scenario, out, { resume: true }), /has no whole checkpoint/);
  ok(folder.text("out/probes.csv").includes("\n8,"));
});

Deno.test("a checkpoint of another scenario is refused, and the difference named", async () => {
  using folder = folderWith({ "leak.mmt": voltageModel("-0.1 * (V + 80)") });
  const scenario = sheet.with({ tissue: { cell: folder.path("leak.mmt") } }),
    out = folder.path("out");
  await run(scenario, out);
  const before = folder.text("out/summary.json");
  const resumed = (changes) => run(scenario.with(changes), out, { resume: true });
  await rejects(
    resumed({ tissue: { conductivity: "0.15 S/m" } }),
    /tissue.conductivity was "0.14 S\/m", and is now "0.15 S\/m"/,
  );
  await rejects(resumed({ probes: { more: "1 1 mm" } }), /probes.more was absent/);
  await rejects(resumed({ stimuli: [] }), /stimuli\[0\] was/);
  onRoot(() => Deno.writeTextFileSync(folder.path("leak.mmt"), voltageModel("-0.2 * (V + 80)")));
  await rejects(resumed({}), /tissue.cell was "leak.mmt \(checksum/);
  equal(folder.text("out/summary.json"), before);
});

Deno.test("without a checkpoint, the same scenario starts again and another is refused", async () => {
  using folder = folderWith();
  const scenario = sheet.with({ checkpoint: { atEnd: false } }), out = folder.path("out");
  equal((await run(scenario, out, { resume: true })).resumedFromMs, null);
  equal((await run(scenario, out, { resume: true })).status, "done");
  const other = scenario.with({ time: { step: "0.01 ms" } });
  await rejects(run(other, out, { resume: true }), /time.step was "0.02 ms"/);
});

const S2 = { box: { from: "2.5 0 mm", to: "3 1 mm" }, current: "80 uA/uF", duration: "1 ms" };

Deno.test("the stimuli that a script added go on after a resume", async () => {
  using folder = folderWith();
  const out = folder.path("out");
  const whole = await run(
    sheet.with({ stimuli: [...sheet.data.stimuli, { ...S2, start: "1 ms" }] }),
  );
  {
    using sim = await Simulation.open(sheet, { out, quiet: true });
    sim.advance("1 ms");
    sim.stimulate(S2);
    sim.advance("0.2 ms");
  }
  deepStrictEqual((await run(sheet, out, { resume: true })).probes, whole.probes);
});

Deno.test("a run starts from another's state, with stimuli and probes of its own", async () => {
  using folder = folderWith();
  const stimuli = [{ ...S2, start: "2.1 ms" }], startFrom = folder.path("first");
  const whole = await run(sheet.with({ stimuli: [...sheet.data.stimuli, ...stimuli] }));
  await run(sheet.with({ time: { end: "1.5 ms" }, probes: { far: null } }), startFrom);
  const second = await run(sheet.with({ stimuli, startFrom }), folder.path("second"));
  close(second.probes.far.activationMs, whole.probes.far.activationMs, 1e-12);
  match(folder.text("second/probes.csv"), /^time_ms,near,far\n1.5,.*\n1.6,/);
  match(folder.text("second/fields.xdmf"), /^(?![^]*<Time Value="1")[^]*<Time Value="2"/);
  await rejects(run(sheet.with({ startFrom, time: { end: "1 ms" } })), /should be after 1.5 ms/);
  await rejects(
    run(sheet.with({ startFrom, mesh: { box: "3 1.1 mm" } })),
    /its mesh has 341 nodes/,
  );
  await rejects(
    run(sheet.with({ startFrom, tissue: { cell: "luo-rudy-1991" } })),
    /it has no cell\//,
  );
  await rejects(run(sheet.with({ startFrom: folder.path("none") })), /has no checkpoint/);
});
