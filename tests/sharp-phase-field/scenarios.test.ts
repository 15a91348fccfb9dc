import { deepStrictEqual, ok, rejects } from "node:assert/strict";
import example from "../../scenarios/sharp-phase-field-strip.ts";
import { Opened, passive } from "../../scenarios/verification/sharp-phase-field/bench.ts";
import { noiseAt } from "../../src/spaces/spectrum.ts";
import { close, folderWith, longTestWithData } from "../fixtures.ts";
import { columnsOf, open, ran, summaryOf } from "../runs.ts";

const short = example.with({
  mesh: { box: "3 1 mm", regions: [{ tag: 1, box: { from: "1.5 0.3 mm", to: "2.5 0.7 mm" } }] },
  stimuli: [{ box: { from: "0 mm", to: "1 mm" }, current: "80 uA/uF", duration: "1 ms" }],
  time: { end: "8 ms" },
  probes: { inner: null, outer: "2.95 0.95 mm" },
  output: null,
});

/** A BeatBox file with the fibre that `fibreAt` gives for each voxel, if it gives one. */
function image([nx, ny, nz], fibreAt) {
  const rows = Array.from({ length: nx * ny * nz }, (_, n) => {
    const at = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / nx / ny)],
      fibre = fibreAt(...at, n);
    return fibre ? `${at.map((i) => i + 1).join(" ")} 1 ${fibre.join(" ")}\n` : "";
  });
  const folder = folderWith({ "image.bbg": rows.join("") });
  const mesh = { box: null, spacing: null, file: folder.path("image.bbg"), voxel: "0.1 mm" };
  return { ...folder, scenario: passive.with({ mesh, tissue: { fibre: null } }) };
}

Deno.test("stiff cells, Rush-Larsen and the unsplit step tend to one wave", async () => {
  const times = [];
  for (const method of [{ scheme: "staggered" }, { cells: "stiff" }, {}]) {
    times.push((await summaryOf(short.with({ method }))).probes.outer.activationMs);
  }
  // The splitting is of first order, and the step is 0.005 ms.
  close(times[1], times[0], 0.005 * times[0]);
  close(times[2], times[0], 0.005 * times[0]);
});

Deno.test("charge is conserved between tissues of different capacitance", () => {
  const { tissue } = passive.data;
  using run = new Opened(passive.with({
    mesh: { box: "1 1 mm", regions: [{ tag: 1, box: { from: "0 mm", to: "0.5 mm" } }] },
    tissue: [tissue, { ...tissue, region: 1, fibre: [1, -2], capacitance: "3 uF/cm2" }],
  }));
  const { physics } = run;
  physics.voltage.set(run.vector((x) => x < 0.5 ? 100 : 0));
  physics.advance(200, () => {});
  physics.voltage.forEach((voltage) => close(voltage, 75, 1e-6));
  close(physics.logs.conservation.read()[0], 50 * 3 * 100, 1e-8);
});

Deno.test("neither the sense of the fibres nor a third dimension changes a slice", () => {
  const products = [() => 1, (n) => noiseAt(n) < 0.5 ? -1 : 1].map((sense) => {
    using folder = image(
      [12, 12, 1],
      (i, j, _, n) => Math.hypot(i - 5.5, j - 5.5) < 6 && [sense(n), sense(n), 0],
    );
    using run = new Opened(folder.scenario);
    return run.product(run.vector((_x, _y, _z, id) => noiseAt(id)));
  });
  using sheet = new Opened(passive.with({
    mesh: {
      box: "1.2 1.2 mm",
      regions: [{ tag: 1, sphere: { centre: "0.6 0.6 mm", radius: "0.6 mm" } }],
    },
    tissue: { region: 1 },
  }));
  const flat = sheet.product(sheet.vector((_x, _y, _z, id) => noiseAt(id)));
  for (const product of products) {
    deepStrictEqual(product.length, flat.length);
    product.forEach((value, node) => close(value, flat[node], 1e-9));
  }
});

