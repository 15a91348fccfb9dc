/** From a mesh file to slices of simplices in mm. */
import { resolve } from "node:path";
import { InputError } from "../input/error.ts";
import { extensionOf } from "../input/files.ts";
import { Comm } from "../native/comm.ts";
import { pickRows } from "../native/route.ts";
import type { Context } from "../scenario/context.ts";
import { type LengthUnit, millimetresIn } from "../scenario/quantities.ts";
import { KINDS, type MeshFile } from "./file.ts";
import { MESH_EXTENSIONS } from "./formats/list.ts";
import { TABLE_EXTENSIONS } from "./formats/tables.ts";
import type { Elements, MeshSlice } from "./mesh.ts";
import {
  attach,
  type AttachedMesh,
  type Choices,
  type Settled,
  spelledOut,
} from "./reading/attach.ts";
import { chosenFor } from "./reading/choose.ts";
import { offersOf, tableOffers } from "./reading/offers.ts";
import { Part } from "./reading/part.ts";
import { splitIntoSimplices } from "./reading/split.ts";
import { mapElements } from "./slices.ts";
import type { FileSettings, Source } from "./source.ts";

export { fileKeys, type FileSettings, sourceSchema as nodeValuesSchema } from "./source.ts";

/**
 * The whole mesh in a file, in the file's own unit, for this rank alone. `chosen` says which arrays
 * became its tags, fibres and sheets, and `notes` has the warnings.
 */
export function readMeshFile(file: string, choices: Choices = {}): AttachedMesh {
  const part = Part.open(Comm.self(), file), notes = [...part.contents.notes ?? []];
  return { ...attach(part, choices, { path: resolve, warn: (note) => notes.push(note) }), notes };
}

/** Whether no two elements share a node, as when a discontinuous field was saved. Collective. */
function isLoose({ comm, near, nodeOffsets, contents: { kinds } }: Part): boolean {
  if (comm.sum(near.corners.length) > nodeOffsets[comm.size]) return false;
  const seen = new Uint8Array(near.points.length / 3);
  const shares = near.corners.some((node) => seen[node]++ > 0);
  return comm.sum(Number(shares)) === 0 && comm.sum(kinds.length) > 1;
}

/** The elements of the highest dimension, as simplices. Collective. */
function simplicesOf(part: Part, mesh: MeshFile, warn: Context["warn"]): Elements {
  const { comm, file, dimension, near } = part, { ids } = near;
  const split = splitIntoSimplices(mesh.kinds, near, dimension), { parents } = split;
  const [leftOut, cut, inverted, tangled] = comm.reduce(
    "sum",
    Float64Array.of(split.leftOut, split.cut, split.inverted, split.tangled),
  );
  if (tangled > cut / 2) {
    const problem =
      `${tangled} elements fold over themselves. Are their corners in the usual order?`;
    throw new InputError(problem, { file });
  }
  if (leftOut) warn(`${leftOut} elements of lower dimension in ${file} are left out.`);
  if (inverted) {
    warn(`${inverted} elements in ${file} are inverted. Their volumes count as positive.`);
  }
  if (tangled) warn(`${tangled} elements in ${file} are so distorted that their pieces overlap.`);
  if (isLoose(part)) {
    warn(`The elements in ${file} share no nodes, so no wave can pass between them.`);
  }
  const corners = ids ? pickRows(ids, split.corners) : split.corners;
  const elements = {
    dimension,
    corners,
    tags: mesh.tags,
    fibres: mesh.fibres,
    sheets: mesh.sheets,
  };
  if (!parents) return elements;
  return mapElements(elements, (table, width) => {
    return table === corners ? table : pickRows(table, parents, width);
  });
}

/** The file's unit, and the millimetres that 1 is in its coordinates. */
export function scaleOf(
  { file, contents }: Part,
  { unit = contents.unit, voxel }: FileSettings,
  warn: Context["warn"],
): [LengthUnit, number] {
  const fault = (key: string, problem: string) => new InputError(problem, { key: ["mesh", key] });
  const countsVoxels = extensionOf(file) === ".bbg", example = 'such as "0.25 mm"';
  if (voxel && !countsVoxels) throw fault("voxel", "is for a .bbg file, which has no spacing.");
  if (voxel) return [unit ?? "mm", voxel];
  if (!unit && countsVoxels) {
    throw fault("voxel", `is missing, and ${file} has no unit. It should be a length, ${example}.`);
  }
  if (!unit) throw fault("unit", "is missing, and the file has none. It may be um, mm or cm.");
  if (countsVoxels) warn(`The voxels of ${file} are 1 ${unit} wide. Set mesh.voxel, ${example}.`);
  return [unit, millimetresIn(unit)!];
}

/** This rank's slice of a mesh file, and the settings with nothing left to choose. Collective. */
export function readSlice<Settings extends FileSettings>(
  settings: Settings,
  context: Context,
): {
  slice: MeshSlice;
  resolved: Settings & { file: string; unit: LengthUnit };
  /** Whether the simplices all come from whole quadrilaterals or hexahedra. */
  allBlocks: boolean;
} {
  const part = Part.open(context.comm, context.path(settings.file!)), { file, contents } = part;
  if (part.dimension === 0) throw new InputError("holds no elements.", { file });
  const [unit, scale] = scaleOf(part, settings, context.warn);
  for (const note of contents.notes ?? []) context.warn(note);
  const mesh = attach(part, settings, context), elements = simplicesOf(part, mesh, context.warn);
  const { points } = mesh;
  for (let k = 0; k < points.length; k++) points[k] *= scale;
  const bulk = mesh.kinds.reduce((n, kind) => n + +(KINDS[kind].dimension === part.dimension), 0);
  const pieces = [NaN, NaN, 2, 6][part.dimension] * bulk;
  return {
    slice: { ...elements, points },
    resolved: { ...settings, file, unit, ...mesh.chosen },
    allBlocks: context.comm.min(Number(elements.tags.length === pieces)) > 0,
  };
}

/** A value for each node of the mesh file: this rank's run of them, in its order. Collective. */
export function readNodeValues(
  source: Source,
  settings: FileSettings,
  { comm, path }: Context,
): { values: Float64Array; resolved: Settled } {
  const { file, array: name } = spelledOut(source, path);
  const meshFile = settings.file && path(settings.file), from = file ?? meshFile;
  const isTable = file !== undefined && !MESH_EXTENSIONS.includes(extensionOf(file));
  if (!from || (!meshFile && !isTable)) {
    const tables = TABLE_EXTENSIONS.join(", ");
    throw new InputError(`Without mesh.file, "${file ?? name}" should be a table: ${tables}.`);
  }
  const part = meshFile ? Part.open(comm, meshFile) : undefined;
  const offers = part
    ? offersOf(part, from === meshFile ? part.file : from)
    : tableOffers(comm, from);
  const array = chosenFor("values", offers, name, from), { values } = array.load(true);
  const first = comm.offsets(values.length)[comm.rank];
  comm.agree(() => {
    const odd = values.findIndex((value) => !Number.isFinite(value));
    if (odd < 0) return;
    throw new InputError(`"${array.name}" is ${values[odd]} at node ${first + odd}.`, {
      file: from,
    });
  });
  return { values, resolved: { ...file && { file }, array: array.name } };
}
