import { deepEqual, equal, match } from "node:assert/strict";
import { readMeshFile } from "../../src/mesh/read.ts";
import { cable, folderWith, python, rheobase } from "../fixtures.ts";

/** A hexahedron, a prism and a tetrahedron side by side, in cm, with a value for each node. */
const MIXED = `# vtk DataFile Version 3.0
mixed
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 11 double
0 0 0  1 0 0  1 1 0  0 1 0  0 0 1  1 0 1  1 1 1  0 1 1  2 0 0  2 0 1  1.25 0.25 2
CELLS 3 21
8 0 1 2 3 4 5 6 7
6 1 2 8 5 6 9
4 5 9 6 10
CELL_TYPES 3
12 13 10
CELL_DATA 3
SCALARS tag int
LOOKUP_TABLE default
4 5 6
VECTORS fibre float
1 0 0  0 1 0  0 0 1
POINT_DATA 11
SCALARS a<b&"c double
LOOKUP_TABLE default
0 1 2 3 4 5 6 7 8 9 10
`;

const READ = `
import contextlib, json, sys, meshio
with contextlib.redirect_stdout(sys.stderr):
    mesh = meshio.read(sys.argv[1])
print(json.dumps([mesh.points.tolist(), [[block.type, sorted(block.data[0].tolist())] for block in mesh.cells], list(mesh.point_data)]))`;

for (const extension of ["vtu", "xdmf", "msh", "pts"]) {
  Deno.test(`a mixed mesh keeps its order, tags and size as .${extension}`, () => {
    using folder = folderWith({ "in.vtk": MIXED });
    const convert = () =>
      rheobase(["mesh", "convert", "in.vtk", `out.${extension}`, "--unit", "cm"], {
        cwd: folder.path(),
      });
    const { code, stderr } = convert(), keepsAll = extension === "vtu" || extension === "xdmf";
    equal(code, 0, stderr);
    equal(/cannot hold .*a<b/.test(stderr), !keepsAll);
    const [given, written] = ["in.vtk", `out.${extension}`].map((name) =>
      readMeshFile(folder.path(name))
    );
    deepEqual(
      [...written.points],
      [...given.points].map((x) => x * (extension === "pts" ? 1e4 : 10)),
    );
    for (const key of ["kinds", "corners", "tags"]) {
      deepEqual([...written[key]], [...given[key]], key);
    }
    if (extension !== "msh") deepEqual([...written.fibres], [...given.fibres]);
    if (extension !== "pts") {
      const [points, cells, arrays] = python(READ, folder.path(`out.${extension}`));
      deepEqual([points.at(-1), cells[1]], [[12.5, 2.5, 20], ["wedge", [1, 2, 5, 6, 8, 9]]]);
      equal(arrays.includes('a<b&"c'), keepsAll);
    }
    match(convert().stderr, /exists.*--overwrite/);
  });
}

Deno.test("a scenario's mesh, written out, gives the same run", () => {
  const sheet = cable.with({ mesh: { box: "10 1 mm", spacing: "0.25 mm" } });
  using folder = folderWith({ "a.json": JSON.stringify(sheet) });
  const run = (...args) => {
    const { code, stdout, stderr } = rheobase(args, { cwd: folder.path() });
    equal(code, 0, stderr);
    return stdout;
  };
  run("mesh", "convert", "a.json", "m.xdmf");
  equal(
    run("run", "a.json", "--set", "mesh={file: m.xdmf}", "--ranks", "2"),
    run("run", "a.json"),
  );
});

Deno.test("a conversion that would guess the unit, or replace its input, is refused", () => {
  using folder = folderWith({ "in.vtk": MIXED });
  const refusal = (...args) => {
    const { code, stderr } = rheobase(["mesh", "convert", ...args], { cwd: folder.path() });
    equal(code, 2);
    return stderr;
  };
  match(refusal("in.vtk", "out.pts"), /must be in um.*--unit/);
  match(refusal("in.vtk", "out.obj"), /can be written as .xdmf/);
  match(refusal("out.vtu", "out.vtu", "--overwrite"), /replaced by its own conversion/);
});
