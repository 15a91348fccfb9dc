/** Writes a whole mesh in the format that a file's name asks for. */
import { extname } from "node:path";
import { InputError, messageOf } from "../../input/error.ts";
import { exists } from "../../input/files.ts";
import { millimetresIn } from "../../scenario/quantities.ts";
import { KINDS, type MeshFile } from "../file.ts";
import type { MeshSlice } from "../mesh.ts";
import { type Column, type MeshWriter, WRITERS } from "./formats.ts";

/** The format and all its files. Throws if one of them exists, unless it may be replaced. */
export function planWriting(file: string, overwrite: boolean): [MeshWriter, string[]] {
  const extension = extname(file), stem = file.slice(0, file.length - extension.length);
  const writer = WRITERS.find(({ extensions }) => extensions[0] === extension.toLowerCase());
  if (!writer) {
    const known = WRITERS.map(({ extensions }) => extensions[0]).join(", ");
    throw new InputError(`a mesh can be written as ${known}.`, { file });
  }
  const paths = [file, ...writer.extensions.slice(1).map((other) => stem + other)];
  const taken = overwrite ? undefined : paths.find(exists);
  if (taken) {
    throw new InputError("exists. Choose another name, or pass --overwrite.", { file: taken });
  }
  return [writer, paths];
}

/** A mesh that one rank holds whole, as a file would. */
export function asFile({ dimension, points, corners, tags, fibres, sheets }: MeshSlice): MeshFile {
  const kind = KINDS.findIndex((k) => k.dimension === dimension && k.corners === dimension + 1);
  return {
    unit: "mm",
    points,
    kinds: new Uint8Array(tags.length).fill(kind),
    corners,
    tags,
    fibres,
    sheets,
  };
}

function columnsOf({ tags, fibres, sheets }: MeshFile, others: Column[]): Column[] {
  const own: Column[] = [{ name: "tag", on: "elements", width: 1, values: tags }];
  if (fibres) own.push({ name: "fibre", on: "elements", width: 3, values: fibres });
  if (sheets) own.push({ name: "sheet", on: "elements", width: 3, values: sheets });
  return [
    ...own,
    ...others.filter(({ name, on }) => !own.some((c) => c.name === name && c.on === on)),
  ];
}

/** Returns the names of the arrays that the format cannot hold. */
export function writeMesh(
  mesh: MeshFile,
  others: Column[],
  [writer, paths]: [MeshWriter, string[]],
): string[] {
  const [file] = paths, { unit } = mesh, columns = columnsOf(mesh, others);
  if (writer.micrometres && !unit) {
    throw new InputError("must be in um, and the mesh states no unit. Pass --unit.", { file });
  }
  const scale = unit ? millimetresIn(unit)! * (writer.micrometres ? 1000 : 1) : 1;
  const points = Math.abs(scale - 1) < 1e-12 ? mesh.points : mesh.points.map((x) => x * scale);
  try {
    // A file that the new mesh has no use for, such as old fibres, would be read with it.
    for (const path of paths.filter(exists)) Deno.removeSync(path);
    Deno.writeTextFileSync(file, "");
  } catch (error) {
    throw new InputError(`cannot be written: ${messageOf(error)}`, { file });
  }
  writer.write({ ...mesh, points, columns }, paths);
  return columns.map(({ name }) => name).filter((name) => writer.keeps?.includes(name) === false);
}
