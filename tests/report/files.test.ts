import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import * as fc from "fast-check";
import { Simulation } from "rheobase";
import { exists } from "../../src/input/files.ts";
import { boxMesh } from "../../src/mesh/box.ts";
import { boundsOfPoints } from "../../src/mesh/mesh.ts";
import { Comm } from "../../src/native/comm.ts";
import { boundaryOf } from "../../src/report/fields/boundary.ts";
import { reduce } from "../../src/report/fields/reduce.ts";
import { tryReport } from "../../src/report/report.ts";
import { readSeries } from "../../src/report/series.ts";
import { cable, close, folderWith, rheobase, voltageModel } from "../fixtures.ts";

const brief = cable.with({ time: { end: "1 ms" } });
const run = async (scenario, options) =>
  (await Simulation.open(scenario, { ...options, quiet: true })).run();
const simplices = (width, corners) => ({ width, eachPiece: (visit) => visit(corners) });
const rowsOf = (values, width) =>
  Array.from(
    { length: values.length / width },
    (_, k) => [...values.slice(k * width, (k + 1) * width)],
  );

Deno.test("the boundary is the faces that occur once, in any order and with any holes", () => {
  for (const cells of [[7, 6], [9, 8, 7]]) {
    const { corners, owned, dimension } = boxMesh(Comm.self(), cells, cells);
    const all = rowsOf(corners, dimension + 1), key = (face) => `${face.toSorted((a, b) => a - b)}`;
    fc.assert(
      fc.property(fc.shuffledSubarray(all, { minLength: all.length >> 1 }), (elements) => {
        const faces = elements.flatMap((own) => own.map((_, k) => key(own.toSpliced(k, 1))));
        const lone = [...Map.groupBy(faces, String).values()].filter(({ length }) => length === 1);
        let found;
        boundaryOf(simplices(dimension + 1, Int32Array.from(elements.flat())), owned)
          .eachPiece((corners) => found = rowsOf(corners, dimension).map(key));
        deepStrictEqual(found.sort(), lone.flat().sort());
      }),
      { numRuns: 10, seed: 1 },
    );
  }
});

Deno.test("a reduced sheet keeps its outline and area, and its points are nodes", () => {
  const { corners, owned, points } = boxMesh(Comm.self(), [30, 10], [300, 100]);
  const at = (nodes) =>
    Float64Array.from([...nodes].flatMap((n) => [...points.slice(3 * n, 3 * n + 3)]));
  const { shape, nodes } = reduce(simplices(3, corners), owned, at, 2000);
  ok(nodes.length > 1200 && nodes.length <= 2000, `${nodes.length}`);
  deepStrictEqual(shape.points, Float32Array.from(at(nodes)));
  deepStrictEqual(boundsOfPoints(shape.points), boundsOfPoints(points));
  const xy = rowsOf(shape.points, 3);
  const areas = rowsOf(shape.corners, 3).map((own) => {
    const [a, b, c] = own.map((point) => xy[point]);
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  });
  close(areas.reduce((sum, area) => sum + Math.abs(area)), 300, 1e-3);
});

Deno.test("thinned traces keep their ends, and a spike of one row near its time", () => {
  const value = (k) => k === 31_415 ? 40 : k === 77_777 ? -95 : Math.sin(k / 500);
  const rows = Array.from({ length: 100_003 }, (_, k) => `${k},${value(k)},${k}\n`);
  using folder = folderWith({ "long.csv": `time_ms,spiky,ramp\n${rows.join("")}` });
  const { times, series: [spiky, ramp] } = readSeries(folder.path("long.csv"), 9, 4000);
  ok(times.length <= 1000 && times.length > 900);
  deepStrictEqual([times[0], times.at(-1)], [0, 100_002]);
  deepStrictEqual([...ramp.values], [...times]);
  close(times[spiky.values.indexOf(40)], 31_415, 201);
  close(times[spiky.values.indexOf(-95)], 77_777, 201);
});

Deno.test("a large run's report is thinned, and says how", async () => {
  using folder = folderWith({ "ramp.mmt": voltageModel("1") });
  const out = folder.path("out");
  const sheet = cable.with({
    mesh: { box: "400 300 mm", spacing: "1 mm" },
    tissue: { cell: folder.path("ramp.mmt") },
    time: { end: "8 ms", step: "0.1 ms" },
    output: { every: "0.1 ms", probesEvery: "0.05 us" },
    checkpoint: { atEnd: false },
  });
  await run(sheet, { out });
  const text = folder.text("out/report.html");
  match(text, /120,701 nodes are reduced to \d\d,\d{3} for drawing/);
  match(text, /The 160,001 rows of probes.csv are thinned/);
  match(text, /The animation has 41 of the 81 frames/);
  // The bound must hold for fields that do not compress.
  const blocks = [...text.matchAll(/id="block-\d+">([^<]*)/g)];
  const bytes = blocks.map(([, letters]) => inflateSync(Buffer.from(letters, "base64")).length);
  ok(bytes.length > 41 && bytes.reduce((sum, size) => sum + size) * 4 / 3 < 24e6);
  equal(tryReport(out, 1000), undefined);
  match(folder.text("out/report.html"), /240,000 elements is not drawn/);
});

Deno.test("output.report turns the report off, and the command makes it afterwards", async () => {
  using folder = folderWith();
  const out = folder.path("out"), path = folder.path("out/report.html");
  await run(brief, { out });
  const written = folder.text("out/report.html");
  Deno.removeSync(path);
  deepStrictEqual(rheobase(["report", out]), { code: 0, stdout: `${path}\n`, stderr: "" });
  equal(folder.text("out/report.html"), written);
  // Neither leaves a report that is out of date.
  for (const mode of ["resume", "overwrite"]) {
    Deno.writeTextFileSync(path, written);
    await run(brief.with({ output: { report: false } }), { out, [mode]: true });
    ok(!exists(path), mode);
  }
  const { code, stderr } = rheobase(["report", folder.path()]);
  equal(code, 2);
  match(stderr, /holds no results/);
});

Deno.test("a report that cannot be written is only a warning", async () => {
  using folder = folderWith();
  using simulation = await Simulation.open(brief, { out: folder.path(), quiet: true });
  Deno.mkdirSync(folder.path("report.html"));
  const { status, warnings } = simulation.run();
  equal(status, "done");
  match(warnings.at(-1), /^Cannot write .*report\.html/);
  deepStrictEqual(folder.json("summary.json").warnings, warnings);
});
