import { deepStrictEqual, match, ok, rejects } from "node:assert/strict";
import { Simulation } from "rheobase";
import { PASSIVE } from "../../scenarios/verification/bench/passive.ts";
import { Immersed } from "../../scenarios/verification/fractional-ghost/bench.ts";
import { cable, close, folderWith, openCarpFiles, python, triangleGrid } from "../fixtures.ts";
import { open, ran } from "../runs.ts";

const moving = (...frames) => ({ method: { motion: { frames } } });
const strip = cable.with({
  method: { space: "fractional-ghost" },
  mesh: { box: "6 0.6 mm", spacing: "0.1 mm" },
  probes: { near: "2.5 0.3 mm", far: "5 0.3 mm" },
  time: { end: "10 ms", step: "0.02 ms" },
});
const STRETCH = { time: "10 ms", matrix: [[1.3, 0], [0.1, 1]] };

async function summaryOf(scenario, options = {}) {
  using sim = await Simulation.open(scenario, { quiet: true, ...options });
  return { ...sim.run(), speed: sim.velocity("near", "far"), scenario: sim.scenario };
}

Deno.test("at order 2 a human cell's wave has the speed of linear elements, still or carried", async () => {
  const plain = await summaryOf(strip.with({ method: { space: "p1", mass: "blended" } }));
  const still = await summaryOf(strip);
  const carried = await summaryOf(strip.with(moving({ time: "10 ms", shift: "-2 0.77 mm" })), {
    threads: 2,
  });
  // Both are of second order, with a front that is three cells thick.
  close(still.speed / plain.speed, 1, 0.03);
  close(carried.speed / still.speed, 1, 0.01);
});

Deno.test("a held edge draws the tissue to its voltage, and the other edges let nothing out", () => {
  using run = new Immersed(strip.with({
    mesh: { box: "1 0.3 mm", spacing: "0.05 mm" },
    probes: null,
    stimuli: [],
    tissue: { cell: PASSIVE },
    method: { edgeVoltage: "0 mV", heldEdges: { box: { from: "0 mm", to: "0 mm" } } },
    time: { step: "0.005 ms" },
  }));
  const mode = run.valuesOf((x) => -80 * Math.sin(Math.PI * x / 2));
  run.physics.voltage.set(mode);
  const decay = Math.exp(-0.1 * (Math.PI / 2) ** 2 * 2);
  // A wall without flux stands half a cell out.
  ok(run.largest(run.runTo(2).physics.voltage.map((mV, p) => mV - decay * mode[p])) < 2.5);
});

Deno.test("tiny steps amplify nothing at a sharp tip that turns through the grid", () => {
  const wedge = triangleGrid(
    20,
    4,
    (i, j) => [i / 10, 0.03 * i + (j - 2) * (0.002 + 0.005 * i), 0],
  );
  using folder = folderWith(openCarpFiles("wedge", ...wedge));
  using run = new Immersed(strip.with({
    mesh: { box: null, spacing: null, file: folder.path("wedge.pts") },
    probes: null,
    stimuli: [],
    tissue: { cell: PASSIVE, conductivity: "1e-4 S/m" },
    method: {
      spacing: "0.1 mm",
      ghostShare: 0.5,
      ...moving({ time: "10 ms", matrix: [[1, -0.3], [0.3, 1]] }).method,
    },
  })).start((x, y) => Math.sin(9 * x + 5 * y) / 10);
  ok(run.largest(run.runTo(30).physics.voltage.map((mV) => mV + 80)) < 12);
});

Deno.test("frames from files move the nodes as a matrix does, and the fields move with them", () => {
  const grid = (x, y) => triangleGrid(30, 3, (i, j) => [x * i / 5, j / 5 + y * i / 5, 0]);
  using files = folderWith({
    ...openCarpFiles("a", ...grid(1, 0)),
    ...openCarpFiles("b", ...grid(1.3, 0.1)),
  });
  const base = strip.with({
    mesh: { box: null, spacing: null, file: files.path("a.pts"), refine: 1 },
    method: { order: [1.8, 2] },
    output: { every: "5 ms", also: ["vtu"], report: false },
  });
  using byFile = ran(base.with(moving({ time: "10 ms", file: files.path("b.pts") })).data);
  using byMatrix = ran(base.with(moving(STRETCH)).data);
  const [a, b] = [byFile, byMatrix].map((folder) => folder.json("out/summary.json").probes.near);
  close(a.activationMs, b.activationMs, 1e-6);
  const lengths = python(
    `import h5py, json, meshio, sys
moved = h5py.File(sys.argv[1] + "/fields.h5")["mesh/moved/1"][:, 0].max()
print(json.dumps([moved, meshio.read(sys.argv[1] + "/vtu/frame-00002.vtu").points[:, 0].max()]))`,
    byFile.path("out"),
  );
  close(lengths[0], 6.9, 1e-9);
  close(lengths[1], 7.8, 1e-9);
  match(byFile.text("out/fields.xdmf"), /h5:\/mesh\/moved\/2</);
});

