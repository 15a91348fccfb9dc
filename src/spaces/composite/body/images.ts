/** Parts that are NIfTI images, which are sampled as they are: a torso's are too large to mesh. */
import { InputError } from "../../../input/error.ts";
import { extensionOf } from "../../../input/files.ts";
import type { Affine } from "../../../mesh/formats/voxels/lattice.ts";
import { type Image, readImage } from "../../../mesh/formats/voxels/nifti.ts";
import type { MeshSettings } from "../../../mesh/open.ts";
import type { Context } from "../../../scenario/context.ts";
import { millimetresIn, type Vector } from "../../../scenario/quantities.ts";
import { around, compose, inverse, mappedBounds, TagBounds, transform } from "./affine.ts";
import { NUDGE, type Paint } from "./canvas.ts";

/** Voxels are decoded this many at a time, and this many such runs are kept. */
const RUN = 1 << 10, RUNS_KEPT = 1 << 12;

const isNifti = (name: unknown): name is string =>
  typeof name === "string" && [".nii", ".nii.gz"].includes(extensionOf(name));

/** Whether the settings ask for nothing that needs the image as a mesh. */
export function isPlainImage(settings: MeshSettings): boolean {
  const { file, unit: _, fibres, sheets, ...rest } = settings;
  return isNifti(file) && [fibres, sheets].every((source) => !source || isNifti(source)) &&
    Object.values(rest).every((value) => value === undefined);
}

/** Gives a component of the voxel that holds a point, and 0 outside the image. */
function samplerOf({ sizes, voxels, read }: Image, toBody: Affine) {
  const back = inverse(toBody), runs = new Map<number, Float64Array>(), at: Vector = [0, 0, 0];
  return (point: Vector, component = 0): number => {
    for (let axis = 0; axis < 3; axis++) at[axis] = point[axis];
    transform(back, at);
    let voxel = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const index = Math.round(at[axis]);
      if (index < 0 || index >= sizes[axis]) return 0;
      voxel = voxel * sizes[axis] + index;
    }
    const within = voxel % RUN, first = component * voxels + voxel - within;
    let run = runs.get(first);
    if (!run) {
      if (runs.size === RUNS_KEPT) runs.clear();
      runs.set(first, run = read(first, Math.min(RUN, voxels - voxel + within)));
    }
    return run[within] || 0;
  };
}

function latticeOf(toBody: Affine, corner: number[]): Paint["lattice"] {
  const sides = [0, 1, 2].map((axis) => Math.hypot(...toBody.map((row) => row[axis])));
  return { side: Number(Math.min(...sides).toPrecision(7)), corner };
}

/** Undefined for an image of vectors. With a `tag`, all labels are that one. Collective. */
export function imagePaint(
  settings: MeshSettings,
  placement: Affine,
  tag: number | undefined,
  { comm, path }: Context,
): [Paint, MeshSettings] | undefined {
  return comm.agree(() => {
    const file = path(settings.file!), image = readImage(file), { unit = image.unit } = settings;
    if (image.width > 1) return undefined;
    if (!unit) {
      const problem = "is missing, and the file has none. It may be um, mm or cm.";
      throw new InputError(problem, { key: ["mesh", "unit"] });
    }
    const inBody = ({ affine }: Image): Affine =>
      compose(placement, affine.map((row) => row.map((entry) => entry * millimetresIn(unit)!)));
    const resolved = { ...settings, file, unit }, toBody = inBody(image), indices = new TagBounds();
    const directions = (["fibres", "sheets"] as const).flatMap((role) => {
      const source = settings[role];
      if (!isNifti(source)) return [];
      const vectors = readImage(resolved[role] = path(source));
      if (vectors.width === 3) return [{ role, sample: samplerOf(vectors, inBody(vectors)) }];
      throw new InputError(`needs vectors, but ${source} has labels.`, { key: ["mesh", role] });
    });
    image.forEachLabel((label, i, j, k) => indices.include(tag ?? label, i, j, k));
    if (indices.size === 0) throw new InputError("holds no voxel of tissue.", { file });
    const bounds = new Map([...indices].map(([label, { min, max }]) => [
      label,
      mappedBounds(toBody, { min: min.map((i) => i - 0.5), max: max.map((i) => i + 0.5) }),
    ]));
    const all = around(bounds.values()), labelAt = samplerOf(image, toBody);
    const apply: Paint["apply"] = (canvas) => {
      const point: Vector = [0, 0, 0], [u, v, w] = NUDGE.map((nudge) => 0.5 + nudge);
      canvas.forEach((voxel, i, j, k) => {
        const label = labelAt(canvas.place(i + u, j + v, k + w, point));
        if (label === 0) return;
        canvas.cover(voxel, tag ?? label);
        for (const { role, sample } of directions) {
          const own = canvas.directions(role);
          for (let axis = 0; axis < 3; axis++) own[3 * voxel + axis] = sample(point, axis);
          transform(placement, own, 3 * voxel, 0);
        }
      }, all);
    };
    return [{ bounds, lattice: latticeOf(toBody, all.min), apply }, resolved];
  });
}
