import { deepEqual, equal, ok, throws } from "node:assert/strict";
import * as z from "zod";
import { locate } from "../../src/mesh/locate.ts";
import { centreOf, globalTags } from "../../src/mesh/mesh.ts";
import { meshSchema, openMesh } from "../../src/mesh/open.ts";
import { Comm } from "../../src/native/comm.ts";
import { close, testContext } from "../fixtures.ts";
import { checkPart, dihedralRange, measureOf, meshOf, outerFaces, rowOf } from "./parts.ts";

const { PI } = Math;
/** An ellipsoid of revolution, from its lower pole to `height` above its equator. */
const truncated = (a, c, height) => PI * a * a * (2 * c / 3 + height - height ** 3 / (3 * c * c));

const MEASURES = [
  [{ sphere: { radius: "10 mm" } }, 4 * PI * 100, 2],
  [{ sphere: { form: "ball", radius: "10 mm" } }, 4 / 3 * PI * 1000, 2],
  [{ sphere: { radius: "10 mm", wall: "5 mm" } }, 4 / 3 * PI * (1000 - 125), 2],
  [{ ventricle: {} }, truncated(35, 68, 15) - truncated(25, 60, 15), 4],
];

/** Euler's number of a solid's surface, which must be closed: 2 for each piece, less 2 a hole. */
function surfaceCharacteristic(whole) {
  const corners = outerFaces(whole), edges = new Map();
  corners.forEach((a, k) => {
    const b = corners[k % 3 === 2 ? k - 2 : k + 1], edge = `${Math.min(a, b)} ${Math.max(a, b)}`;
    edges.set(edge, (edges.get(edge) ?? 0) + 1);
  });
  deepEqual(new Set(edges.values()), new Set([2]));
  return new Set(corners).size - edges.size + corners.length / 3;
}

for (const [shape, exact, spacing] of MEASURES) {
  Deno.test(`the measure of ${JSON.stringify(shape)} converges at second order`, () => {
    const [coarse, fine] = [spacing, spacing / 2].map((h) =>
      Math.abs(measureOf(meshOf({ ...shape, spacing: `${h} mm` })) / exact - 1)
    );
    // Flat faces lose about (h / r)² / 2 of a ball; second order would divide that by 4.
    ok(fine < 0.005 && fine < coarse / 3, `errors ${coarse} and ${fine}`);
  });
}

const SMALL = { radius: "10 mm", length: "30 mm", wall: "5 mm" };
const SOLIDS = [
  [{ sphere: { form: "ball", radius: "7 mm" } }, 2],
  [{ sphere: { radius: "9 mm", wall: "3 mm" } }, 4],
  [{ ventricle: SMALL }, 2],
  [{ biventricle: { ...SMALL, right: { wall: "3 mm" } } }, 2],
];

for (const [shape, characteristic] of SOLIDS) {
  Deno.test(`${JSON.stringify(shape)} has no holes or slivers, and ignores ranks`, () => {
    const data = { ...shape, spacing: "2 mm" }, whole = meshOf(data, Comm.self());
    checkPart(meshOf(data), whole);
    equal(surfaceCharacteristic(whole), characteristic);
    // The bounds that Labelle and Shewchuk prove for a smooth surface.
    const [least, most] = dihedralRange(whole);
    ok(least > 10.7 && most < 164.8, `angles from ${least} to ${most}`);
  });
}

Deno.test("a sphere's surface is closed, has the spacing asked for, and ignores ranks", () => {
  const data = { sphere: { radius: "10 mm" }, spacing: "2 mm" }, whole = meshOf(data, Comm.self());
  checkPart(meshOf(data), whole);
  deepEqual(outerFaces(whole), []);
  whole.ids.forEach((_, node) => close(Math.hypot(...rowOf(whole.points, node)), 10, 1e-12));
  close(Math.sqrt(measureOf(whole) / whole.total.elements * 4 / Math.sqrt(3)), 2, 0.05);
});

