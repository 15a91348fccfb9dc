/** The `mesh` key of a scenario, as patches. */
import { brief, InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatBounds, formatPoint, insideOf } from "../../scenario/shapes.ts";
import { type Angles, fibreRuleSchema } from "../fibres/settings.ts";
import { evenSpacing } from "../generators/body.ts";
import { ventricles } from "../generators/ventricles.ts";
import { globalBounds } from "../mesh.ts";
import { type MeshSettings, openMesh } from "../open.ts";
import { fault, refuseSize, refuseWidth } from "../size.ts";
import { forEachIndex, pointAt, tangentsAt, WIDTH } from "./cube.ts";
import { type Cubes, cubesOf } from "./elements.ts";
import { gridCubes } from "./grid.ts";
import type { Cube } from "./tessellation.ts";
import { ventricleCounts, ventricleCubes } from "./ventricle.ts";

export interface Patches extends Cubes {
  /** If fibres turn through a wall, which the patches' last axes cross. */
  rule?: Angles & { upward: Vector };
}

/** Elements along the side of a patch, at the first level and at the last. */
export interface Resolution {
  coarsest: number;
  finest: number;
}

const MOST_PATCHES = 2 ** 23;
/** The keys that boxes and ventricles with patches of their own have. */
const OWN_KEYS = ["box", "ventricle", "spacing", "layers", "regions", "fibreRule"];

/** Collective. */
function refuseCount(
  count: number,
  dimension: number,
  { coarsest }: Resolution,
  { comm }: Context,
  key: string,
) {
  if (count > MOST_PATCHES) throw fault(key, `gives ${brief(count)} patches; the most is 2²³.`);
  const nodes = count * coarsest ** dimension;
  refuseSize(comm, dimension, { nodes, elements: nodes }, key);
}

function boxPatches(settings: MeshSettings, resolution: Resolution, context: Context): Patches {
  const lengths = settings.box!, spacing = settings.spacing!, { finest } = resolution;
  const dimension = lengths.length, { fibreRule } = settings;
  if (spacing.length !== 1 && spacing.length !== dimension) {
    throw fault("spacing", `should be one length, or ${dimension} as the box has.`);
  }
  if (fibreRule && dimension < 3) throw fault("fibreRule", "needs a box with three sides.");
  refuseWidth(Math.max(...lengths), "box", "Is its unit right?");
  const wanted = lengths.map((length, axis) => length / (spacing[axis] ?? spacing[0]) / finest);
  const counts = wanted.map((count) => Math.max(1, Math.ceil(count - 1e-6)));
  refuseCount(counts.reduce((a, b) => a * b), dimension, resolution, context, "spacing");
  if (counts.some((count, axis) => Math.abs(count - wanted[axis]) > 1e-6)) {
    const actual = lengths.map((length, axis) => brief(length / counts[axis] / finest)).join(" ");
    context.warn(
      `Patches of ${finest} times mesh.spacing do not divide the box, so the finest spacing is ${actual} mm.`,
    );
  }
  const cubes = gridCubes(context.comm, lengths, counts);
  return { dimension, cubes, rule: fibreRule && { ...fibreRule, upward: [0, 1, 0] } };
}

function ventriclePatches(
  given: MeshSettings,
  resolution: Resolution,
  context: Context,
): [Patches, MeshSettings] {
  const [, ventricle] = ventricles("ventricle", given.ventricle!),
    sizes = ventricle as Required<typeof ventricle>;
  const { layers = [1 / 3, 2 / 3], fibreRule = fibreRuleSchema.parse({}) } = given;
  const size = resolution.finest * evenSpacing({ spacing: given.spacing!, refine: 0 });
  refuseWidth(sizes.length, "ventricle", "Is its unit right?");
  if (size > sizes.radius) {
    const most = brief(sizes.radius / resolution.finest);
    throw fault(
      "spacing",
      `should be at most ${most} mm, or the patches could not follow the wall.`,
    );
  }
  refuseCount(ventricleCounts(sizes, size).count, 3, resolution, context, "spacing");
  const cubes = ventricleCubes(context.comm, sizes, size);
  return [{ dimension: 3, cubes, rule: { ...fibreRule, upward: [0, 0, 1] } }, {
    ...given,
    ventricle,
    layers,
    fibreRule,
  }];
}

