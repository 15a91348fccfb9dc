import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { restrict } from "../../src/mesh/distribute.ts";
import { centreOf } from "../../src/mesh/mesh.ts";
import { meshSchema, nodeValues, openMesh } from "../../src/mesh/open.ts";
import { Comm } from "../../src/native/comm.ts";
import { close, folderWith, openCarpFiles, testContext } from "../fixtures.ts";
import { cornersOf, cross, dot, meshOf, outerFaces, rowOf, unit } from "./parts.ts";

const DEGREES = 180 / Math.PI;
const coordinate = (mesh, name) => nodeValues(mesh, {}, name, testContext()).values;

/** An element's helix and sheet angles in a wall that faces `outward`. Its frame is checked. */
function anglesOf(mesh, element, outward, upward = [0, 0, 1]) {
  const fibre = rowOf(mesh.fibres, element), sheet = rowOf(mesh.sheets, element);
  close(Math.hypot(dot(fibre, fibre) - 1, dot(sheet, sheet) - 1, dot(fibre, sheet)), 0, 1e-6);
  const out = unit(outward), around = unit(cross(upward, out)), up = cross(out, around);
  const across = cross(out, fibre).map((x) => x * Math.sign(dot(fibre, around)));
  return [dot(fibre, up) / dot(fibre, around), dot(sheet, across) / dot(sheet, out)]
    .map((tangent) => Math.atan(tangent) * DEGREES);
}

/** Every element has the directions that it has in `whole`. */
function checkSameFibres(mesh, whole, tolerance = 1e-6) {
  const places = new Map(Array.from(whole.elementIds, (id, e) => [id, e]));
  mesh.elementIds.forEach((id, e) => {
    for (const name of ["fibres", "sheets"]) {
      const apart = cross(rowOf(mesh[name], e), rowOf(whole[name], places.get(id)));
      close(Math.hypot(...apart), 0, tolerance, `the sine between ${name}`);
    }
  });
}

Deno.test("fibres turn evenly through a slab", () => {
  const fibreRule = { helix: { endo: "70 deg", epi: "-50 deg" }, sheet: { endo: "0.5 rad" } };
  const mesh = meshOf({ box: "2 2 4 mm", spacing: "1 mm", refine: 1, fibreRule });
  mesh.tags.forEach((_, e) => {
    const depth = centreOf(mesh, e, [])[2] / 4, angles = anglesOf(mesh, e, [0, 0, 1], [0, 1, 0]);
    close(angles[0], 70 - 120 * depth, 1e-4);
    close(angles[1], 0.5 * DEGREES * (1 - depth) + 25 * depth, 1e-4);
  });
  coordinate(mesh, "transmural").forEach((depth, node) =>
    equal(depth, mesh.points[3 * node + 2] / 4)
  );
});

Deno.test("in a hemispherical ventricle the angles follow the analytic potential", () => {
  const ventricle = { radius: "10 mm", length: "10.001 mm", equator: "1 um", wall: "8 mm" };
  const mesh = meshOf({ ventricle: { ...ventricle, apexWall: "8 mm" }, spacing: "1 mm" });
  const potential = (point) => (1 / 10 - 1 / Math.hypot(...point)) / (1 / 10 - 1 / 18);
  mesh.tags.forEach((_, e) => {
    const centre = centreOf(mesh, e, []), depth = potential(centre);
    // At the apex the circumference has no direction.
    if (Math.hypot(centre[0], centre[1]) < 5) return;
    const [helix, sheet] = anglesOf(mesh, e, centre);
    // Gradients are first order in the spacing over the radius, which is 6°.
    close(helix, 60 - 120 * depth, 3, "helix");

    close(sheet, -65 + 90 * depth, 6, "sheet");
  });
  const depths = coordinate(mesh, "transmural"), heights = coordinate(mesh, "apicobasal");
  depths.forEach((depth, node) => {
    const point = rowOf(mesh.points, node);
    close(depth, potential(point), 0.01, "depth");
    // By Archimedes, a thin shell's volume grows evenly with height. This one is not thin.
    close(heights[node], 1 + point[2] / Math.hypot(...point), 0.1, "height");
  });
});

const TWO = {
  biventricle: { radius: "10 mm", length: "30 mm", wall: "6 mm", right: { wall: "4 mm" } },
  spacing: "1.5 mm",
};

Deno.test("both free walls and the septum have their helices, on any ranks", () => {
  const mesh = meshOf(TWO, Comm.self()), walls = [[10, 16], [-26, -30], [-10, -16]];
  checkSameFibres(meshOf(TWO), mesh);
  for (const [inner, outer] of walls) {
    const samples = [...mesh.tags.keys()].map((e) => [e, centreOf(mesh, e, [])])
      .filter(([, [, y, z]]) => Math.hypot(y, z + 6) < 2)
      .map(([e, [x, y]]) => [(x - inner) / (outer - inner), anglesOf(mesh, e, [x, y, 0])[0]])
      .filter(([depth]) => depth > -0.05 && depth < 1.05);
    ok(samples.length > 100);
    // In a curved wall the potential is ahead of the depth by up to a tenth.
    for (const [depth, helix] of samples) close(helix, 60 - 120 * depth, 15, `helix at ${inner}`);
  }
});

