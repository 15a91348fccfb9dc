/** Tags, fibres and values for nodes, from a mesh file or from beside it, on any number of ranks. */
import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { openMesh } from "../../src/mesh/open.ts";
import { readNodeValues } from "../../src/mesh/read.ts";
import { Comm } from "../../src/native/comm.ts";
import { close, folderWith, testContext } from "../fixtures.ts";
import { sliceFrom, writtenSamples } from "../formats/samples.ts";
import { checkPart, rowOf } from "./parts.ts";

const SQUARE = "POINTS 4 float\n0 0 0 1 0 0 1 1 0 0 1 0\nPOLYGONS 2 8\n3 0 1 2\n3 0 2 3";
const vtk = (rest) => `# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\n${rest}\n`;
const alone = (settings) => sliceFrom(settings, Comm.self());
const together = (settings) => sliceFrom(settings, Comm.world());

Deno.test("each rank reads its share of XDMF, and the mesh is what one rank reads", () => {
  using folder = writtenSamples();
  const comm = Comm.world(), path = folder.path;
  const cases = [
    ...["tet-HDF", "tet-Binary", "mixed-HDF", "mixed-text", "dolfinx"].map((name) => ({
      file: path(`${name}.xdmf`),
    })),
    { file: path("tet-HDF.xdmf"), fibres: path("by-columns.npy"), tags: path("tags.npy") },
    { file: path("dolfinx.xdmf"), fibres: path("tet-text.vtu") },
    { file: path("mixed-text.vtu") },
  ];
  for (const settings of cases) {
    const open = (comm) => openMesh({ ...settings, unit: "mm" }, { ...testContext(), comm })[0];
    const mesh = open(comm), whole = open(Comm.self());
    checkPart(mesh, whole);
    mesh.elementIds.forEach((id, e) => {
      if (whole.fibres) {
        deepEqual(rowOf(mesh.fibres, e), rowOf(whole.fibres, whole.elementIds.indexOf(id)));
      }
    });
    deepEqual(together(settings).warnings, alone(settings).warnings);
    if (!settings.file.endsWith(".xdmf")) continue;
    ok(together(settings).slice.points.length / 3 <= Math.ceil(whole.total.nodes / comm.size));
  }
  const { slice } = alone(cases[5]), { fibres } = folder.meshes["tet-HDF.xdmf"];
  fibres.forEach((component, k) => close(slice.fibres[k], -3 * component, 1e-6));
  deepEqual([...slice.tags], [...slice.tags.keys()]);
  const { values } = readNodeValues("scar", { file: path("series.xdmf") }, testContext());
  const first = comm.offsets(values.length)[comm.rank];
  deepEqual([...values], folder.meshes["series.xdmf"].values.slice(first, first + values.length));
  equal(comm.sum(values.length), 45);
});

Deno.test("fibres on nodes are averaged whatever their signs, and tags by a vote", () => {
  const item = (shape, text) => `<DataItem Dimensions="${shape}">${text}</DataItem>`;
  using folder = folderWith({
    "a.xdmf": `<Xdmf><Domain><Grid><Geometry Type="XY">${item("4 2", "0 0 1 0 1 1 0 1")}</Geometry>
<Topology Type="Triangle">${item("2 3", "0 1 2 0 2 3")}</Topology>
<Attribute Name="f0">${item("4 3", "5 0 0  -0.6 -0.8 0  0.6 -0.8 0  0 0 0")}</Attribute>
<Attribute Name="zone">${item("4", "7 4 4 7")}</Attribute></Grid></Domain></Xdmf>`,
  });
  const [mesh, resolved] = openMesh(
    { file: folder.path("a.xdmf"), unit: "mm", tags: "zone" },
    testContext(),
  );
  deepEqual([resolved.fibres, resolved.tags], [{ array: "f0" }, { array: "zone" }]);
  mesh.elementIds.forEach((id, e) => {
    equal(mesh.tags[e], [4, 7][id]);
    close(Math.abs(mesh.fibres[3 * e]), [1, 2 / Math.sqrt(5)][id], 1e-6);
  });
});

Deno.test("an array is chosen only if it is the obvious one, and others are listed", () => {
  const data = "CELL_DATA 2\nSCALARS region int\n1 2\nSCALARS material float\n3 4.5\n" +
    "VECTORS fiber_endo float\n1 0 0 1 0 0\nVECTORS fiber_epi float\n0 1 0 0 1 0";
  using folder = folderWith({ "a.vtk": vtk(`${SQUARE}\n${data}`), "b.vtk": vtk(SQUARE) });
  const file = folder.path("a.vtk"), { resolved, warnings } = together({ file });
  deepEqual([resolved.tags, resolved.fibres], [false, false]);
  match(
    warnings.join(),
    /"region", "material" .* mesh.tags.*"fiber_endo", "fiber_epi" .* mesh.fibres/,
  );
  deepEqual(together({ ...resolved }).warnings, []);
  deepEqual([...alone({ file, fibres: "fiber_epi" }).slice.fibres], [0, 1, 0, 0, 1, 0]);
  throws(
    () => together({ file, tags: "regoin" }),
    /mesh.tags names "regoin".* Did you mean "region"/,
  );
  throws(() => together({ file, tags: "material" }), /mesh.tags should be whole numbers.* 4.5/);
  throws(() => together({ file, fibres: "region" }), /mesh.fibres needs vectors/);
  throws(
    () => together({ file: folder.path("b.vtk"), fibres: file }),
    /could be any of "fiber_endo"/,
  );
});

Deno.test("a separate file is matched by its rows, or by its positions", () => {
  const cloud = (points) =>
    vtk(`POINTS 4 float\n${points}\nPOINT_DATA 4\nSCALARS g float\n4 3 2 1`);
  using folder = folderWith({
    "a.vtk": vtk(SQUARE),
    "both.lon": "2\n1 0 0 0 1 0\n0 1 0 1 0 0\n",
    "nodes.dat": "1\n2\n3\n4\n",
    "short.dat": "1\n2\n3\n",
    "reversed.vtk": cloud("0 1 0 1 1.000001 0 1 0 0 0 0 0"),
    "microns.vtk": cloud("0 1000 0 1000 1000 0 1000 0 0 0 0 0"),
    "moved.vtk": cloud("0 1 0 1 1.01 0 1 0 0 0 0 0"),
  });
  const file = folder.path("a.vtk"), comm = Comm.world();
  deepEqual([...alone({ file, fibres: folder.path("both.lon") }).slice.sheets], [0, 1, 0, 1, 0, 0]);
  const valuesOf = (name, settings = { file }) =>
    comm.broadcast([...readNodeValues(folder.path(name), settings, testContext()).values]);
  for (const name of ["nodes.dat", "reversed.vtk", "microns.vtk"]) {
    deepEqual(valuesOf(name), [1, 2, 3, 4]);
  }
  deepEqual(valuesOf("short.dat", {}), [1, 2, 3]);
  throws(() => valuesOf("short.dat"), /short.dat: has 3 rows, but the mesh has 4 nodes/);
  throws(() => valuesOf("moved.vtk"), /no value at 1 of the mesh's nodes, the first at 1 1 0/);
});
