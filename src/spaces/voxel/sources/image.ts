/** NIfTI images, of which each rank reads its own tile: an equal run of the file. */
import { InputError } from "../../../input/error.ts";
import { type Image, readImage } from "../../../mesh/formats/voxels/nifti.ts";
import type { Lattice } from "../../../mesh/mesh.ts";
import type { MeshSettings } from "../../../mesh/open.ts";
import { fault } from "../../../mesh/size.ts";
import { release } from "../../../native/memory.ts";
import { evenOffsets } from "../../../native/route.ts";
import type { Context } from "../../../scenario/context.ts";
import { millimetresIn, type Vector } from "../../../scenario/quantities.ts";
import { indicesOf, keyOf } from "../lattice.ts";
import type { Voxels } from "../voxels.ts";

/** Vectors are decoded this many at a time. */
const RUN = 1 << 14;

function latticeOf({ sizes, affine }: Image, scale: number): Lattice {
  return {
    counts: sizes.map((size) => size + 1),
    affine: affine.map(([a, b, c, centre]) =>
      [a, b, c, centre - (a + b + c) / 2].map((x) => scale * x)
    ),
  };
}

function sameGrid(one: Image, other: Image): boolean {
  const [ours, theirs] = [one, other].map(({ affine }) => affine.flat());
  const slack = 1e-4 * Math.hypot(...ours.slice(0, 3));
  return one.sizes.join() === other.sizes.join() &&
    ours.every((x, k) => Math.abs(x - theirs[k]) <= slack);
}

function occupied(image: Image, lattice: Lattice, tile: [number, number], file: string): Voxels {
  let count = 0;
  image.forEachLabel(() => count++, tile);
  const keys = new Float64Array(count), tags = new Int32Array(count);
  let next = 0;
  image.forEachLabel((label, i, j, k) => {
    if (image.width === 1 && (tags[next] = label) !== (label | 0)) {
      throw new InputError(`voxel ${i} ${j} ${k} has ${label}, which is not a tag.`, { file });
    }
    keys[next++] = keyOf(lattice, i, j, k);
  }, tile);
  return { lattice, keys, tags };
}

/** The image's vector at each voxel, or zeros where that is not finite. */
function vectorsAt(
  { lattice, keys }: Voxels,
  { sizes: [nx, ny], voxels, read }: Image,
): Float32Array {
  const vectors = new Float32Array(3 * keys.length), at: Vector = [0, 0, 0];
  let first = -Infinity, runs: Float64Array[] = [];
  for (let voxel = 0; voxel < keys.length; voxel++) {
    indicesOf(lattice, keys[voxel], at);
    const number = at[0] + nx * (at[1] + ny * at[2]);
    if (number >= first + RUN) {
      release(...runs);
      first = number;
      runs = [0, 1, 2].map((axis) => read(axis * voxels + number, Math.min(RUN, voxels - number)));
    }
    const within = number - first;
    if (!Number.isFinite(runs[0][within] + runs[1][within] + runs[2][within])) continue;
    for (let axis = 0; axis < 3; axis++) vectors[3 * voxel + axis] = runs[axis][within];
  }
  return vectors;
}

/** `settings` name a plain image. Undefined if its directions are on another grid. Collective. */
export function imageVoxels(
  settings: MeshSettings,
  { comm, path }: Context,
): [Voxels, MeshSettings] | undefined {
  const file = path(settings.file!);
  const read = comm.agree((): [Voxels, MeshSettings] | undefined => {
    const image = readImage(file), { unit = image.unit } = settings;
    if (!unit) throw fault("unit", "is missing, and the file has none. It may be um, mm or cm.");
    const resolved = { ...settings, file, unit };
    const [fibres, sheets] = (["fibres", "sheets"] as const).map((role) => {
      const source = settings[role];
      if (!source) {
        return role === "fibres" && source !== false && image.width === 3 ? image : undefined;
      }
      const vectors = readImage(resolved[role] = path(source as string));
      if (vectors.width === 3) return vectors;
      throw fault(role, `needs vectors, but ${source} has labels.`);
    });
    if ([fibres, sheets].some((vectors) => vectors && !sameGrid(image, vectors))) return undefined;
    const [from, to] = evenOffsets(image.voxels, comm.size).subarray(comm.rank);
    const voxels = occupied(image, latticeOf(image, millimetresIn(unit)!), [from, to], file);
    const directions = {
      fibres: fibres && vectorsAt(voxels, fibres),
      sheets: sheets && vectorsAt(voxels, sheets),
    };
    return [{ ...voxels, ...directions }, resolved];
  });
  if (!read || comm.sum(read[0].keys.length) > 0) return read;
  throw new InputError("holds no voxel of tissue: every one is 0.", { file });
}
