import { deepEqual, equal, match, ok } from "node:assert/strict";
import {
  cable,
  close,
  folderWith,
  openCarpFiles,
  python,
  rheobase,
  triangleGrid,
} from "../fixtures.ts";

const SLAB = cable.with({
  mesh: { box: "6 2 1 mm", spacing: "0.25 mm" },
  tissue: { conductivity: { along: "0.2 S/m", across: "0.1 S/m" }, fibre: [2, 1, 0.5] },
  time: { end: "14 ms" },
  probes: { near: "3 1 0.5 mm", far: "5.9 1.9 0.9 mm" },
  output: { every: "7 ms" },
});

const READ_RESULTS = `
import json, sys, meshio, numpy
maps = meshio.read(sys.argv[1] + "/maps.xdmf")
with meshio.xdmf.TimeSeriesReader(sys.argv[1] + "/fields.xdmf") as series:
    series.read_points_cells()
    frames = [series.read_data(k) for k in range(series.num_steps)]
listed = lambda values: [None if numpy.isnan(x) else x for x in values.tolist()]
print(json.dumps({
    "points": maps.points.tolist(), "type": maps.cells[0].type, "cells": maps.cells[0].data.tolist(),
    "tags": maps.cell_data["tag"][0].tolist(), "activation": listed(maps.point_data["activation"]),
    "times": [frame[0] for frame in frames], "voltage": listed(frames[-1][1]["voltage"])}))`;

function runIn(folder, args) {
  const result = rheobase(["run", ...args], { cwd: folder.path() });
  equal(result.code, 0, result.stderr);
  return result;
}

for (const mass of ["lumped", "consistent"]) {
  Deno.test(`with ${mass} mass, 1, 2 and 3 ranks and 2 threads give the same results`, () => {
    using folder = folderWith({ "slab.json": JSON.stringify(SLAB.with({ method: { mass } })) });
    const [one, ...others] = [[1, 1], [2, 1], [3, 1], [1, 2]].map(([ranks, threads]) => {
      const out = `${ranks}x${threads}`;
      runIn(folder, ["slab.json", "--out", out, "--ranks", `${ranks}`, "--threads", `${threads}`]);
      const summary = folder.json(`${out}/summary.json`);
      deepEqual([summary.ranks, summary.threads, summary.activatedFraction], [ranks, threads, 1]);
      return {
        ...python(READ_RESULTS, folder.path(out)),
        scenario: folder.text(`${out}/scenario.json`),
      };
    });
    deepEqual([one.type, one.cells.length, one.times], ["tetra", 6 * 24 * 8 * 4, [0, 7, 14]]);
    for (const other of others) {
      for (const key of ["points", "cells", "scenario"]) deepEqual(other[key], one[key]);
      other.activation.forEach((time, node) => close(time, one.activation[node], 1e-6));
    }
  });
}

Deno.test("results keep the input's order of nodes and elements, and agree with the probes", () => {
  const [grid, triangles] = triangleGrid(40, 3, (i, j) => [10 - i / 4, j / 4, 0], (i) => i % 3);
  const points = [...grid, [5, 5, 5]];
  const sheet = cable.with({
    mesh: { box: null, spacing: null, file: "in/m.pts" },
    output: { every: "4 ms" },
  });
  using folder = folderWith({
    ...openCarpFiles("in/m", points, triangles),
    "a.json": JSON.stringify(sheet),
  });
  const { stdout } = runIn(folder, ["a.json", "--ranks", "3", "--set", "time.end=20 ms"]);
  const results = python(READ_RESULTS, folder.path("results/a"));
  deepEqual(results.points.slice(0, -1), grid);
  deepEqual(results.cells.map((nodes, e) => ["Tr", ...nodes, results.tags[e]]), triangles);
  deepEqual([results.activation.at(-1), results.voltage.at(-1)], [null, null]);

  const { far } = folder.json("results/a/summary.json").probes, node = 8;
  close(results.activation[node], far.activationMs, 1e-9);
  close(results.voltage[node], far.finalMv, 1e-5);
  match(stdout, new RegExp(`^far +${far.activationMs.toFixed(2)} `, "m"));
  const rows = folder.text("results/a/probes.csv").trim().split("\n").map((row) => row.split(","));
  deepEqual([rows[0], rows.length, rows.at(-1)[0]], [["time_ms", "near", "far"], 202, "20"]);
  close(Number(rows.at(-1)[2]), far.finalMv, 1e-5);

  runIn(folder, ["results/a/scenario.json", "--out", "again"]);
  close(folder.json("again/summary.json").probes.far.activationMs, far.activationMs, 1e-9);
});

Deno.test("earlier results are never overwritten unasked", () => {
  using folder = folderWith({ "a.json": JSON.stringify(cable), "results/a/notes.txt": "mine" });
  runIn(folder, ["a.json", "--out", "results/a"]);
  const first = folder.text("results/a/summary.json");
  match(runIn(folder, ["a.json"]).stderr, /Results are in results\/a-2/);
  const refused = rheobase(["run", "a.json", "--out", "results/a"], { cwd: folder.path() });
  equal(refused.code, 2);
  match(refused.stderr, /already holds results.*--overwrite/);
  const faulty = ["run", "a.json", "--overwrite", "--set", "probes.far=1 m"];
  equal(rheobase(faulty, { cwd: folder.path() }).code, 2);
  equal(folder.text("results/a/summary.json"), first);
  runIn(folder, ["a.json", "--overwrite", "--set", "time.end=1 ms"]);
  deepEqual([folder.json("results/a/summary.json").timeMs, folder.text("results/a/notes.txt")], [
    1,
    "mine",
  ]);
});

Deno.test("PETSc's options reach the solver, and one that nothing reads is reported", () => {
  using folder = folderWith({
    "a.json": JSON.stringify(cable.with({ method: { mass: "consistent" } })),
  });
  runIn(folder, ["a.json", "--", "-ksp_type", "preonly", "-pc_type", "lu", "-ksp_typo"]);
  const { solver, warnings } = folder.json("results/a/summary.json");
  equal(solver.type, "direct");
  match(warnings.join(), /PETSc did not use -ksp_typo;/);
});

Deno.test("check prints the size and the warnings, and writes nothing", () => {
  using folder = folderWith({ "a.json": JSON.stringify(SLAB) });
  const { code, stdout, stderr } = rheobase(["check", "a.json"], { cwd: folder.path() });
  equal(code, 0);
  match(stdout, /nodes +1125\nelements +4608 tetrahedra\nmemory +about \d+ MB/);
  match(stderr, /too coarse/);
  equal([...Deno.readDirSync(folder.path())].length, 1);
});

Deno.test("verify passes its checks, and doctor finds the libraries", () => {
  const verified = rheobase(["verify", "niederer-benchmark", "--json", "--ranks", "2"]);
  equal(verified.code, 0, verified.stderr);
  const rows = JSON.parse(verified.stdout);
  ok(rows.length >= 3 && rows.every(({ passed }) => passed));
  close(rows[0].measured, 1.22, 0.03);
  match(rheobase(["doctor"]).stdout, /^PETSc +3\.\d+[^]*^HDF5 +1\./m);
});