/** The two ventricles as a user's files, with node lists and a `.surf` file for the surfaces. */
function anatomyFiles() {
  const mesh = meshOf({ ...TWO, spacing: "3 mm" }, Comm.self()), points = [], elements = [];
  mesh.ids.forEach((id, node) => points[id] = rowOf(mesh.points, node));
  mesh.elementIds.forEach((id, e) =>
    elements[id] = ["Tt", ...cornersOf(mesh, e).map((node) => mesh.ids[node]), 1]
  );
  const outer = outerFaces(mesh).map((node) => mesh.ids[node]);
  const faces = Array.from({ length: outer.length / 3 }, (_, k) => outer.slice(3 * k, 3 * k + 3));
  const where = (test) => faces.filter((face) => face.every((id) => test(points[id])));
  const base = where(([, , z]) => z === 0), equator = 0.88 * 30 / 5;
  const left = where(([x, y, z]) =>
    Math.hypot(x / 10, y / 10, (z + equator) / (30 - equator)) < 1.001
  );
  const withSurfaces = [
    ...elements,
    ...left.map((f) => ["Tr", ...f, 7]),
    ...base.map((f) => ["Tr", ...f, 8]),
  ];
  return [mesh, {
    ...openCarpFiles("m", points, elements),
    ...openCarpFiles("faces", points, withSurfaces),
    "left.surf": [`${left.length} endo`, ...left.map((face) => `Tr ${face.join(" ")}`)].join("\n"),
    "base.vtx": [...new Set(base.flat())].join("\n"),
    "bad.surf": "1\nTr 0 1 999999\n",
  }];
}

const BY_SHAPES = {
  base: { plane: { through: "0 0 0 mm", outward: [0, 0, 1] } },
  left: { around: "0 0 -10 mm" },
  right: { around: "-21 0 -6 mm" },
};

Deno.test("a user's mesh gets the same fibres however its surfaces are named", () => {
  const [generated, files] = anatomyFiles();
  using folder = folderWith(files);
  const file = folder.path("m.pts"), apex = "0 0 -34.8 mm", { right } = BY_SHAPES;
  const byLists = {
    base: { nodes: folder.path("base.vtx") },
    left: [{ nodes: folder.path("left.surf") }],
    right,
  };
  const byTags = { base: { surface: 8 }, left: { surface: [7] }, right };
  checkSameFibres(meshOf({ file, fibreRule: { ...BY_SHAPES, apex } }), generated, 1e-5);
  checkSameFibres(meshOf({ file, fibreRule: BY_SHAPES }), generated, 1e-5);
  const refined = meshOf({ file, refine: 1, fibreRule: BY_SHAPES }, Comm.self());
  checkSameFibres(meshOf({ file, refine: 1, fibreRule: byLists }), refined);
  checkSameFibres(meshOf({ file: folder.path("faces.pts"), fibreRule: byTags }), generated, 1e-5);

  const warningsOf = (fibreRule) => {
    const context = testContext();
    openMesh(meshSchema.parse({ file, fibreRule }), context);
    return context.warnings.join();
  };
  equal(warningsOf(BY_SHAPES), "");
  match(warningsOf({ ...BY_SHAPES, right: undefined }), /epicardium is in several large pieces/);

  const refused = (changes, message) =>
    throws(() => meshOf({ file, fibreRule: { ...BY_SHAPES, ...changes } }), message);
  refused({ base: undefined }, /fibreRule.base is missing/);
  refused({ region: 2 }, /region has the tag 2, which no element has. Valid: 1/);
  refused({ left: { touching: 1 } }, /left.touching has the tag 1, which no element outside/);
  refused({ left: { surface: 7 } }, /no surface element of the file has/);
  refused({ left: { nodes: folder.path("bad.surf") } }, /bad.surf:2: has node 999999/);
  refused({ base: { sphere: { centre: "0 0 9 cm", radius: "1 mm" } } }, /base holds no face/);
  const halfBase = { box: { from: "0 -99 -1 mm", to: "99 99 1 mm" } };
  refused({ base: halfBase }, /right holds no face[^]*The base must part the cavities/);
  refused({ base: halfBase, right: undefined }, /leaves no face for the epicardium/);
});

Deno.test("surfaces are found where tags meet, and coordinates outlive a restriction", () => {
  // A block of muscle between a cavity below, a bath above, and a valve at its end.
  const grid = meshOf({ box: "4 8 6 mm", spacing: "1 mm" }, Comm.self()), points = [];
  grid.ids.forEach((id, node) => points[id] = rowOf(grid.points, node));
  const elements = Array.from(grid.tags, (_, e) => {
    const [, y, z] = centreOf(grid, e, []), tag = y > 7 ? 4 : z < 1 ? 2 : z > 5 ? 3 : 1;
    return ["Tt", ...cornersOf(grid, e).map((node) => grid.ids[node]), tag];
  });
  using folder = folderWith(openCarpFiles("m", points, elements, elements.map(() => [0, 0, 1])));
  const fibreRule = {
    region: 1,
    base: { touching: 4 },
    left: { touching: 2 },
    epicardium: { touching: 3 },
    apex: { nodes: [...points.keys()].filter((id) => points[id][1] === 0) },
  };
  const context = testContext();
  const [mesh] = openMesh(meshSchema.parse({ file: folder.path("m.pts"), fibreRule }), context);
  deepEqual(context.warnings, []);
  mesh.tags.forEach((tag, e) => {
    if (tag !== 1) return deepEqual(rowOf(mesh.fibres, e), [0, 0, 1]);
    const depth = (centreOf(mesh, e, [])[2] - 1) / 4;
    close(anglesOf(mesh, e, [0, 0, 1], [0, 1, 0])[0], 60 - 120 * depth, 1e-4);
  });
  const muscle = restrict(mesh, new Set([1]));
  coordinate(muscle, "transmural").forEach((depth, node) =>
    close(depth, (muscle.points[3 * node + 2] - 1) / 4, 1e-9)
  );
});
