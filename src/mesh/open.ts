/** The `mesh` key of a scenario. */
import * as z from "zod";
import { brief } from "../input/error.ts";
import type { Context } from "../scenario/context.ts";
import { sizes, type Vector } from "../scenario/quantities.ts";
import { formatBounds, insideOf, shapeKeys } from "../scenario/shapes.ts";
import { exactlyOne } from "../scenario/validate.ts";
import { boxMesh, boxSize } from "./box.ts";
import { distribute } from "./distribute.ts";
import { centreOf, extentOf, globalBounds, type Mesh } from "./mesh.ts";
import { fileKeys, readSlice } from "./read.ts";
import { refine } from "./refine.ts";
import { fault, refuseSize, refuseWidth } from "./size.ts";

export { MeshTooLarge } from "./size.ts";
export { nodeValues } from "./values.ts";

const region = z.strictObject({ tag: z.int32(), ...shapeKeys })
  .superRefine(exactlyOne("box", "sphere"));

export const meshSchema = z.strictObject({
  box: sizes.optional(),
  spacing: sizes.optional(),
  ...fileKeys,
  refine: z.int().nonnegative().max(30).optional(),
  regions: z.array(region).optional(),
  partition: z.enum(["curve", "ptscotch"]).optional(),
}).superRefine(exactlyOne("box", "file"));

export type MeshSettings = z.output<typeof meshSchema>;

/** In mm: a single myocyte. */
const NARROWEST = 0.1;

function openBox(settings: MeshSettings, { comm, warn }: Context): Mesh {
  const { spacing, refine = 0 } = settings, lengths = settings.box!;
  for (const key of [...Object.keys(fileKeys), "partition"] as (keyof MeshSettings)[]) {
    if (settings[key] !== undefined) throw fault(key, "is for a file, not for a box.");
  }
  if (!spacing) throw fault("spacing", 'is missing. It should be a length, such as "0.2 mm".');
  if (spacing.length !== 1 && spacing.length !== lengths.length) {
    throw fault("spacing", `should be one length, or ${lengths.length} as the box has.`);
  }
  refuseWidth(Math.max(...lengths), "box", "Is its unit right?");
  const wanted = lengths.map((length, axis) => length / (spacing[axis] ?? spacing[0]));
  const cells = wanted.map((count) => Math.max(1, Math.ceil(count - 1e-6)));
  const total = boxSize(cells.map((count) => count * 2 ** refine));
  refuseSize(comm, lengths.length, total, refine ? "refine" : "spacing");
  if (cells.some((count, axis) => Math.abs(count - wanted[axis]) > 1e-6)) {
    const actual = lengths.map((length, axis) => brief(length / cells[axis])).join(" ");
    warn(`mesh.spacing does not divide the box, so the spacing is ${actual} mm.`);
  }
  return boxMesh(comm, lengths, cells);
}

function openFile(settings: MeshSettings, context: Context): [Mesh, MeshSettings] {
  if (settings.spacing) throw fault("spacing", "is for a box, not for a file.");
  const { comm, warn } = context, { partition = "curve" } = settings;
  const { slice, resolved } = readSlice(settings, context), { unit } = resolved;
  const mesh = distribute(comm, slice, partition), bounds = globalBounds(comm, mesh.points);
  refuseWidth(extentOf(bounds), "unit", `Is the file really in ${unit}?`);
  if (extentOf(bounds) < NARROWEST) {
    warn(`The mesh spans only ${formatBounds(bounds)}. Is it really in ${unit}? Set mesh.unit.`);
  }
  const unused = mesh.total.nodes - comm.sum(mesh.owned);
  if (unused) warn(`${unused} nodes are in no element. They have no values in the results.`);
  return [mesh, { ...resolved, partition }];
}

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

/** The mesh, and its settings with nothing left to choose. Collective. */
export function openMesh(settings: MeshSettings, context: Context): [Mesh, MeshSettings] {
  const [coarse, resolved] = settings.box
    ? [openBox(settings, context), settings]
    : openFile(settings, context);
  const mesh = refine(coarse, settings.refine ?? 0, resolved.partition);
  tagRegions(mesh, settings.regions);
  return [mesh, resolved];
}
