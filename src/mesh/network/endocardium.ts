/** The triangles that a tree grows on. */
import { formatKey, InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import { millimetresIn, type Vector } from "../../scenario/quantities.ts";
import { Boundary } from "../fibres/boundary.ts";
import { KINDS } from "../file.ts";
import { ventricles } from "../generators/ventricles.ts";
import { globalTags, type Mesh } from "../mesh.ts";
import { type MeshSettings, openMesh } from "../open.ts";
import { readMeshFile } from "../read.ts";
import type { Triangles } from "./surface.ts";

/** Coordinates are exact on their own surfaces, but for rounding. */
const EXACT = 1e-9;

/** The sizes of generated ventricles with their defaults, if that is what the mesh is. */
function sizesOf({ ventricle, biventricle }: MeshSettings) {
  const given = biventricle ?? ventricle;
  return given && ventricles(biventricle ? "biventricle" : "ventricle", given)[1];
}

/** In generated ventricles, a root high on the septum and a fork low on it. */
export function landmarksOf(mesh: MeshSettings, side: "left" | "right"): Vector[] | undefined {
  const sizes = sizesOf(mesh);
  if (!sizes || (side === "right" && !sizes.right)) return undefined;
  const { radius, length, wall, apexWall = 0, equator = 0, right } = sizes;
  const [width, depth] = side === "left" ? [radius, length] : [radius + wall, length + apexWall];
  return [0.05, 0.55].map((share) => {
    const z = -share * (side === "left" ? length : right!.length!);
    return [-width * Math.sqrt(1 - ((z + equator) / (depth - equator)) ** 2), 0, z];
  });
}

/** The same body, meshed in a way that `spacing` and `refine` do not change. So nor do they a tree. */
function coarsened(mesh: MeshSettings): MeshSettings {
  const plain = { ...mesh, refine: 0, regions: undefined, partition: undefined };
  const sizes = sizesOf(mesh);
  if (!sizes) return mesh.box ? { ...plain, spacing: mesh.box } : plain;
  const { radius, wall, apexWall = wall, right: { width = Infinity, wall: free = wall } = {} } =
    sizes;
  return { ...plain, spacing: [0.7 * Math.min(radius / 6, wall, apexWall, free, width / 2)] };
}

/** The faces at depth 0, without those of the base. Where there is no depth, all faces. */
function innerFaces(mesh: Mesh, region: number[]): number[] {
  using boundary = new Boundary(mesh, region);
  const { transmural, apicobasal } = mesh.coordinates ?? {};
  const depth = transmural?.(mesh), height = apicobasal?.(mesh);
  return boundary.faces(0).map((face) => boundary.corners(face)).filter((corners) =>
    corners.every((node) => !depth || depth[node] < EXACT) &&
    !corners.every((node) => height && height[node] > 1 - EXACT)
  ).flat();
}

function taggedFaces(
  { file, unit, tags }: MeshSettings,
  wanted: number[],
  key: PropertyKey[],
): Triangles {
  if (!file) throw new InputError("is for a mesh from a file.", { key });
  const mesh = readMeshFile(file, { tags, fibres: false, sheets: false });
  const corners: number[] = [], present = new Set<number>();
  let at = 0;
  mesh.kinds.forEach((kind, element) => {
    const own = mesh.corners.subarray(at, at += KINDS[kind].corners);
    if (KINDS[kind].dimension !== 2) return;
    present.add(mesh.tags[element]);
    if (!wanted.includes(mesh.tags[element])) return;
    for (let k = 2; k < own.length; k++) corners.push(own[0], own[k - 1], own[k]);
  });
  const unknown = wanted.find((tag) => !present.has(tag)), scale = millimetresIn(unit!)!;
  if (unknown === undefined) {
    return { points: mesh.points.map((x) => x * scale), corners: Int32Array.from(corners) };
  }
  const valid = present.size ? `Valid: ${[...present].join(", ")}.` : "The file has none.";
  throw new InputError(`has the tag ${unknown}, which no surface element has. ${valid}`, { key });
}

/**
 * The surface of a mesh for the tree at `key`, and the mesh's settings with their paths absolute.
 * The context is that of one rank alone.
 */
export function endocardiumOf(
  given: MeshSettings,
  surface: number | number[] | undefined,
  key: PropertyKey[],
  context: Context,
): [Triangles, MeshSettings] {
  const [mesh, opened] = openMesh(coarsened(given), context), { points } = mesh;
  const resolved = given.file ? opened : given;
  if (surface !== undefined) {
    return [taggedFaces(opened, [surface].flat(), [...key, "surface"]), resolved];
  }
  if (mesh.dimension === 2) return [mesh, resolved];
  if (mesh.dimension === 3 && !mesh.coordinates?.transmural) {
    context.warn(
      `${
        formatKey(key)
      } may grow over all of the mesh's boundary, the outside too. To keep it on ` +
        "the endocardium, give it a surface, or a mesh with a fibreRule.",
    );
  }
  const region = [opened.fibreRule?.region ?? globalTags(mesh)].flat();
  const corners = Int32Array.from(mesh.dimension === 3 ? innerFaces(mesh, region) : []);
  if (corners.length > 0) return [{ points, corners }, resolved];
  throw new InputError("needs a surface to grow on, and its mesh has none.", { key });
}
