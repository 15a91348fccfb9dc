import { deepStrictEqual, ok, rejects } from "node:assert/strict";
import example, { vessel } from "../../scenarios/embedded-boundary-vessels.ts";
import { Watched } from "../../scenarios/verification/bench/watched.ts";
import { ball } from "../../scenarios/verification/embedded-boundary/poisson.ts";
import { bare, voltagesAt } from "../../scenarios/verification/embedded-boundary/vessel.ts";
import { openMesh } from "../../src/mesh/open.ts";
import { boundaryOf } from "../../src/report/fields/boundary.ts";
import { noiseOn } from "../../src/spaces/spectrum.ts";
import { close, folderWith, longTestWithData, testContext, testWithData } from "../fixtures.ts";
import { open, ran } from "../runs.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const volumeOf = ({ physics: { space } }, tags = space.tags) => sum(space.mass(tags));
const disc = (radius) =>
  ball.with({
    mesh: {
      bounds: { from: "-0.6 -0.6 mm", to: "0.6 0.6 mm" },
      spacing: "0.04 mm",
      parts: [{ tag: 0, sphere: { centre: "0.011 0.007 mm", radius } }],
    },
  });

function stlOf(points, corners) {
  const vertex = (node) => `vertex ${points.slice(3 * node, 3 * node + 3).join(" ")}\n`;
  const facets = Array.from(
    { length: corners.length / 3 },
    (_, k) =>
      `facet normal 0 0 0\nouter loop\n${
        [...corners.slice(3 * k, 3 * k + 3)].map(vertex).join("")
      }endloop\nendfacet\n`,
  );
  return `solid wall\n${facets.join("")}endsolid wall\n`;
}

Deno.test("a disc whose wall is held decays at the rate of Bessel's first zero", () => {
  using run = new Watched(
    disc("0.5 mm").with({ boundaries: [{ side: "wall", voltage: "20 mV" }] }),
  );
  const [early, late] = [8, 12].map((time) => {
    run.physics.advance(time, () => {});
    return Math.log(20 - voltagesAt(run.physics, [[0, 0, 0]])[0]);
  });
  close((early - late) / 4, 0.01 * (2.404826 / 0.5) ** 2, 0.001);
});

Deno.test("slivers of strongly anisotropic tissue neither grow nor lose charge", () => {
  const shell = { ellipsoid: { centre: "0.01 0.02 0 mm", radii: "5 4.6 5.5 mm" }, wall: "0.9 mm" };
  using run = new Watched(ball.with({
    method: { tolerance: 1e-10 },
    mesh: { bounds: null, spacing: "1 mm", parts: [{ tag: 0, ...shell, fibreRule: {} }] },
    tissue: { conductivity: { along: "10 S/m", across: "0.5 S/m" } },
  }));
  const { physics, physics: { space, voltage } } = run, volumes = space.mass([0]);
  const mean = () => sum(volumes.map((volume, node) => volume * voltage[node])) / sum(volumes);
  voltage.set(noiseOn(space));
  const before = mean();
  physics.advance(20, () => {});
  ok(physics.cutCells.stabilised > 0);
  close(mean(), before, 1e-8);
  voltage.forEach((own) => close(own, before, 0.02));
});

Deno.test("a sphere through the corners of cells is shocked as one beside them", () => {
  const [through, beside] = [0.25, 0.2501].map((radius) => {
    const regions = [{ tag: 1, sphere: { centre: "0.35 0.35 0.35 mm", radius: `${radius} mm` } }];
    using run = new Watched(bare.with({
      mesh: { box: "0.7 0.7 0.7 mm", spacing: "0.05 mm", regions },
      tissue: { fibre: [1, 2, 3] },
      shock: { start: "0 ms" },
    }));
    run.physics.advance(0.1, () => {});
    ok(run.physics.solver.meanIterations < 15, `${run.physics.solver.meanIterations} iterations`);
    return [voltagesAt(run.physics, [[0.1, 0.35, 0.35]])[0], run.physics.cutCells.smallest];
  });
  ok(through[1] < 1e-15 && through[0] > -70, `${through}`);
  // The two have other cells in their stencils. The wall is 67 mV from rest.
  close(through[0], beside[0], 1);
});

Deno.test("current crosses tissue and bath in series, wherever their wall lies", () => {
  const layers = bare.with({
    method: { tolerance: 1e-10 },
    mesh: { box: "1 0.2 mm", spacing: "0.1 mm", regions: [{ tag: 1, levelSet: "0.437 - x" }] },
    tissue: { fibre: null, intracellular: "1e-9 S/m", extracellular: "0.5 S/m" },
    shock: { start: "0 ms" },
  });
  using run = new Watched(layers);
  const { extracellular: voltage } = run.physics.snapshot();
  const [found] = voltagesAt({ space: run.physics.space, voltage }, [[0.437, 0.1, 0]]);
  close(found, 250 - 500 * (0.437 / 0.5) / (0.437 / 0.5 + 0.563 / 2), 1e-5);
});