/** A shape is meshed with simplices, whose cubes have edges of up to half their own. */
function otherPatches(
  settings: MeshSettings,
  resolution: Resolution,
  context: Context,
): [Patches, MeshSettings] {
  const { spacing } = settings, times = 2 * resolution.finest;
  try {
    const [mesh, resolved] = openMesh(
      { ...settings, spacing: spacing?.map((h) => times * h) },
      context,
    );
    const { dimension, total, blocks } = mesh;
    const count = total.elements * (blocks ? 1 / [1, 1, 2, 6][dimension] : dimension + 1);
    refuseCount(count, dimension, resolution, context, settings.file ? "file" : "spacing");
    return [cubesOf(mesh), { ...resolved, spacing }];
  } catch (error) {
    if (!(error instanceof InputError && error.problem.includes("thinnest part"))) throw error;
    throw fault("spacing", `times ${times} is that of the patches, and ${error.problem}`);
  }
}

function centreOf({ points }: Cube): Vector {
  return pointAt(points, [0.5, 0.5, 0.5]).slice(0, 3) as Vector;
}

/** Gives patches their layers' and regions' tags, by their centres. Collective. */
function tag({ cubes }: Cubes, { layers, regions = [] }: MeshSettings, { comm }: Context): void {
  for (const cube of layers ? cubes : []) {
    const depth = (cube.depths![0] + cube.depths![1]) / 2;
    cube.tag = depth < layers![0] ? 1 : depth < layers![1] ? 2 : 3;
  }
  regions.forEach((region, index) => {
    const inside = insideOf(region), found = cubes.filter((cube) => inside(...centreOf(cube)));
    for (const cube of found) cube.tag = region.tag;
    if (comm.sum(found.length) > 0) return;
    const problem = `holds the centre of no patch; the mesh spans ${
      formatBounds(boundsOf(cubes, comm))
    }.`;
    throw fault(["regions", index], problem);
  });
}

function boundsOf(cubes: Cube[], comm: Context["comm"]) {
  const points = cubes.flatMap(({ points }) => [...points.filter((_, k) => k % WIDTH < 3)]);
  return globalBounds(comm, Float64Array.from(points));
}

/** The signed volume, the normal or the direction that some edges span. */
function span([a, b, c]: number[][]): number[] {
  if (!b) return a;
  const normal = [0, 1, 2].map((k) =>
    a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]
  );
  return c ? [normal.reduce((sum, x, k) => sum + x * c[k], 0)] : normal;
}

/** A patch must face the same way at each corner as at its centre. Collective. */
function refuseFolds({ cubes, dimension }: Cubes, { comm }: Context, file?: string): void {
  const folded = cubes.find(({ points }) => {
    const middle = span(tangentsAt(points, new Array(dimension).fill(0.5)));
    const along = (other: number[]): number => other.reduce((sum, x, k) => sum + x * middle[k], 0);
    let least = Infinity;
    forEachIndex(
      dimension,
      2,
      (at) => least = Math.min(least, along(span(tangentsAt(points, at)))),
    );
    return !(least > 1e-9 * along(middle));
  });
  const which = folded && `${folded.element}, at ${formatPoint(centreOf(folded))}`;
  const first = comm.best(folded?.element ?? Infinity, which);
  if (!first) return;
  const problem =
    `has an element that is flat or folded at a corner, and cannot be a patch: ${first}.`;
  throw file ? new InputError(problem, { file }) : fault([], problem);
}

function patchesOf(
  settings: MeshSettings,
  resolution: Resolution,
  context: Context,
): [Patches, MeshSettings] {
  const given = Object.entries(settings).flatMap(([key, value]) =>
    value === undefined ? [] : [key]
  );
  if (settings.box || settings.ventricle) {
    const other = given.find((key) => !OWN_KEYS.includes(key));
    if (other) throw fault(other, "is not for an adaptive box or ventricle.");
    if (!settings.spacing) {
      throw fault("spacing", 'is missing. It should be the finest, such as "0.2 mm".');
    }
    const [patches, resolved] = settings.box
      ? [boxPatches(settings, resolution, context), settings]
      : ventriclePatches(settings, resolution, context);
    tag(patches, resolved, context);
    return [patches, resolved];
  }
  return otherPatches(settings, resolution, context);
}

/**
 * The patches, and the settings with nothing left to choose. A box's or a shape's spacing is that
 * of the finest level, and a file's elements are the patches. Collective.
 */
export function openPatches(
  settings: MeshSettings,
  resolution: Resolution,
  context: Context,
): [Patches, MeshSettings] {
  const [patches, resolved] = patchesOf(settings, resolution, context);
  if (!settings.box) refuseFolds(patches, context, resolved.file);
  return [patches, resolved];
}