Deno.test("a gap of one voxel is warned of, and one of two insulates", async () => {
  const cut = (to) =>
    summaryOf(short.with({ mesh: { regions: [{ tag: 1, box: { from: "1.5 mm", to } }] } }));
  const [narrow, wide] = [await cut("1.6 mm"), await cut("1.7 mm")];
  const warned = ({ warnings }) => warnings.find((text) => /one voxel wide/.test(text));
  ok(/at \(1\.55, 0\.05, 0\) mm, and at 9 more/.test(warned(narrow)), `${narrow.warnings}`);
  ok(narrow.probes.outer.peakMv > -90 && !warned(wide));
  close(wide.probes.outer.peakMv, -94.5, 0.5);
});

Deno.test("an unstable step is refused, and an omitted one is chosen below the limit", async () => {
  const fine = short.with({ mesh: { spacing: "0.025 mm" } });
  // 2 over 4 (D_xx + D_yy)/Δx² is 0.0026 ms.
  await rejects(open(fine), /time\.step of 0\.005 ms is unstable.* up to 0\.002[56]\d* ms/);
  using chosen = await open(fine.with({ time: { step: null } }));
  deepStrictEqual(chosen.scenario.time.step, "0.002 ms");
});

Deno.test("bad input is refused with its cause", async () => {
  using wild = image(
    [12, 12, 12],
    (_i, _j, _k, n) => [1, 2, 3].map((seed) => noiseAt(n, seed) - 0.5),
  );
  const ball = { regions: [{ tag: 1, sphere: { centre: "2 0.5 mm", radius: "0.3 mm" } }] };
  const cases = [
    [short.with({ method: { snap: "random" } }), /is for wall: snapped/],
    [short.with({ method: { exterior: "0 mV" } }), /is for wall: diffuse/],
    [short.with({ method: { wall: "centred" }, mesh: ball }), /only on a mesh\.box/],
    [short.with({ tissue: { conductivity: { across: "0 S/m" } } }), /conduct in every direction/],
    [short.with({ probes: { hole: "2 0.5 mm" } }), /outside the mesh/],
    [short.with({ ecg: { electrodes: { tip: "1 1 mm" } } }), /needs a medium/],
    [
      wild.scenario.with({ tissue: { conductivity: { across: "0.0001 S/m" } } }),
      /grows at any step/,
    ],
  ];
  for (const [scenario, problem] of cases) await rejects(open(scenario), problem);
});

longTestWithData("the voxel rabbit's ventricles activate as on the voxels' corners", (data) => {
  const rabbit = short.with({
    mesh: {
      box: null,
      spacing: null,
      regions: null,
      file: data("meshes/voxel/rabbit3.bbg"),
      voxel: "0.25 mm",
    },
    tissue: {
      ...{ region: null, fibre: null, cell: "fenton-karma-1998" },
      conductivity: { along: "0.5 S/m", across: "0.1 S/m" },
    },
    stimuli: [{ box: { from: "0 mm", to: "2 mm" }, current: "80 uA/uF", duration: "1 ms" }],
    time: { end: "22 ms", step: "0.04 ms" },
    probes: { outer: "9 5 5 mm" },
    ecg: { medium: "0.2 S/m", electrodes: { front: "25 5 5 mm" } },
    output: { report: false },
  });
  using corners = ran(rabbit.with({ method: { space: "voxel" } }).data);
  const peak = (folder) => Math.max(...columnsOf(folder.text("out/ecg.csv")).front);
  const expected = corners.json("out/summary.json").probes.outer.activationMs;
  for (const [wall, ranks] of [["full", "2"], ["snapped", "1"]]) {
    using folder = ran(rabbit.with({ method: { wall } }).data, "--ranks", ranks);
    const { activatedFraction, probes, unknowns } = folder.json("out/summary.json");
    deepStrictEqual([unknowns, activatedFraction], [17456, 1]);
    close(probes.outer.activationMs, expected, 0.05 * expected);
    close(peak(folder), peak(corners), 0.1 * peak(corners));
    const changes = columnsOf(folder.text("out/conservation.csv")).change_by_diffusion_mV;
    ok(changes.length > 100 && changes.every((change) => Math.abs(change) < 1e-8));
  }
});
