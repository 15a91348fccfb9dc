import { deepStrictEqual, ok, rejects } from "node:assert/strict";
import example from "../../scenarios/finite-volume-sheet.ts";
import { PASSIVE } from "../../scenarios/verification/bench/passive.ts";
import { example2 } from "../../scenarios/verification/finite-volume/bench.ts";
import { cable, close, testWithData, TISSUE } from "../fixtures.ts";
import { open, ran, summaryOf } from "../runs.ts";

const early = example.with({
  time: { end: "8 ms" },
  probes: { before: "1.5 1 mm", beyond: null },
  output: null,
});

Deno.test("all three schemes tend to one bidomain wave, beside a bath and with a ground", async () => {
  const grounded = early.with({
    mesh: {
      grid: null,
      box: "4 1 mm",
      spacing: "0.125 mm",
      regions: [{ tag: 1, box: { from: "0 0.75 mm", to: "4 1 mm" } }],
    },
    tissue: example.data.tissue[0],
    bath: { region: 1, conductivity: "1 S/m" },
    electrodes: [{ box: { from: "3.8 0.8 mm", to: "4 1 mm" }, voltage: "0 mV" }],
    stimuli: [{ box: { from: "0 mm", to: "1 mm" }, current: "50 uA/uF", duration: "1 ms" }],
    probes: { before: "2 0.3 mm" },
    time: { end: "5 ms", step: "0.01 ms" },
  });
  const times = [];
  for (const scheme of ["staggered", "implicit", "explicit"]) {
    times.push((await summaryOf(grounded.with({ method: { scheme } }))).probes.before.activationMs);
  }
  // The two Euler steps err by about as much, and to opposite sides.
  close(times[1], times[0], 0.05);
  close((times[1] + times[2]) / 2, times[0], 0.01);
});

Deno.test("the implicit step of ten Tusscher's cell converges to the staggered one at first order", async () => {
  const short = cable.with({
    method: { space: "finite-volume" },
    mesh: { box: "4 mm" },
    probes: { far: null },
    time: { end: "7 ms" },
  });
  const timeAt = async (scheme, step) =>
    (await summaryOf(short.with({ method: { scheme }, time: { step } }))).probes.near.activationMs;
  const exact = await timeAt("staggered", "0.005 ms");
  close(
    (await timeAt("implicit", "0.02 ms") - exact) / (await timeAt("implicit", "0.01 ms") - exact),
    2,
    0.2,
  );
});

Deno.test("a stimulus gives its whole charge to the cells that it cuts", async () => {
  const { probes } = await summaryOf(example2.with({
    mesh: { box: "1 1 mm", spacing: "0.25 mm" },
    tissue: { cell: PASSIVE, parameters: null },
    stimuli: [{
      box: { from: "0 0 mm", to: "0.3 0.6 mm" },
      current: "100 uA/uF",
      duration: "1 ms",
    }],
    probes: { corner: "1 1 mm" },
    time: { end: "10 ms", step: "0.5 ms" },
  }));
  close(probes.corner.finalMv, 18, 1e-4);
});

Deno.test("oblique fibres, an unstable explicit step and misplaced keys are refused", async () => {
  const sheet = example2.with({
    mesh: { box: "1 1 mm", spacing: "0.1 mm" },
    tissue: { cell: PASSIVE, parameters: null },
  });
  const unstable = { method: { scheme: "explicit" }, time: { step: "0.2 ms" } };
  const cases = [
    [
      sheet.with({
        tissue: { fibre: [1, 1], conductivity: { along: "1 S/m", across: "0.5 S/m" } },
      }),
      /oblique to the grid/,
    ],
    [sheet.with(unstable), /unstable.* up to 0\.0025 ms/],
    [example.with(unstable), /unstable/],
    [sheet.with({ boundaries: [{ side: "z+", voltage: "0 mV" }] }), /touches no tissue/],
    [sheet.with({ method: { longStep: "0.1 ms" } }), /is for scheme: staggered/],
    [sheet.with({ probes: { off: "1.1 0.5 mm" } }), /outside the mesh/],
    [example.with({ electrodes: example.data.electrodes.slice(1) }), /unbalanced/],
  ];
  for (const [scenario, problem] of cases) await rejects(open(scenario), problem);
});

Deno.test("a step beyond the bound for uniqueness is warned of, and taken", async () => {
  const { status, warnings } = await summaryOf(
    example2.with({ mesh: { box: "1 mm", spacing: "0.1 mm" }, time: { end: "0.02 ms" } }),
  );
  deepStrictEqual(status, "done");
  ok(warnings.some((text) => /only one solution below 0\.000099 ms/.test(text)), `${warnings}`);
});

testWithData(
  "the voxel rabbit runs on 2 ranks with one conductivity, and its fibres are refused",
  async (data) => {
    const rabbit = {
      physics: "monodomain",
      method: { space: "finite-volume" },
      mesh: { file: data("meshes/voxel/rabbit3.bbg"), voxel: "0.3 mm" },
      tissue: { ...TISSUE, cell: "mitchell-schaeffer-2003", conductivity: "0.5 S/m" },
      stimuli: [{ box: { from: "0 mm", to: "3 mm" }, current: "50 uA/uF", duration: "2 ms" }],
      time: { end: "40 ms", step: "0.2 ms" },
    };
    using folder = ran(rabbit, "--ranks", "2");
    const { activatedFraction, unknowns } = folder.json("out/summary.json");
    ok(unknowns === 17456 && activatedFraction > 0.99, `${unknowns}, ${activatedFraction}`);
    const tissue = { ...rabbit.tissue, conductivity: { along: "0.5 S/m", across: "0.2 S/m" } };
    await rejects(open({ ...rabbit, tissue }), /oblique to the grid/);
  },
);
