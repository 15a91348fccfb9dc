/** The `mesh` key of a scenario. */
import * as z from "zod";
import type { Context } from "../scenario/context.ts";
import { sizes, type Vector } from "../scenario/quantities.ts";
import { formatBounds, insideOf, shapeKeys } from "../scenario/shapes.ts";
import { exactlyOne } from "../scenario/validate.ts";
import { refineInterfaces } from "./bisect.ts";
import { fileBlocks } from "./blocks/read.ts";
import { distribute } from "./distribute.ts";
import { applyRule } from "./fibres/anatomy.ts";
import { anatomyKeys, fibreRuleSchema } from "./fibres/settings.ts";
import { atria, atriaSchema } from "./generators/atria.ts";
import { type Body, layerAt, tagLayers } from "./generators/body.ts";
import { ellipsoid, ellipsoidSchema } from "./generators/ellipsoid.ts";
import { inclusionsSchema } from "./generators/inclusions.ts";
import { slab } from "./generators/slab.ts";
import { sphere, sphereSchema } from "./generators/sphere.ts";
import { biventricleSchema, ventricles, ventricleSchema } from "./generators/ventricles.ts";
import { centreOf, extentOf, globalBounds, type Mesh } from "./mesh.ts";
import { fileKeys, readSlice } from "./read.ts";
import { refine } from "./refine.ts";
import { fault, refuseWidth } from "./size.ts";

export { MeshTooLarge } from "./size.ts";
export { nodeValues } from "./values.ts";

const region = z.strictObject({ tag: z.int32(), ...shapeKeys })
  .superRefine(exactlyOne("box", "sphere"));

const layers = z.array(z.number().min(0).max(1)).min(2).max(2)
  .refine(([inner, outer]) => !(inner > outer), "should be two depths, the lesser first.");

export const meshSchema = z.strictObject({
  box: sizes.optional(),
  sphere: sphereSchema.optional(),
  ventricle: ventricleSchema.optional(),
  biventricle: biventricleSchema.optional(),
  ellipsoid: ellipsoidSchema.optional(),
  atria: atriaSchema.optional(),
  spacing: sizes.optional(),
  ...fileKeys,
  refine: z.int().nonnegative().max(30).optional(),
  refineInterfaces: z.int().nonnegative().max(30).optional(),
  inclusions: inclusionsSchema.optional(),
  layers: layers.optional(),
  regions: z.array(region).optional(),
  fibreRule: fibreRuleSchema.optional(),
  partition: z.enum(["curve", "ptscotch"]).optional(),
}).superRefine(
  exactlyOne("box", "file", "sphere", "ventricle", "biventricle", "ellipsoid", "atria"),
);

export type MeshSettings = z.output<typeof meshSchema>;

/** In mm: no tissue is narrower than a single myocyte. */
const NARROWEST = 0.1;

/** Gives each region's tag to the elements whose centres lie in its shape. */
function tagRegions(mesh: Mesh, regions: MeshSettings["regions"] = []): void {
  const { comm, points, tags } = mesh, centre: Vector = [0, 0, 0];
  regions.forEach((region, index) => {
    const inside = insideOf(region);
    let found = 0;
    for (let e = 0; e < tags.length; e++) {
      if (inside(...centreOf(mesh, e, centre))) [tags[e], found] = [region.tag, 1];
    }
    if (comm.sum(found) > 0) return;
    const problem = `holds no element; the mesh spans ${formatBounds(globalBounds(comm, points))}.`;
    throw fault(["regions", index], problem);
  });
}

/** Lets the blocks that the mesh was cut from be tagged as its simplices were. */
function tagBlocks({ blocks }: Mesh, { layers, regions = [] }: MeshSettings, body?: Body): void {
  if (!blocks || (!layers && regions.length === 0)) return;
  const shapes = regions.map(insideOf);
  blocks.tagAt = (centre, tag) =>
    regions.findLast((_, k) => shapes[k](...centre))?.tag ??
      (layers ? layerAt(centre, body!, layers) : tag);
}

function refuseKeys(settings: object, names: string[], within: string[], problem: string): void {
  const given = Object.entries(settings).find(([name, value]) =>
    names.includes(name) && value !== undefined
  );
  if (given) throw fault([...within, given[0]], problem);
}

