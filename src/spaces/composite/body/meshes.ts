/** Parts that are solid meshes: each voxel takes after the tetrahedron that holds its centre. */
import { InputError } from "../../../input/error.ts";
import { extensionOf } from "../../../input/files.ts";
import type { Affine } from "../../../mesh/formats/voxels/lattice.ts";
import { globalBounds, globalTags, type Mesh, ownElements } from "../../../mesh/mesh.ts";
import { type MeshSettings, openMesh } from "../../../mesh/open.ts";
import { Simplex } from "../../../mesh/simplex.ts";
import { pickRows, Route } from "../../../native/route.ts";
import type { Context } from "../../../scenario/context.ts";
import { indicesOf, ranksOf } from "../links.ts";
import { TagBounds, transform } from "./affine.ts";
import { type Canvas, NUDGE, type Paint } from "./canvas.ts";

export const VOXEL_FORMATS = [".bbg", ".alg", ".nii", ".nii.gz"];

/** The addresses of the voxels whose centres lie in this rank's elements, and those elements. */
function rasterise(mesh: Mesh, { grid, origin, side }: Canvas) {
  const { corners, points } = mesh, simplex = new Simplex(mesh), { gradients } = simplex;
  const voxels: number[] = [], elements: number[] = [];
  const first = [0, 0, 0], last = [0, 0, 0], start = [0, 0, 0];
  const holds = (x: number, y: number, z: number): boolean => {
    for (let k = 0; k < 12; k += 3) {
      const weight = Number(k === 0) + gradients[k] * x + gradients[k + 1] * y +
        gradients[k + 2] * z;
      if (!(weight > -1e-10)) return false;
    }
    return true;
  };
  for (const element of ownElements(mesh)) {
    let isEmpty = false;
    for (let axis = 0; axis < 3; axis++) {
      const centre = origin[axis] + side * (0.5 + NUDGE[axis]);
      let least = Infinity, most = -Infinity;
      for (let k = 4 * element; k < 4 * element + 4; k++) {
        least = Math.min(least, points[3 * corners[k] + axis]);
        most = Math.max(most, points[3 * corners[k] + axis]);
      }
      first[axis] = Math.max(0, Math.ceil((least - centre) / side));
      last[axis] = Math.min(grid.counts[axis] - 2, Math.floor((most - centre) / side));
      start[axis] = centre - points[3 * corners[4 * element] + axis];
      isEmpty ||= first[axis] > last[axis];
    }
    if (isEmpty) continue;
    simplex.load(element);
    for (let k = first[2]; k <= last[2]; k++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let i = first[0]; i <= last[0]; i++) {
          if (!holds(start[0] + side * i, start[1] + side * j, start[2] + side * k)) continue;
          voxels.push(grid.address(i, j, k));
          elements.push(element);
        }
      }
    }
  }
  return { voxels, elements: Int32Array.from(elements) };
}

/** Of two elements that hold a centre, the one with the higher number wins. Collective. */
function paint(mesh: Mesh, canvas: Canvas): void {
  const found = rasterise(mesh, canvas), route = new Route(mesh.comm, ranksOf(found.voxels));
  const [ids, tags] = [mesh.elementIds, mesh.tags].map((column) =>
    route.send(pickRows(column, found.elements))
  );
  const voxels = route.send(indicesOf(found.voxels));
  const winners = new Int32Array(canvas.grid.size);
  voxels.forEach((voxel, k) => winners[voxel] = Math.max(winners[voxel], ids[k]));
  voxels.forEach((voxel, k) => winners[voxel] === ids[k] && canvas.cover(voxel, tags[k]));
  for (const role of ["fibres", "sheets"] as const) {
    if (!mesh[role]) continue;
    const rows = route.send(pickRows(mesh[role], found.elements, 3), 3),
      own = canvas.directions(role);
    voxels.forEach((voxel, k) => {
      if (winners[voxel] !== ids[k]) return;
      for (let axis = 0; axis < 3; axis++) own[3 * voxel + axis] = rows[3 * k + axis];
    });
  }
}

/** Collective. */
function boundsByTag(mesh: Mesh): Paint["bounds"] {
  const { comm, corners, points, tags } = mesh, own = new TagBounds();
  for (let k = 0; k < corners.length; k++) {
    const at = 3 * corners[k];
    own.include(tags[k >> 2], points[at], points[at + 1], points[at + 2]);
  }
  return new Map(
    globalTags(mesh).map((tag) => {
      const { min = [], max = [] } = own.get(tag) ?? {};
      return [tag, globalBounds(comm, Float64Array.of(...min, ...max))];
    }),
  );
}

/** The shortest edge of some tetrahedron of a voxel is that voxel's shortest side. Collective. */
function latticeOf(mesh: Mesh): Paint["lattice"] {
  const { comm, corners, points } = mesh;
  let least = Infinity;
  for (let k = 0; k < corners.length; k++) {
    const a = 3 * corners[k], b = 3 * corners[k % 4 === 3 ? k - 3 : k + 1];
    let square = 0;
    for (let axis = 0; axis < 3; axis++) square += (points[a + axis] - points[b + axis]) ** 2;
    least = Math.min(least, square);
  }
  const side = Number(Math.sqrt(comm.min(least)).toPrecision(7));
  return { side, corner: globalBounds(comm, points).min };
}

/** With a `tag`, all elements have that one. Errors blame `mesh`. Collective. */
export function meshPaint(
  settings: MeshSettings,
  placement: Affine,
  tag: number | undefined,
  context: Context,
): [Paint, MeshSettings] {
  const [mesh, resolved] = openMesh(settings, context), { points, tags } = mesh;
  if (mesh.dimension < 3) {
    throw new InputError("should be a solid, since it is to fill voxels.", { key: ["mesh"] });
  }
  if (tag !== undefined) tags.fill(tag);
  if (settings.box) {
    mesh.fibres ??= new Float32Array(3 * tags.length).map((_, k) => Number(k % 3 === 0));
  }
  for (let at = 0; at < points.length; at += 3) transform(placement, points, at);
  for (const directions of [mesh.fibres, mesh.sheets]) {
    for (let at = 0; directions && at < directions.length; at += 3) {
      transform(placement, directions, at, 0);
    }
  }
  const isImage = VOXEL_FORMATS.includes(extensionOf(resolved.file ?? ""));
  return [{
    bounds: boundsByTag(mesh),
    lattice: isImage ? latticeOf(mesh) : undefined,
    apply: (canvas) => paint(mesh, canvas),
  }, resolved];
}
