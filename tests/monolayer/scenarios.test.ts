import { deepStrictEqual, match, ok, rejects } from "node:assert/strict";
import {
  gridSurface,
  meshOf,
  surfaceFile,
  triangulated,
} from "../../scenarios/verification/bench/surfaces.ts";
import { quarterSheet } from "../../scenarios/verification/monolayer-gfd/bench.ts";
import { meshSchema, openMesh } from "../../src/mesh/open.ts";
import { patchNodes } from "../../src/physics/area.ts";
import { p1 } from "../../src/spaces/p1/space.ts";
import { close, testContext, testWithData, TISSUE } from "../fixtures.ts";
import { columnsOf, open, ran } from "../runs.ts";

const small = quarterSheet.with({
  mesh: { box: "6 4 mm" },
  probes: { far: "6 4 mm" },
  time: { end: "14 ms" },
});

Deno.test("a monolayer's wave is that of lumped linear elements, with either integrator", async () => {
  for (const integrator of ["euler", null]) {
    using own = await open(small.with({ method: { integrator } }));
    using linear = await open(small.with({ method: { integrator, space: "p1" } }));
    close(own.run().probes.far.activationMs, linear.run().probes.far.activationMs, 1e-9);
  }
});

Deno.test("an unstable step is refused with the limit, and an omitted one is chosen below it", async () => {
  const fine = small.with({ mesh: { spacing: "0.1 mm" } });
  await rejects(open(fine), /time\.step of 0\.02 ms is unstable.* up to 0\.0069\d ms/);
  using sim = await open(fine.with({ time: { step: null } }));
  deepStrictEqual(sim.scenario.time.step, "0.005 ms");
  ok(sim.run().probes.far.peakMv < 60);
});

Deno.test("flat triangles, unused nodes and solids are refused", async () => {
  const { points, faces } = triangulated(gridSurface(2, 2, (u, v) => [u, v, 0]));
  const cases = [
    [{ points, faces: [...faces, [0, 1, 4]] }, /no area: element 8/],
    [{ points: [...points, [5, 5, 5]], faces }, /1 nodes in no triangle/],
  ];
  for (const [surface, problem] of cases) {
    using own = surfaceFile(surface);
    await rejects(
      open(
        small.with({
          mesh: { box: null, spacing: null, file: own.file },
          tissue: { fibre: [1, 0] },
        }),
      ),
      problem,
    );
  }
  await rejects(open(small.with({ mesh: { box: "2 2 2 mm" } })), /should be a surface/);
});

Deno.test("a patch follows the surface, and leaves the opposite wall alone", async () => {
  const hairpin = (u, v) => [20 * Math.abs(u - 0.5), 4 * v, 0.4 * u];
  const surface = triangulated(gridSurface(100, 20, hairpin));
  const nodes = patchNodes(meshOf(surface), { centre: hairpin(0.25, 0.5), area: 6 }, []);
  ok(nodes.every((node) => surface.points[node][2] < 0.2));
  // A ring of nodes that are equally far has up to 8.
  close(nodes.length * 0.04, 6.16, 0.16);
  const patch = (centre, area) =>
    small.with({ stimuli: [{ patch: { centre, area }, current: "1 uA/uF", duration: "1 ms" }] });
  await rejects(open(patch("1 1 mm", "1 cm2")), /area is more than the 24 mm2/);
  await rejects(open(patch("1 1 3 mm", "1 mm2")), /centre should lie on the surface/);
});

Deno.test("an electrode within an edge's length of the wall is warned of", async () => {
  const electrodes = { near: "3 2 0.3 mm", far: "3 2 1 mm" };
  using sim = await open(small.with({ ecg: { medium: "0.67 S/m", electrodes } }));
  const warnings = sim.summary().warnings.filter((text) => text.includes("electrodes"));
  deepStrictEqual(warnings.length, 1);
  match(warnings[0], /ecg\.electrodes\.near is nearer to the wall/);
});

Deno.test("the generated atria have their exact areas, and three sheets at the septum's rim", () => {
  const context = testContext();
  const [mesh] = openMesh(
    meshSchema.parse({ atria: { radius: "10 mm" }, spacing: "0.4 mm" }),
    context,
  );
  using space = p1.open(mesh, { mass: "lumped" }, context);
  const zone = 200 * Math.PI * (0.8 + Math.sqrt(0.84));
  for (const [tag, area] of [[1, zone], [2, zone], [3, 36 * Math.PI]]) {
    close(space.mass([tag]).reduce((a, b) => a + b) / area, 1, 1e-3);
  }
  const [left, right, septum] = [1, 2, 3].map((tag) => new Set(space.pointsIn([tag])));
  deepStrictEqual(
    left.intersection(right).intersection(septum).size,
    Math.round(12 * Math.PI / 0.4),
  );
});

testWithData("the human left atrium runs as a monolayer, with electrograms", (data) => {
  using folder = ran({
    physics: "monodomain",
    method: { space: "monolayer" },
    mesh: { file: data("meshes/atrium/Labelled.pts") },
    tissue: {
      ...TISSUE,
      cell: "courtemanche-1998",
      conductivity: { along: "0.4 S/m", across: "0.1 S/m" },
    },
    stimuli: [{ region: 21, current: "60 uA/uF", duration: "2 ms" }],
    ecg: { medium: "0.67 S/m", electrodes: { cavity: "41 49 35 mm", outside: "41 49 70 mm" } },
    time: { end: "40 ms" },
    output: { report: false },
  });
  const { activatedFraction, unknowns } = folder.json("out/summary.json");
  ok(unknowns === 60100 && activatedFraction > 0.15, `${activatedFraction}`);
  const { cavity, outside } = columnsOf(folder.text("out/ecg.csv"));
  const [inner, outer] = [cavity, outside].map((trace) => Math.max(...trace) - Math.min(...trace));
  ok(inner > 0.05 && inner < 5 && outer > 0.005 && outer < inner, `${inner}, ${outer}`);
});