/** Refuses a file that is too wide for its unit to be right, and warns of a narrow one. Collective. */
export function checkUnit(
  { comm, points }: Mesh,
  unit: string,
  warn: Context["warn"],
  narrowest = NARROWEST,
): void {
  const bounds = globalBounds(comm, points);
  refuseWidth(extentOf(bounds), "unit", `Is the file really in ${unit}?`);
  if (extentOf(bounds) < narrowest) {
    warn(`The mesh spans only ${formatBounds(bounds)}. Is it really in ${unit}? Set mesh.unit.`);
  }
}

function openFile(
  settings: MeshSettings,
  context: Context,
  narrowest: number,
): [Mesh, MeshSettings] {
  refuseKeys(settings, ["spacing", "layers"], [], "is for a box or a shape, not for a file.");
  const { comm, warn } = context, { partition = "curve", fibreRule } = settings;
  const { slice, resolved, allBlocks } = readSlice(settings, context), { unit } = resolved;
  const coarse = distribute(comm, slice, partition);
  checkUnit(coarse, unit, warn, narrowest);
  const unused = coarse.total.nodes - comm.sum(coarse.owned);
  if (unused) warn(`${unused} nodes are in no element. They have no values in the results.`);
  const even = refine(coarse, settings.refine ?? 0, partition);
  tagRegions(even, settings.regions);
  const mesh = refineInterfaces(even, settings.refineInterfaces ?? 0, partition);
  const rule = fibreRule && { fibreRule: applyRule(mesh, fibreRule, resolved, context) };
  if (allBlocks && !settings.refineInterfaces) {
    mesh.blocks = fileBlocks(mesh, resolved, !!rule, context);
  }
  tagBlocks(mesh, settings);
  return [mesh, { ...resolved, partition, ...rule }];
}

/** The shape that the settings name, and the settings with its defaults. */
function bodyOf(settings: MeshSettings): [Body, MeshSettings] {
  if (settings.box) return [slab(settings.box, settings.inclusions), settings];
  if (settings.atria) return [atria(settings.atria), settings];
  const key = (["sphere", "ellipsoid", "ventricle", "biventricle"] as const).find((k) =>
    settings[k]
  )!;
  const [body, sizes] = key === "sphere"
    ? sphere(settings[key]!)
    : key === "ellipsoid"
    ? ellipsoid(settings[key]!)
    : ventricles(key, settings[key]!);
  const { layers = [1 / 3, 2 / 3], fibreRule = fibreRuleSchema.parse({}) } = settings;
  return [body, { ...settings, [key]: sizes, ...body.depth && { layers, fibreRule } }];
}

function generate(given: MeshSettings, context: Context): [Mesh, MeshSettings] {
  const forFiles = "is for a file, not for a box or a shape.";
  refuseKeys(given, Object.keys(fileKeys), [], forFiles);
  refuseKeys(given.fibreRule ?? {}, Object.keys(anatomyKeys), ["fibreRule"], forFiles);
  const [body, settings] = bodyOf(given), { spacing, refine: times = 0, partition } = settings;
  if (!spacing) throw fault("spacing", 'is missing. It should be a length, such as "0.2 mm".');
  if (!body.depth) {
    refuseKeys(settings, ["layers", "fibreRule"], [], "needs a wall. Of spheres, a shell has one.");
  }
  const even = refine(body.mesh({ spacing, refine: times, partition }, context), times, partition);
  if (settings.layers) tagLayers(even, body, settings.layers);
  tagRegions(even, settings.regions);
  const mesh = refineInterfaces(even, settings.refineInterfaces ?? 0, partition);
  body.orient(mesh, settings.fibreRule, context);
  tagBlocks(mesh, settings, body);
  return [mesh, settings];
}

/**
 * The mesh, and its settings with nothing left to choose. A file that spans less than `narrowest`
 * is suspected of a wrong unit. Collective.
 */
export function openMesh(
  settings: MeshSettings,
  context: Context,
  narrowest = NARROWEST,
): [Mesh, MeshSettings] {
  if (!settings.box || settings.layers) {
    refuseKeys(settings, ["inclusions"], [], "is for a box without layers.");
  }
  return settings.file ? openFile(settings, context, narrowest) : generate(settings, context);
}