Deno.test("an electrode's current leaves through a ground, past a curved wall", async () => {
  const driven = bare.with({
    mesh: {
      box: "1 1 mm",
      spacing: "0.05 mm",
      regions: [{ tag: 1, levelSet: "0.09 - (x - 0.5)^2 - (y - 0.5)^2" }],
    },
    tissue: { fibre: null, intracellular: "1e-9 S/m", extracellular: "2 S/m" },
    shock: null,
    electrodes: [
      { box: { from: "0 mm", to: "0.05 mm" }, current: "100 uA" },
      { box: { from: "0.95 mm", to: "1 mm" }, voltage: "0 mV" },
    ],
    probes: { middle: "0.5 0.5 mm" },
    time: { end: "0.02 ms" },
  });
  using sim = await open(driven);
  close(sim.run().probes.middle.finalExtracellularMv, 100 / 2 * 0.475, 0.01);
});

Deno.test("bad input is refused with its cause", async () => {
  using folder = folderWith({ "open.stl": stlOf([0, 0, 0, 1, 0, 0, 0, 1, 1], [0, 1, 2]) });
  const shaped = (part) => ball.with({ mesh: { parts: [{ tag: 0, ...part }] } });
  const cases = [
    [shaped({ levelSet: "x + r" }), /has the name "r"/],
    [shaped({ levelSet: "x +" }), /levelSet.*expected a number or a name/],
    [shaped({ levelSet: "sqrt(x) - 0.5" }), /has no value at/],
    [shaped({ levelSet: "1" }), /holds no corner/],
    [shaped({ mesh: { file: folder.path("open.stl"), unit: "mm" } }), /not closed/],
    [ball.with({ mesh: { bounds: null } }), /bounds is missing/],
    [ball.with({ mesh: { spacing: null } }), /spacing is missing/],
    [ball.with({ probes: { corner: "0.4 0.4 0 mm" } }), /outside the mesh/],
    [ball.with({ boundaries: [{ side: "x-", voltage: "0 mV" }] }), /touches no tissue/],
    [
      example.with({ mesh: { regions: [vessel([1.2125, 1.1125, 0.01])] } }),
      /regions\[0\] holds no corner/,
    ],
    [example.with({ probes: { lumen: "1.2 0.01 1.1 mm" } }), /is in the bath/],
    [example.with({ shock: { along: "y" } }), /both ends of the grid along y/],
    [example.with({ shock: { field: "5 V" } }), /electric field.*wrong dimension/],
  ];
  for (const [scenario, problem] of cases) await rejects(open(scenario), problem);
});

testWithData(
  "a left ventricle's surface cuts the cells, from its tetrahedra or from STL",
  (data) => {
    const mesh = { file: data("meshes/left-ventricle/sim_output.xdmf"), unit: "cm" };
    const [{ corners, points }] = openMesh(mesh, testContext());
    let wall;
    boundaryOf({ width: 4, eachPiece: (visit) => visit(corners) }, points.length / 3)
      .eachPiece((triangles) => wall = stlOf(points, triangles));
    using folder = folderWith({ "wall.stl": wall });
    const [solid, surface] = [mesh, { file: folder.path("wall.stl"), unit: "mm" }].map((own) => {
      using run = new Watched(
        ball.with({ mesh: { bounds: null, parts: null, ...own, spacing: "4 mm" } }),
      );
      return volumeOf(run);
    });
    // The tetrahedra sum to 119.74 ml. Chords cut the corners of the base's rim.
    close(solid, 119_740, 2400);
    close(surface, solid, 1);
  },
);

longTestWithData(
  "that ventricle beats in a bath with its own fibres, as on its own tetrahedra",
  (data) => {
    const heart = {
      file: data("meshes/left-ventricle/sim_output.xdmf"),
      fibres: data("meshes/left-ventricle/fibre-field-elementwise.npy"),
      unit: "cm",
    };
    // Little membrane makes the front as wide as these cells are.
    const beating = bare.with({
      mesh: { box: null, regions: null, spacing: null, ...heart },
      tissue: { fibre: null, surfaceToVolume: "0.07 /mm" },
      shock: null,
      stimuli: [{
        box: { from: "-50 -50 -80 mm", to: "50 50 -54 mm" },
        current: "150 uA/uF",
        duration: "1 ms",
      }],
      time: { end: "7 ms", step: "0.05 ms" },
      probes: { wall: "28 0 -15 mm" },
      output: { report: false },
    });
    const bath = [{ tag: 1, box: { from: "-48 -48 -84 mm", to: "42 48 6 mm" } }];
    using cut = ran(
      beating.with({ mesh: { spacing: "6 mm", parts: bath }, bath: { conductivity: "1e-4 S/m" } })
        .data,
      "--ranks",
      "2",
    );
    using own = ran(
      beating.with({ method: { space: "p1" }, mesh: { refine: 1 }, bath: null }).data,
    );
    const [found, expected] = [cut, own].map((folder) => folder.json("out/summary.json"));
    ok(found.cutCells.pieces > 1000, JSON.stringify(found));
    // These cells are half as wide as the wall, and the steps are of first order.
    close(
      found.probes.wall.activationMs,
      expected.probes.wall.activationMs,
      0.1 * expected.probes.wall.activationMs,
    );
    deepStrictEqual(found.solver.type, "gmres");
  },
);
