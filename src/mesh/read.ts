/** From a mesh file to slices of simplices in mm. */
import { extname } from "node:path";
import { InputError } from "../input/error.ts";
import { exists } from "../input/files.ts";
import { Scanner } from "../input/scanner.ts";
import { pickRows } from "../native/route.ts";
import type { Context } from "../scenario/context.ts";
import { type LengthUnit, millimetresIn } from "../scenario/quantities.ts";
import { KINDS, type MeshFile } from "./file.ts";
import { readOpenCarp } from "./formats/opencarp.ts";
import { type Elements, type MeshSlice, positionsWhere } from "./mesh.ts";
import type { FileSettings, Source } from "./source.ts";

export { fileKeys, type FileSettings, sourceSchema as nodeValuesSchema } from "./source.ts";

const READERS = new Map([[".pts", readOpenCarp], [".elem", readOpenCarp]]);

/** The whole mesh in a file. An openCARP mesh may be named without an extension. */
export function readMeshFile(file: string): MeshFile {
  const read = READERS.get(extname(file).toLowerCase());
  if (read) return read(file);
  if (exists(`${file}.pts`)) return readOpenCarp(`${file}.pts`);
  if (!exists(file)) throw new InputError("no such file.", { file });
  throw new InputError(`a mesh should be one of ${[...READERS.keys()].join(", ")}.`, { file });
}

/** The elements of the highest dimension. */
function simplicesOf({ kinds, corners, tags, fibres, sheets }: MeshFile): Elements {
  const dimension = kinds.reduce((most, kind) => Math.max(most, KINDS[kind].dimension), 0);
  if (kinds.every((kind) => kind === kinds[0])) return { dimension, corners, tags, fibres, sheets };
  const kept = positionsWhere(kinds.length, (e) => KINDS[kinds[e]].dimension === dimension);
  const keptCorners = new Int32Array(kept.length * (dimension + 1));
  for (let element = 0, from = 0, to = 0; element < kinds.length; element++) {
    const kind = KINDS[kinds[element]];
    for (let k = 0; k < kind.corners; k++, from++) {
      if (kind.dimension === dimension) keptCorners[to++] = corners[from];
    }
  }
  return {
    dimension,
    corners: keptCorners,
    tags: pickRows(tags, kept),
    fibres: fibres && pickRows(fibres, kept, 3),
    sheets: sheets && pickRows(sheets, kept, 3),
  };
}

/** Rank 0 reads the file and has the whole of it as its slice. Collective. */
export function readSlice<Settings extends FileSettings>(
  settings: Settings,
  { comm, path, warn }: Context,
): { slice: MeshSlice; resolved: Settings & { file: string; unit: LengthUnit } } {
  const file = path(settings.file!), givenUnit = settings.unit;
  let whole: MeshSlice | undefined;
  const { unit, dimension, fibres, sheets, leftOut } = comm.onRoot(() => {
    const read = readMeshFile(file), unit = givenUnit ?? read.unit;
    if (read.kinds.length === 0) throw new InputError("holds no elements.", { file });
    if (!unit) {
      throw new InputError("is missing, and the file has none.", { key: ["mesh", "unit"] });
    }
    const scale = millimetresIn(unit)!;
    for (let k = 0; k < read.points.length; k++) read.points[k] *= scale;
    whole = { ...simplicesOf(read), points: read.points };
    const { dimension, fibres, sheets, tags } = whole, leftOut = read.tags.length - tags.length;
    return { unit, dimension, fibres: !!fibres, sheets: !!sheets, leftOut };
  });
  if (leftOut) warn(`${leftOut} elements of lower dimension in ${file} are left out.`);
  const slice = whole ?? {
    dimension,
    points: new Float64Array(0),
    corners: new Int32Array(0),
    tags: new Int32Array(0),
    fibres: fibres ? new Float32Array(0) : undefined,
    sheets: sheets ? new Float32Array(0) : undefined,
  };
  return { slice, resolved: { ...settings, file, unit } };
}

/** A value for each node of the mesh file: this rank's run of them, in its order. Collective. */
export function readNodeValues(
  source: Source,
  _settings: FileSettings,
  { comm, path }: Context,
): { values: Float64Array; resolved: Source } {
  const named = typeof source === "string" ? source : source.file, values: number[] = [];
  if (!named?.endsWith(".dat")) throw new InputError("values for nodes should be a .dat file.");
  const file = path(named);
  comm.onRoot(() => {
    using text = new Scanner(file);
    while (text.seekWord()) values.push(text.number("a value"));
  });
  return { values: Float64Array.from(values), resolved: { file } };
}
