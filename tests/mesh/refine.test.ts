import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { boxMesh } from "../../src/mesh/box.ts";
import { restrict } from "../../src/mesh/distribute.ts";
import { MeshTooLarge, nodeValues } from "../../src/mesh/open.ts";
import { refine, refinedSize } from "../../src/mesh/refine.ts";
import { Comm } from "../../src/native/comm.ts";
import { close, folderWith, openCarpFiles, testContext } from "../fixtures.ts";
import {
  checkPart,
  cornersOf,
  dihedralRange,
  measureOf,
  meshOf,
  outerFaces,
  rowOf,
} from "./parts.ts";

const comm = Comm.world();

/** A warped grid as openCARP files, in which each element has a tag and directions of its own. */
function warpedFiles(cells) {
  const grid = boxMesh(Comm.self(), cells, cells), points = [], elements = [], fibres = [];
  grid.ids.forEach((id, node) =>
    points[id] = rowOf(grid.points, node).map((x, k) => x + 0.2 * Math.sin(7 * id + 2 * k))
  );
  grid.tags.forEach((_, e) => {
    const code = ["Ln", "Tr", "Tt"][cells.length - 1];
    elements.push([code, ...cornersOf(grid, e).map((node) => grid.ids[node]), e]);
    fibres.push([1, e, 0, 0, 0, e + 1]);
  });
  return openCarpFiles("m", points, elements, fibres);
}

for (const cells of [[7], [4, 3], [3, 2, 2]]) {
  const dimension = cells.length;
  Deno.test(`refinement in ${dimension}D conforms, conserves, inherits, and ignores ranks`, () => {
    using folder = folderWith(warpedFiles(cells));
    const file = folder.path("m.pts"), coarse = meshOf({ file }, Comm.self());
    const mesh = meshOf({ file, refine: 2 }), whole = meshOf({ file, refine: 2 }, Comm.self());
    checkPart(mesh, whole);
    deepEqual(mesh.total, refinedSize(coarse, 2));
    // A hanging node or a mismatched diagonal would leave inner faces without a partner.
    equal(outerFaces(whole).length, outerFaces(coarse).length * 4 ** (dimension - 1));
    coarse.tags.forEach((tag) => close(measureOf(mesh, tag), measureOf(coarse, tag), 1e-13));
    coarse.ids.forEach((id, node) =>
      deepEqual(rowOf(whole.points, whole.ids.indexOf(id)), rowOf(coarse.points, node))
    );
    mesh.elementIds.forEach((id, e) => {
      const parent = id >> 2 * dimension;
      deepEqual(
        [mesh.tags[e], rowOf(mesh.fibres, e), rowOf(mesh.sheets, e)],
        [parent, [1, parent, 0], [0, 0, parent + 1]],
      );
    });
  });
}

Deno.test("tetrahedra stop getting worse after the first refinements", () => {
  using folder = folderWith(warpedFiles([1, 1, 1]));
  const anglesAfter = (refine) => dihedralRange(meshOf({ file: folder.path("m.pts"), refine }));
  const [early, late] = [anglesAfter(2), anglesAfter(4)];
  ok(late[0] > early[0] - 1e-6 && late[1] < early[1] + 1e-6, `${early} became ${late}`);
});

Deno.test("a refined box is the box of half the spacing", () => {
  const shapesOf = (mesh) =>
    Array.from(
      mesh.tags,
      (_, e) => cornersOf(mesh, e).map((node) => rowOf(mesh.points, node).join()).sort().join(),
    ).sort();
  deepEqual(
    shapesOf(meshOf({ box: "2 4 1 mm", spacing: "1 2 0.5 mm", refine: 2 }, Comm.self())),
    shapesOf(meshOf({ box: "2 4 1 mm", spacing: "0.25 0.5 0.125 mm" }, Comm.self())),
  );
});

Deno.test("a mesh of one cell ends evenly shared", () => {
  const mesh = refine(boxMesh(comm, [1, 1, 1], [1, 1, 1]), 4);
  ok(mesh.owned <= 1.05 * 17 ** 3 / comm.size);
});

Deno.test("a refinement that cannot fit is refused", () => {
  using folder = folderWith(warpedFiles([7]));
  const file = folder.path("m.pts");
  throws(() => meshOf({ file, refine: 29 }), /mesh.refine gives 3758000000 elements/);
  throws(() => meshOf({ box: "1 1 1 mm", spacing: "1 mm", refine: 10 }), /mesh.refine gives/);
  // A machine of 1 MB, as the least over the ranks.
  const small = { __proto__: Comm.self(), min: () => 1 };
  throws(
    () => refine(boxMesh(small, [1, 1, 1], [2, 2, 2]), 5),
    (error) => error instanceof MeshTooLarge && error.total.nodes === 65 ** 3,
  );
});

Deno.test("values for nodes are interpolated onto a refined and restricted mesh", () => {
  const linear = (x, y) => 3 + 2 * x - 5 * y;
  const rows = Array.from({ length: 20 }, (_, id) => linear(id % 5, Math.floor(id / 5)));
  using folder = folderWith({ "v.dat": rows.join("\n"), "short.dat": "1\n2\n" });
  const regions = [{ tag: 1, box: { from: "1.5 0 mm", to: "4 2 mm" } }];
  const mesh = restrict(
    meshOf({ box: "4 3 mm", spacing: "1 mm", refine: 2, regions }),
    new Set([1]),
  );
  const { values } = nodeValues(mesh, {}, folder.path("v.dat"), testContext());
  equal(comm.sum(values.length), 11 * 9);
  values.forEach((value, node) => close(value, linear(...rowOf(mesh.points, node)), 1e-13));
  throws(
    () => nodeValues(mesh, {}, folder.path("short.dat"), testContext()),
    /has 2 values, but the mesh has 20 nodes before it is refined/,
  );
  throws(() => nodeValues(mesh, {}, "apicobasal", testContext()), /only ventricles have/);
});
