/** What single formats allow, and meshio does not write. */
import { deepEqual, equal, match, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { describeMesh } from "../../src/cli/mesh-info.ts";
import { Scanner } from "../../src/input/scanner.ts";
import { readMeshFile } from "../../src/mesh/read.ts";
import { close, folderWith } from "../fixtures.ts";
import { outerFaces } from "../mesh/parts.ts";
import { sliceFrom } from "./samples.ts";

function from(name, content, read = (file) => sliceFrom({ file })) {
  using folder = folderWith({ [name]: content });
  return read(folder.path(name));
}

const legacy = (dataset, points, rest) =>
  `# vtk DataFile Version 4.2\nt\nASCII\nDATASET ${dataset}\n` +
  `POINTS ${points.split(",").length} float\n${points.replaceAll(",", "\n")}\n${rest}\n`;
const oneCell = (points, type, nodes) => {
  const size = nodes.split(" ").length;
  const cells = `CELLS 1 ${size + 1}\n${size} ${nodes}\nCELL_TYPES 1\n${type}`;
  return legacy("UNSTRUCTURED_GRID", points, cells);
};
const CUBE = "0 0 0,1 0 0,0 1 0,1 1 0,0 0 1,1 0 1,0 1 1,1 1 1";

Deno.test("numbers with up to 30 digits are rounded exactly as JavaScript rounds them", () => {
  const number = (text) => new Scanner("f", new TextEncoder().encode(text)).number("x");
  const digits = fc.noBias(fc.bigInt(1n, 10n ** 30n)).map(String);
  const written = fc.tuple(
    digits,
    fc.integer({ min: 14, max: 30 }),
    fc.integer({ min: -9, max: 20 }),
  )
    .map(([all, count, power]) => `${all[0]}.${all.slice(1, count)}e${power}`);
  fc.assert(fc.property(written, (text) => number(text) === Number(text)), {
    seed: 1,
    numRuns: 20000,
  });
  for (const tie of ["9007199254740993", "4503599627370497.5", "4503599627370496.5000000001"]) {
    equal(number(tie), Number(tie));
  }
  equal(number("1.5D+02"), 150);
  for (const word of ["0x10", "1e", "-", ".", "1.2.3"]) throws(() => number(word), /expected x/);
});

Deno.test("polylines, strips and polygons are split, and keep their cell's tag", () => {
  const tags = (...values) => `CELL_DATA ${values.length}\nSCALARS tag int\n${values.join(" ")}`;
  const cables = legacy(
    "POLYDATA",
    CUBE,
    `LINES 2 7\n3 0 1 3\n2 3 7\nVERTICES 1 2\n1 0\n${tags(9, 1, 2)}`,
  );
  const { slice } = from("a.vtk", cables);
  deepEqual([[...slice.corners], [...slice.tags]], [[0, 1, 1, 3, 3, 7], [1, 1, 2]]);
  // Only the corner of the notch sees all of this pentagon.
  const notched = "0 0 0,4 0 0,4 4 0,2 1 0,0 4 0,0 0 1";
  const surface = legacy(
    "POLYDATA",
    notched,
    `POLYGONS 1 6\n5 0 1 2 3 4\nTRIANGLE_STRIPS 1 5\n4 4 0 5 1\n${tags(1, 2)}`,
  );
  deepEqual([...from("a.vtk", surface).slice.corners], [
    3,
    4,
    0,
    3,
    0,
    1,
    3,
    1,
    2,
    4,
    0,
    5,
    5,
    0,
    1,
  ]);
});

Deno.test("a VTP file is read", () => {
  const array = (name, text) =>
    `<DataArray type="Int32" Name="${name}" format="ascii">${text}</DataArray>`;
  const text = `<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="3" NumberOfPolys="1">
<Points>${array("p", "0 0 0 1 0 0 0 1 0")}</Points>
<Polys>${array("connectivity", "2 0 1")}${
    array("offsets", "3")
  }</Polys></Piece></PolyData></VTKFile>`;
  deepEqual([...from("a.vtp", text).slice.corners], [2, 0, 1]);
});

Deno.test("the order of a cell's corners is heeded, and a wrong one is reported", () => {
  const cell = (type, nodes, points = CUBE) => from("a.vtk", oneCell(points, type, nodes));
  deepEqual(cell(11, "0 1 2 3 4 5 6 7").slice, cell(12, "0 1 3 2 4 5 7 6").slice);
  match(cell(12, "4 5 7 6 0 1 3 2").warnings.join(), /1 elements .* are inverted/);
  throws(() => cell(12, "0 1 2 3 4 5 6 7"), /fold over themselves/);
  equal(cell(12, "0 1 2 2 4 5 6 6").slice.tags.length, 3);
  deepEqual([...cell(24, "0 1 2 4 3 3 3 5 6 7").slice.corners], [0, 1, 2, 4]);
  deepEqual([...cell(9, "0 1 2 3", "0 0 0,2 1 0,4 0 0,2 3 0").slice.corners], [1, 2, 3, 1, 3, 0]);
});

Deno.test("Gmsh's numbers may have gaps, and an element in two groups counts once", () => {
  const { slice, warnings } = from(
    "a.msh",
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\nany text\n$EndComments
$Nodes\n6\n90 0 0 0\n7 2 0 0\n30 0 2 0\n1 1 0 0\n2 1 1 0\n3 0 1 0\n$EndNodes
$Elements\n3\n1 15 2 1 1 90\n2 9 2 5 1 90 7 30 1 2 3\n3 9 2 6 1 90 7 30 1 2 3\n$EndElements\n`,
  );
  deepEqual([[...slice.corners], [...slice.tags]], [[0, 1, 2], [5]]);
  match(warnings.join(), /several physical groups/);
});

Deno.test("elements that share no nodes are reported", () => {
  const { warnings } = from("a.vtk", legacy("POLYDATA", CUBE, "POLYGONS 2 8\n3 0 1 2\n3 4 5 6"));
  match(warnings.join(), /share no nodes/);
});

Deno.test("Gmsh's parametric nodes are read, and a view may leave out the boundary", () => {
  const text = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$ParametricNodes\n3\n1 0 0 0 0 1\n2 2 0 0 1 1 0.5\n3 0 2 0 2 1 0.5 0.5\n$EndParametricNodes
$Elements\n2\n1 1 0 1 2\n2 2 0 1 2 3\n$EndElements
$ElementData\n1\n"zone"\n0\n3\n0\n1\n1\n2 8\n$EndElementData\n`;
  const { slice } = from("a.msh", text, (file) => sliceFrom({ file, tags: "zone" }));
  deepEqual([[...slice.points], [...slice.tags]], [[0, 0, 0, 2, 0, 0, 0, 2, 0], [8]]);
});

Deno.test("a Chaste surface is read from its .face file", () => {
  using folder = folderWith({
    "a.node": "3 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 1\n",
    "a.face": "1 1\n1 3 1 2 8\n",
  });
  const { corners, tags } = readMeshFile(folder.path("a.node"));
  deepEqual([[...corners], [...tags]], [[2, 0, 1], [8]]);
});

Deno.test("voxels of several sizes are cut to the smallest, with their columns", () => {
  const text = "100,100,100,100,100,100,3,0,1,0\n250,50,50,50,50,50,4,1,0,0\n";
  const read = (file) =>
    sliceFrom({ file, unit: undefined, tags: "column7", fibres: "columns8-10" });
  const { slice, warnings } = from("a.alg", text, read);
  deepEqual([slice.tags.filter((tag) => tag === 3).length, slice.tags.length], [48, 54]);
  deepEqual([outerFaces(slice).length / 3, [...slice.fibres.slice(-3)]], [56, [1, 0, 0]]);
  close(Math.max(...slice.points), 0.3, 1e-12);
  match(warnings.join(), /several sizes/);
});

Deno.test("a format without a unit asks for one", () => {
  const bare = (more) => (file) => sliceFrom({ file, unit: undefined, ...more });
  throws(() => from("a.vtk", oneCell(CUBE, 3, "0 1"), bare()), /mesh.unit is missing/);
  const voxels = "1,1,1,1,1,0,0\n2,1,1,0,0,0,0\n";
  throws(() => from("a.bbg", voxels, bare()), /mesh.voxel is missing/);
  equal(Math.max(...from("a.bbg", voxels, bare({ voxel: 0.5 })).slice.points), 0.75);
  deepEqual(from("a.bbg", voxels, describeMesh).elements, { hexahedron: 1 });
});
