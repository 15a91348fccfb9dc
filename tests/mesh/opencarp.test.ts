import { deepEqual, equal, match, throws } from "node:assert/strict";
import { readNodeList } from "../../src/mesh/formats/opencarp.ts";
import { globalBounds, globalTags } from "../../src/mesh/mesh.ts";
import { openMesh } from "../../src/mesh/open.ts";
import { readMeshFile } from "../../src/mesh/read.ts";
import { close, folderWith, testContext, testWithData } from "../fixtures.ts";

const SQUARE = {
  "m.pts": "5\n0 0 0\n1000 0 0\n1000 1000 0\n0 1000 0\n7 7 7\n",
  "m.elem": "3\nTr 0 1 2 4\nLn 0 1 9\nTr 0 2 3\n",
  "m.lon": "2\n1 0 0 0 1 0\n1 0 0 0 1 0\n0 2 0 1 0 0\n",
};

Deno.test("an openCARP mesh is read in mm, and what is left out is reported", () => {
  using folder = folderWith(SQUARE);
  const context = testContext(), [mesh, settings] = openMesh({ file: folder.path("m") }, context);
  deepEqual([mesh.total, settings.unit, globalTags(mesh)], [{ nodes: 5, elements: 2 }, "um", [
    0,
    4,
  ]]);
  deepEqual(globalBounds(mesh.comm, mesh.points), { min: [0, 0, 0], max: [1, 1, 0] });
  mesh.tags.forEach((tag, e) =>
    deepEqual([mesh.fibres[3 * e + 1], mesh.sheets[3 * e]], tag ? [0, 0] : [2, 1])
  );
  match(context.warnings.join("\n"), /1 elements of lower dimension[^]*1 nodes are in no element/);
});

Deno.test("a damaged openCARP mesh is refused with its file and line", () => {
  const faults = [
    ["m.pts", "5\n0 0 0\n1000.0 0.0 0.0\n1000.0 1000.0 0.0\n", /m.pts:\d: ends after 3 of 5 nodes/],
    ["m.pts", "900000000\n0 0 0\n", /m.pts:1: announces 900000000 nodes/],
    ["m.pts", SQUARE["m.pts"].replace("7 7 7", "7 nan 7"), /m.pts:6: expected a coordinate/],
    ["m.elem", "1\nTr 0 1 5\n", /m.elem:2: there is no node 5/],
    ["m.elem", "1\nXx 0 1 2\n", /m.elem:2: expected an element type/],
    ["m.elem", "1\nTr 0 1 2\nTr 0 2 3\n", /m.elem:3: holds more than/],
    ["m.lon", "1\n1 0 0\n", /m.lon:\d: ends after 1 of 3 rows/],
  ];
  for (const [name, text, reason] of faults) {
    using folder = folderWith({ ...SQUARE, [name]: text });
    throws(() => readMeshFile(folder.path("m.pts")), reason);
  }
});

Deno.test("a node list is read with or without its header", () => {
  using folder = folderWith({
    full: "2\nintra\n4\n1\n",
    bare: "2\n4\n1\n",
    wrong: "1\nextra\n9\n",
  });
  deepEqual(readNodeList(folder.path("full"), 5), [4, 1]);
  deepEqual(readNodeList(folder.path("bare"), 5), [2, 4, 1]);
  throws(() => readNodeList(folder.path("wrong"), 5), /wrong:3: there is no node 9/);
});

testWithData("the atrium has its published counts, tags and bounds", (data) => {
  const [mesh] = openMesh({ file: data("meshes/atrium/Labelled.pts") }, testContext());
  deepEqual(mesh.total, { nodes: 60100, elements: 119477 });
  deepEqual(globalTags(mesh), [11, 13, 21, 23, 25, 27]);
  close(globalBounds(mesh.comm, mesh.points).max[0], 65.338, 0.001);
  equal(mesh.fibres.length, 3 * mesh.tags.length);
});
