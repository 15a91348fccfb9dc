/** Ways to look at a mesh that is spread over ranks. */
import { deepEqual, equal } from "node:assert/strict";
import { ownElements } from "../../src/mesh/mesh.ts";
import { meshSchema, openMesh } from "../../src/mesh/open.ts";
import { Simplex } from "../../src/mesh/simplex.ts";
import { Comm } from "../../src/native/comm.ts";
import { Halo } from "../../src/native/halo.ts";
import { validate } from "../../src/scenario/validate.ts";
import { testContext } from "../fixtures.ts";

/** The mesh of a scenario's `mesh` key. With `Comm.self()`, each rank gets all of it. */
export function meshOf(data, comm = Comm.world()) {
  return openMesh(validate(meshSchema, data, ["mesh"]), { ...testContext(), comm })[0];
}

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [1, 2, 0].map((k) => a[k] * b[(k + 1) % 3] - a[(k + 1) % 3] * b[k]);
export const unit = (a) => a.map((x) => x / Math.hypot(...a));
export const rowOf = (table, row, width = 3) => [...table.subarray(width * row, width * (row + 1))];
export const cornersOf = ({ corners, dimension }, element) =>
  rowOf(corners, element, dimension + 1);

/** Checks a rank's part against the whole mesh, which every rank makes for itself. */
export function checkPart(mesh, whole) {
  const { comm } = mesh, owned = new Set(mesh.ids.subarray(0, mesh.owned));
  const rowsOf = (of) =>
    Array.from(
      of.elementIds,
      (id, e) => [id, of.tags[e], ...cornersOf(of, e).map((k) => of.ids[k])],
    )
      .sort(([a], [b]) => a - b);
  const touching = rowsOf(whole).filter((row) => row.slice(2).some((node) => owned.has(node)));
  deepEqual(rowsOf(mesh), touching);
  deepEqual(mesh.total, whole.total);
  equal(comm.sum(mesh.owned), whole.owned);
  equal(comm.sum(ownElements(mesh).length), whole.total.elements);
  const places = new Map(Array.from(whole.ids, (id, node) => [id, node]));
  mesh.ids.forEach((id, node) =>
    deepEqual(rowOf(mesh.points, node), rowOf(whole.points, places.get(id)))
  );
  using halo = new Halo(comm, mesh.owned, mesh.ghosts);
  const ids = halo.vector();
  ids.set(mesh.ids.subarray(0, mesh.owned));
  deepEqual([...halo.update(ids)], [...mesh.ids]);
}

/** The length, area or volume, less that of any elements that are inside out. */
export function measureOf(mesh, tag) {
  const simplex = new Simplex(mesh);
  const counted = ownElements(mesh).filter((e) => tag === undefined || mesh.tags[e] === tag);
  return mesh.comm.sum(counted.reduce((sum, e) => sum + simplex.load(e).signedMeasure, 0));
}

/** The corners of the faces that only one element of a whole mesh has. None may have three. */
export function outerFaces(whole) {
  const counts = new Map();
  whole.tags.forEach((_, element) => {
    const nodes = cornersOf(whole, element).sort((a, b) => a - b);
    for (let k = 0; k < nodes.length; k++) {
      const face = nodes.toSpliced(k, 1).join();
      counts.set(face, (counts.get(face) ?? 0) + 1);
    }
  });
  equal([...counts.values()].filter((count) => count > 2).length, 0);
  return [...counts].filter(([, count]) => count === 1).flatMap(([face]) => face.split(",")).map(
    Number,
  );
}

/** The least and greatest angle between two faces of a tetrahedron, in degrees. */
export function dihedralRange(mesh) {
  const simplex = new Simplex(mesh);
  let least = 1, most = -1;
  for (let element = 0; element < mesh.tags.length; element++) {
    const g = simplex.load(element).gradients;
    const product = (a, b) => g[a] * g[b] + g[a + 1] * g[b + 1] + g[a + 2] * g[b + 2];
    for (let a = 0; a < 12; a += 3) {
      for (let b = 0; b < a; b += 3) {
        const cosine = -product(a, b) / Math.sqrt(product(a, a) * product(b, b));
        least = Math.min(least, cosine);
        most = Math.max(most, cosine);
      }
    }
  }
  return [mesh.comm.max(most), mesh.comm.min(least)].map((c) => Math.acos(c) * 180 / Math.PI);
}