Deno.test("a tight box and a coarse grid are warned of, and the margin is recorded", async () => {
  const short = strip.with({ time: { end: "0.1 ms" } });
  using tight = await open(short.with({ method: { margin: "0.2 mm" } }));
  match(tight.summary().warnings.join(), /margin of 0.2 mm.*drains the tissue/);
  using coarse = await open(short.with({ method: { spacing: "0.4 mm" } }));
  match(coarse.summary().warnings.join(), /too coarse for the wavefront/);
  using usual = await open(short);
  deepStrictEqual([usual.summary().warnings, usual.scenario.method.margin], [[], "1 mm"]);
  using again = await open(usual.scenario);
  deepStrictEqual(again.scenario, usual.scenario);
});

Deno.test("what the method cannot do is refused with the cause", async () => {
  const box = { from: "-1 -1 mm", to: "7 2 mm" },
    frame = (more) => moving({ time: "5 ms", ...more });
  const regions = [{ tag: 1, box: { from: "0 mm", to: "3 mm" } }], { tissue } = strip.data;
  const curl = (turn) =>
    triangleGrid(
      40,
      2,
      (i, j) => [Math.cos, Math.sin].map((f) => (2 + j / 2) * f(turn * i / 40)).concat(0),
    );
  using files = folderWith({
    ...openCarpFiles("open", ...curl(6)),
    ...openCarpFiles("closed", ...curl(7)),
  });
  const ring = { box: null, spacing: null, file: files.path("open.pts") };
  const cases = [
    [
      { method: { box, ...frame({ shift: "2 0 mm" }).method } },
      /box is too small: the tissue leaves it at 5 ms/,
    ],
    [
      { method: { box, ...frame({ shift: "0.9 0 mm" }).method } },
      /comes within 2 cells of its edge at 5 ms/,
    ],
    [{ method: { margin: "0.1 mm" } }, /at least 2 cells/],
    [frame({ matrix: [[1, 0], [0, -1]] }), /frames\[0\] inverts the tissue: element 0/],
    [frame({ matrix: [[-1, 0], [0, -1]] }), /turned over at 2.5 ms.*add frames between/],
    [
      frame({ squeeze: { centre: "3 0.3 mm", from: "2 mm", to: "1 mm" } }),
      /should lie in a cavity/,
    ],
    [frame({ file: files.path("open.pts") }), /has 123 nodes, but the mesh has 427/],
    [
      { mesh: ring, ...frame({ file: files.path("closed.pts") }) },
      /frames\[0\] has tissue twice over/,
    ],
    [moving({ time: "2 ms" }, { time: "1 ms" }), /should be after/],
    [{ method: { motion: { frames: [STRETCH], repeat: true } } }, /like the first/],
    [{ method: { order: 1 } }, /should be above 1/],
    [{ method: { spacing: "5 um" } }, /too fine for the mesh/],
    [{ method: { spacing: "1 nm" } }, /too large to hold/],
    [{ method: { heldEdges: { box } } }, /needs an edgeVoltage/],
    [{ mesh: { box: "6 1 1 mm", spacing: "0.5 mm" } }, /triangles in a plane/],
    [
      { tissue: { conductivity: { along: "0.2 S/m", across: "0.1 S/m" }, fibre: [1, 1] } },
      /along x or y/,
    ],
    [{ tissue: { conductivity: null, velocity: "0.5 m/s" } }, /cannot be calibrated/],
    [
      { mesh: { regions }, tissue: [tissue, { ...tissue, region: 1, conductivity: "1 S/m" }] },
      /should conduct as/,
    ],
  ];
  for (const [change, message] of cases) await rejects(open(strip.with(change)), message);
});
