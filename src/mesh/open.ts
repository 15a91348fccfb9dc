/** The `mesh` key of a scenario. */
import * as z from "zod";
import { brief, InputError } from "../input/error.ts";
import { machineMemoryMb } from "../native/memory.ts";
import type { Context } from "../scenario/context.ts";
import { lengthUnit, sizes } from "../scenario/quantities.ts";
import { formatBounds, insideOf, shapeKeys } from "../scenario/shapes.ts";
import { exactlyOne } from "../scenario/validate.ts";
import { boxMesh, boxSize } from "./box.ts";
import { distribute } from "./distribute.ts";
import { extentOf, globalBounds, type Mesh } from "./mesh.ts";
import { readSlice } from "./read.ts";

const region = z.strictObject({ tag: z.int32(), ...shapeKeys })
  .superRefine(exactlyOne("box", "sphere"));

export const meshSchema = z.strictObject({
  box: sizes.optional(),
  spacing: sizes.optional(),
  file: z.string().min(1).optional(),
  unit: lengthUnit.optional(),
  regions: z.array(region).optional(),
  partition: z.enum(["curve", "ptscotch"]).optional(),
}).superRefine(exactlyOne("box", "file"));

export type MeshSettings = z.output<typeof meshSchema>;

/** In mm. A human torso fits the larger, and a single myocyte is the smaller. */
const WIDEST = 3000, NARROWEST = 0.1;
/** Less than any method needs, so that only what cannot fit is refused. */
const LEAST_BYTES_PER_NODE = [0, 150, 200, 400];

/** A mesh that is sound, but that these ranks cannot hold. */
export class MeshTooLarge extends InputError {
  constructor(readonly dimension: number, readonly total: Mesh["total"]) {
    super(
      `gives ${brief(total.nodes, 10)} nodes, which is more than this machine's memory holds.`,
      { key: ["mesh", "spacing"] },
    );
  }
}

const fault = (key: string, problem: string): InputError =>
  new InputError(problem, { key: ["mesh", key] });

function refuseWidth(width: number, key: string, advice: string): void {
  if (width <= WIDEST) return;
  throw fault(key, `makes the mesh ${brief(width / 1000)} m wide, which no body is. ${advice}`);
}

function openBox({ box, spacing, unit }: MeshSettings, { comm, warn }: Context): Mesh {
  const lengths = box!;
  if (unit) throw fault("unit", "is for a file; a box has its unit in its lengths.");
  if (!spacing) throw fault("spacing", 'is missing. It should be a length, such as "0.2 mm".');
  if (spacing.length !== 1 && spacing.length !== lengths.length) {
    throw fault("spacing", `should be one length, or ${lengths.length} as the box has.`);
  }
  refuseWidth(Math.max(...lengths), "box", "Is its unit right?");
  const wanted = lengths.map((length, axis) => length / (spacing[axis] ?? spacing[0]));
  const cells = wanted.map((count) => Math.max(1, Math.ceil(count - 1e-6))), total = boxSize(cells);
  if (total.elements >= 2 ** 31) {
    throw fault("spacing", `gives ${brief(total.elements)} elements; the most is 2³¹.`);
  }
  const megabytes = total.nodes / comm.size * LEAST_BYTES_PER_NODE[lengths.length] / 2 ** 20;
  if (megabytes > comm.min(machineMemoryMb())) throw new MeshTooLarge(lengths.length, total);
  if (cells.some((count, axis) => Math.abs(count - wanted[axis]) > 1e-6)) {
    const actual = lengths.map((length, axis) => brief(length / cells[axis])).join(" ");
    warn(`mesh.spacing does not divide the box, so the spacing is ${actual} mm.`);
  }
  return boxMesh(comm, lengths, cells);
}

function openFile(settings: MeshSettings, { comm, path, warn }: Context): [Mesh, MeshSettings] {
  if (settings.spacing) throw fault("spacing", "is for a box, not for a file.");
  const file = path(settings.file!), { partition = "curve" } = settings;
  const { slice, resolved: { unit } } = readSlice(settings, { comm, path, warn, threads: 1 });
  const mesh = distribute(comm, slice, partition), bounds = globalBounds(comm, mesh.points);
  refuseWidth(extentOf(bounds), "unit", `Is the file really in ${unit}?`);
  if (extentOf(bounds) < NARROWEST) {
    warn(`The mesh spans only ${formatBounds(bounds)}. Is it really in ${unit}? Set mesh.unit.`);
  }
  const unused = mesh.total.nodes - comm.sum(mesh.owned);
  if (unused) warn(`${unused} nodes are in no element. They have no values in the results.`);
  return [mesh, { ...settings, file, unit, partition }];
}

/** Gives each region's tag to the elements whose centres lie in its shape. */
function tagRegions(mesh: Mesh, regions: MeshSettings["regions"] = []): void {
  const { comm, corners, points, tags } = mesh, width = mesh.dimension + 1;
  const centre = (element: number, axis: number): number => {
    let sum = 0;
    for (let k = 0; k < width; k++) sum += points[3 * corners[element * width + k] + axis];
    return sum / width;
  };
  regions.forEach((region, index) => {
    const inside = insideOf(region);
    let found = 0;
    for (let e = 0; e < tags.length; e++) {
      if (inside(centre(e, 0), centre(e, 1), centre(e, 2))) [tags[e], found] = [region.tag, 1];
    }
    if (comm.sum(found) > 0) return;
    const problem = `holds no element; the mesh spans ${formatBounds(globalBounds(comm, points))}.`;
    throw new InputError(problem, { key: ["mesh", "regions", index] });
  });
}

/** The mesh, and its settings with nothing left to choose. Collective. */
export function openMesh(settings: MeshSettings, context: Context): [Mesh, MeshSettings] {
  if (settings.box && settings.partition) throw fault("partition", "is for a file, not for a box.");
  const opened: [Mesh, MeshSettings] = settings.box
    ? [openBox(settings, context), settings]
    : openFile(settings, context);
  tagRegions(opened[0], settings.regions);
  return opened;
}
