import { deepEqual, equal, ok } from "node:assert/strict";
import { Simulation } from "rheobase";
import { nodeValues } from "../../src/mesh/open.ts";
import { Simplex } from "../../src/mesh/simplex.ts";
import { cable, close, folderWith, python, testContext, testWithData } from "../fixtures.ts";
import { cornersOf, cross, dot, measureOf, meshOf, rowOf, unit } from "../mesh/parts.ts";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const DURATIONS = `
import json, sys, h5py, numpy
apd = h5py.File(sys.argv[1])["maps/apd90"][:]
print(json.dumps([int(numpy.isfinite(apd).sum()), float(numpy.nanmin(apd))]))`;

const twoVentricles = (data) => ({
  file: data("meshes/biventricle/crtdemo_mesh_oriented.vtk"),
  unit: "mm",
  fibres: data("meshes/biventricle/crtdemo_f0_oriented.vtk"),
});

testWithData("real ventricles refined twice have the published size and volume", (data) => {
  const mesh = meshOf({ ...twoVentricles(data), refine: 2 });
  deepEqual(mesh.total, { nodes: 215305, elements: 1143424 });
  close(measureOf(mesh), measureOf(meshOf(twoVentricles(data))), 1e-5);
  close(measureOf(mesh), 226520, 0.5);
});

testWithData("refined ventricles with their own fibres complete a beat", async (data) => {
  const beat = cable.with({
    mesh: { box: null, spacing: null, ...twoVentricles(data), refine: 1 },
    // At 2.4 mm, only a broad front crosses the mesh.
    tissue: { cell: "mitchell-schaeffer-2003", conductivity: { along: "2 S/m", across: "1 S/m" } },
    stimuli: [{
      sphere: { centre: "86 -76 -69 mm", radius: "10 mm" },
      current: "60 uA/uF",
      duration: "2 ms",
    }],
    time: { end: "520 ms", step: "0.1 ms" },
    probes: null,
  });
  using folder = folderWith();
  using sim = await Simulation.open(beat, { quiet: true, out: folder.path("out") });
  equal(sim.run().activatedFraction, 1);
  const [repolarised, shortest] = python(DURATIONS, folder.path("out/fields.h5"));
  equal(repolarised, 30065);
  ok(shortest > 200, `${shortest}`);
});

testWithData("the rule lays helices in the ventricles of a four-chamber heart", (data) => {
  const settings = {
    file: data("meshes/whole-heart/heartT4.node"),
    unit: "mm",
    fibreRule: {
      region: [30, 31],
      base: { touching: [32, 33, 34, 35, 36, 37, 38, 39] },
      left: { around: "40 -46 -18 mm" },
      right: { around: "0 -71 -21 mm" },
    },
  };
  const whole = meshOf(settings);
  const [depths, heights] = ["transmural", "apicobasal"].map((name) =>
    nodeValues(whole, {}, name, testContext()).values
  );
  // The mesh's authors list the cavities' triangles, which the rule was not given.
  const rows = Deno.readTextFileSync(data("meshes/whole-heart/heartT4.sur")).trim().split("\n");
  const lining = new Set(
    rows.map((row) => row.trim().split(/\s+/).map(Number))
      .flatMap(([, a, b, c, tag]) => tag === 130 || tag === 131 ? [a - 1, b - 1, c - 1] : []),
  );
  const belowValves = [...depths.keys()].filter((node) => heights[node] < 0.9);
  const lined = belowValves.filter((node) => lining.has(whole.ids[node]));
  ok(lined.length > 4000);
  deepEqual(lined.filter((node) => depths[node] !== 0), []);

  const simplex = new Simplex(whole);
  const mean = (e, values) => cornersOf(whole, e).reduce((sum, node) => sum + values[node], 0) / 4;
  const slope = (e, values) => {
    const { gradients } = simplex.load(e), nodes = cornersOf(whole, e);
    return [0, 1, 2].map((axis) =>
      nodes.reduce((sum, node, k) => sum + values[node] * gradients[3 * k + axis], 0)
    );
  };
  const freeWalls = [...whole.tags.keys()].filter((e) =>
    whole.tags[e] <= 31 && Math.abs(mean(e, heights) - 0.5) < 0.3 && mean(e, depths) > 0.1 &&
    Math.hypot(...slope(e, depths)) > 1e-3
  );
  const departures = freeWalls.map((e) => {
    const outward = unit(slope(e, depths)), around = unit(cross(slope(e, heights), outward));
    const fibre = rowOf(whole.fibres, e);
    const helix = Math.atan(dot(fibre, cross(outward, around)) / dot(fibre, around));
    return Math.abs(helix * 180 / Math.PI - (60 - 120 * mean(e, depths)));
  });
  // The rule smooths its gradients over an edge of 3 mm, which is 5° of the wall's curve.
  ok(departures.length > 20000 && median(departures) < 2.5, `${median(departures)}`);
});