Deno.test("a shell's layers have the volumes that their depths give", () => {
  const shell = { sphere: { radius: "12 mm", wall: "8 mm" }, spacing: "1 mm" };
  const mesh = meshOf({ ...shell, layers: [0.25, 0.5] });
  [[4, 6], [6, 8], [8, 12]].forEach(([inner, outer], layer) => {
    const exact = 4 / 3 * PI * (outer ** 3 - inner ** 3);
    // Whole elements are tagged, which moves a border by a few hundredths of the spacing.
    close(measureOf(mesh, layer + 1), exact, 0.03 * exact);
  });
});

Deno.test("two ventricles have the walls asked for, and are tagged by side", () => {
  const right = { width: "9 mm", length: "27 mm", wall: "3 mm" };
  const mesh = meshOf({ biventricle: { ...SMALL, equator: "6 mm", right }, spacing: "1.5 mm" });
  deepEqual(globalTags(mesh), [1, 2, 3, 4, 5, 6]);
  mesh.tags.forEach((tag, e) => ok(tag < 4 || centreOf(mesh, e, [])[0] < 0));
  // Across the equator: free wall, cavity, septum, cavity, free wall.
  const faces = [-27, -24, -15, -10, 10, 15];
  const targets = faces.flatMap((x) => [[x - 0.1, 0, -6], [x + 0.1, 0, -6]]);
  deepEqual(locate(mesh, targets).map(Boolean), targets.map((_, k) => k % 4 === 1 || k % 4 === 2));
  // The fillets where the walls join can only add to the left ventricle.
  const left = measureOf(mesh, 1) + measureOf(mesh, 2) + measureOf(mesh, 3);
  const lone = truncated(15, 28, 6) - truncated(10, 24, 6);
  ok(left > lone && left < 1.03 * lone, `${left} against ${lone}`);
});

Deno.test("a shape's resolved settings give the same mesh again", () => {
  const given = meshSchema.parse({ biventricle: SMALL, spacing: "1.8 mm" });
  const [mesh, resolved] = openMesh(given, testContext()), written = z.encode(meshSchema, resolved);
  deepEqual([written.biventricle.right.wall, written.fibreRule.helix.epi], ["2 mm", "-60 deg"]);
  deepEqual(meshOf(written).points, mesh.points);
});

Deno.test("shapes that cannot be made are refused with the cause", () => {
  const refused = (data, message) => throws(() => meshOf({ spacing: "2 mm", ...data }), message);
  refused({ biventricle: {}, spacing: "4 mm" }, /mesh.spacing should be at most 3.6 mm/);
  refused({ biventricle: {}, spacing: "1 um" }, /mesh.spacing gives .* elements/);
  refused({ biventricle: {}, refine: 9 }, /mesh.refine gives .* elements/);
  refused({ biventricle: { right: { length: "9 cm" } } }, /right.length should be at most/);
  refused({ ventricle: { equator: "40 mm" } }, /equator should be at most 25 mm/);
  refused({ ventricle: {}, spacing: "1 1 2 mm" }, /should be one length/);
  refused({ ventricle: {}, unit: "mm" }, /mesh.unit is for a file/);
  refused({ ventricle: {}, fibreRule: { region: 1 } }, /fibreRule.region is for a file/);
  refused({ ventricle: {}, fibreRule: { helix: { endo: 60 } } }, /an angle with its unit/);
  refused({ sphere: { radius: "25 m" } }, /50 m wide/);
  refused({ sphere: { wall: "30 mm" } }, /wall should be less than the radius/);
  refused({ sphere: { form: "ball", wall: "3 mm" } }, /wall is for a shell/);
  refused({ sphere: {}, layers: [0.2, 0.4] }, /layers needs a wall/);
  refused({ box: "4 4 mm", fibreRule: {} }, /needs a box with three sides/);
});
