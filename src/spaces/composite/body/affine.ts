/** Maps between the body's coordinates and those of a part or an image. */
import { InputError } from "../../../input/error.ts";
import type { Affine } from "../../../mesh/formats/voxels/lattice.ts";
import { across, inner, unit } from "../../../mesh/vectors.ts";
import { padded, type Vector } from "../../../scenario/quantities.ts";
import type { Bounds } from "../../../scenario/shapes.ts";
import type { PartSettings } from "./settings.ts";

const AXES = [0, 1, 2];

/** From a part's own coordinates to the body's. Its x axis gives way to its z axis. */
export function placementOf({ origin = [], axes }: PartSettings, key: PropertyKey[]): Affine {
  const z = unit(padded(axes?.z ?? [0, 0, 1])), side = across(z, unit(padded(axes?.x ?? [1])));
  if (Math.hypot(...side) < 1e-3) {
    throw new InputError("should not be parallel.", { key: [...key, "axes"] });
  }
  const y = unit(side), x = across(y, z);
  return AXES.map((row) => [x[row], y[row], z[row], padded(origin)[row]]);
}

export function inverse(affine: Affine): Affine {
  const columns = AXES.map((column) => affine.map((row) => row[column]) as Vector);
  const rows = AXES.map((k) => across(columns[(k + 1) % 3], columns[(k + 2) % 3]));
  const volume = inner(rows[0], columns[0]);
  return rows.map((row) =>
    [...row, -row.reduce((sum, x, k) => sum + x * affine[k][3], 0)].map((x) => x / volume)
  );
}

/** `first` and then `second`. */
export function compose(second: Affine, first: Affine): Affine {
  return second.map((row) =>
    row.map((own, column) =>
      AXES.reduce((sum, k) => sum + row[k] * first[k][column], column === 3 ? own : 0)
    )
  );
}

/** Maps the three values at `at` in place: a point, or with a `shift` of 0 a direction. */
export function transform(
  affine: Affine,
  values: Vector | Float32Array | Float64Array,
  at = 0,
  shift = 1,
): void {
  const x = values[at], y = values[at + 1], z = values[at + 2];
  for (let axis = 0; axis < 3; axis++) {
    const row = affine[axis];
    values[at + axis] = row[0] * x + row[1] * y + row[2] * z + shift * row[3];
  }
}

export function mappedBounds(affine: Affine, { min, max }: Bounds): Bounds {
  const end = (pick: typeof Math.min): number[] =>
    affine.map((row) =>
      AXES.reduce((sum, k) => sum + pick(row[k] * min[k], row[k] * max[k]), row[3])
    );
  return { min: end(Math.min), max: end(Math.max) };
}

/** The box around several. That around none is inside out. */
export function around(all: Iterable<Bounds>): Bounds {
  const listed = [...all];
  return {
    min: AXES.map((axis) => Math.min(...listed.map(({ min }) => min[axis]))),
    max: AXES.map((axis) => Math.max(...listed.map(({ max }) => max[axis]))),
  };
}

/** Grows a box around each tag, one point at a time. */
export class TagBounds extends Map<number, Bounds> {
  include(tag: number, x: number, y: number, z: number): void {
    let bounds = this.get(tag);
    if (!bounds) this.set(tag, bounds = { min: [x, y, z], max: [x, y, z] });
    const { min, max } = bounds;
    if (x < min[0]) min[0] = x;
    if (y < min[1]) min[1] = y;
    if (z < min[2]) min[2] = z;
    if (x > max[0]) max[0] = x;
    if (y > max[1]) max[1] = y;
    if (z > max[2]) max[2] = z;
  }
}
