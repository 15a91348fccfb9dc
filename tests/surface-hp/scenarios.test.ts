import { deepStrictEqual, ok, rejects } from "node:assert/strict";
import { PASSIVE } from "../../scenarios/verification/bench/passive.ts";
import {
  gridSurface,
  meshOf,
  surfaceFile,
  triangulated,
} from "../../scenarios/verification/bench/surfaces.ts";
import { largest } from "../../scenarios/verification/bench/values.ts";
import { threeSheets } from "../../scenarios/verification/monolayer-gfd/bench.ts";
import { atrial, icosphere, TIGHT } from "../../scenarios/verification/surface-hp/bench.ts";
import { openSurface } from "../../src/spaces/surface/open.ts";
import { Reference } from "../../src/spaces/surface/reference.ts";
import { close, folderWith, longTestWithData, testContext, TISSUE } from "../fixtures.ts";
import { columnsOf, open, ran } from "../runs.ts";

const strip = atrial.with({
  mesh: { box: "7 1 mm", spacing: "1 mm" },
  stimuli: [{ box: { from: "0 mm", to: "1.5 mm" }, current: "50 uA/uF", duration: "2 ms" }],
  probes: { near: "3 0.5 mm", far: "6.5 0.5 mm" },
  time: { end: "16 ms", step: "0.02 ms" },
});

async function probesOf(scenario) {
  using sim = await open(scenario);
  return sim.run().probes;
}

Deno.test("each reference element reproduces a polynomial of its degree, and its slope", () => {
  for (const corners of [3, 4]) {
    for (let degree = 1; degree <= 8; degree++) {
      const reference = new Reference(corners, degree), linear = ([r, s]) => 0.3 + r - 0.7 * s;
      const [value, byR, byS] = reference.tabulate([[0.2, 0.35]]).map((row) =>
        row.reduce((sum, own, k) => sum + own * linear(reference.nodes[k]) ** degree, 0)
      );
      const slope = degree * 0.255 ** (degree - 1);
      ok(largest([value - 0.255 ** degree, byR - slope, byS + 0.7 * slope]) < 1e-11);
      deepStrictEqual(reference.pieces.length, (corners - 2) * degree ** 2);
    }
  }
});

Deno.test("the faces' normals curve a sphere towards its area, and leave a junction's sheets flat", () => {
  const areaOf = (surface) => {
    using space = openSurface(
      meshOf(surface),
      { degree: 4, normals: "faces", ...TIGHT },
      testContext(),
    );
    return space.mass([0]).reduce((a, b) => a + b);
  };
  // The flat faces lack 1.9%.
  close(areaOf(icosphere(1, 4)) / (4 * Math.PI), 1, 5e-4);
  close(areaOf(threeSheets(10, 4, 4, 2)), 120, 1e-9);
});

Deno.test("triangles, BDF2 and Euler's steps carry the wave that quadrilaterals do", async () => {
  const { far } = await probesOf(strip);
  // Euler's steps are of first order.
  for (
    const [method, share] of [[{ elements: "triangles" }, 0.02], [{ scheme: "bdf2" }, 0.01], [{
      integrator: "euler",
    }, 0.05]]
  ) {
    close(
      (await probesOf(strip.with({ method }))).far.activationMs / far.activationMs,
      1,
      share,
      JSON.stringify(method),
    );
  }
});

Deno.test("a border of scar halves the conductivity, and full scar is never activated", async () => {
  const table = (intensityAt) =>
    Array.from({ length: 16 }, (_, node) => intensityAt(node % 8)).join("\n");
  using folder = folderWith({
    "border.txt": table(() => 130),
    "full.txt": table((x) => x > 3 ? 200 : 90),
  });
  const scarred = (name) =>
    strip.with({ method: { scar: { intensity: folder.path(name), mean: 100, deviation: 20 } } });
  const halved = await probesOf(strip.with({ tissue: { conductivity: `${0.13341 / 2} S/m` } }));
  close((await probesOf(scarred("border.txt"))).near.activationMs, halved.near.activationMs, 1e-6);
  const { near, far } = await probesOf(scarred("full.txt"));
  ok(near.activationMs > 0 && far.activationMs === null);
});

Deno.test("held edges draw a passive sheet to their voltage at the slowest mode's rate", async () => {
  using sim = await open(strip.with({
    method: { edgeVoltage: "10 mV", tolerance: 1e-8 },
    mesh: { box: "2 2 mm" },
    tissue: { cell: PASSIVE, conductivity: "1.4 S/m" },
    stimuli: [],
    probes: { near: "1 1 mm", far: null },
    time: { step: "0.005 ms" },
  }));
  const [first, second] = [0, 1].map(() => (sim.advance("0.5 ms"), 10 - sim.probe("near").voltage));
  close(Math.log(first / second) / 0.5, Math.PI ** 2 / 2, 5e-3);
});

Deno.test("slivers are solved as closely as the rest", async () => {
  // Two columns of elements are 2 µm wide.
  const along = [0, 1, 2, 3, 3.002, 3.004, 4, 5, 6, 7];
  using needles = surfaceFile(
    triangulated(gridSurface(9, 2, (u, v) => [along[Math.round(9 * u)], v, 0])),
  );
  const on = strip.with({ mesh: { box: null, spacing: null, file: needles.file } });
  using usual = await open(on), tight = await open(on.with({ method: { tolerance: 1e-9 } }));
  for (let ms = 0; ms < 10; ms++) {
    for (const sim of [usual, tight]) sim.advance("1 ms");
    // The upstroke takes 0.005 ms for a millivolt.
    close(usual.probe("near").voltage, tight.probe("near").voltage, 0.1);
  }
});

Deno.test("flat triangles, solids and explicit steps are refused", async () => {
  const { points, faces } = triangulated(gridSurface(2, 2, (u, v) => [u, v, 0]));
  using flat = surfaceFile({ points, faces: [...faces, [0, 1, 4]] });
  const cases = [
    [atrial.with({ mesh: { file: flat.file } }), /no area: element 8/],
    [strip.with({ mesh: { box: "2 2 2 mm" } }), /should be a surface/],
    [strip.with({ method: { diffusion: "explicit" } }), /always implicit/],
    [
      strip.with({ mesh: { refine: 1 }, method: { elements: "quadrilaterals" } }),
      /cannot be quadrilaterals/,
    ],
  ];
  for (const [scenario, problem] of cases) await rejects(open(scenario), problem);
});

longTestWithData("the human left atrium runs on curved triangles, with electrograms", (data) => {
  const atrium = {
    physics: "monodomain",
    mesh: { file: data("meshes/atrium/Labelled.pts") },
    tissue: {
      ...TISSUE,
      cell: "courtemanche-1998",
      conductivity: { along: "0.4 S/m", across: "0.1 S/m" },
    },
    stimuli: [{ region: 21, current: "60 uA/uF", duration: "2 ms" }],
    ecg: { medium: "0.67 S/m", electrodes: { cavity: "41 49 35 mm" } },
    time: { end: "4 ms", step: "0.04 ms" },
    output: { report: false },
    checkpoint: { atEnd: false },
  };
  const [curved, flat] = [{ space: "surface-hp", degree: 2 }, { space: "monolayer" }].map(
    (method) => {
      using folder = ran({ ...atrium, method });
      return {
        ...folder.json("out/summary.json"),
        signal: columnsOf(folder.text("out/ecg.csv")).cavity.at(-1),
      };
    },
  );
  ok(curved.unknowns > 3.9 * flat.unknowns);
  close(curved.activatedFraction / flat.activatedFraction, 1, 0.15);
  close(curved.signal / flat.signal, 1, 0.15);
});
