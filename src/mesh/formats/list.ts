/** The mesh formats, by extension. */
import { InputError } from "../../input/error.ts";
import { exists, extensionOf } from "../../input/files.ts";
import { Comm } from "../../native/comm.ts";
import type { FileContents } from "../file.ts";
import { readGmsh } from "./gmsh/read.ts";
import { readOpenCarp } from "./opencarp.ts";
import { readSciRun, SCIRUN_EXTENSIONS, sciRunElementsOf } from "./scirun.ts";
import { readStl } from "./stl.ts";
import { readTetGen } from "./tetgen.ts";
import { readBeatBox } from "./voxels/beatbox.ts";
import { readMonoAlg } from "./voxels/monoalg.ts";
import { readNifti } from "./voxels/nifti.ts";
import { readLegacyVtk } from "./vtk/legacy.ts";
import { readVtkXml } from "./vtk/xml.ts";
import { readXdmf } from "./xdmf/read.ts";

export const XDMF_EXTENSIONS = [".xdmf", ".xmf"];

const FORMATS: [extensions: string[], read: (file: string) => FileContents][] = [
  [[".pts", ".elem", ".bpts", ".belem"], readOpenCarp],
  [[".msh"], readGmsh],
  [[".vtk"], readLegacyVtk],
  [[".vtu", ".vtp"], readVtkXml],
  [[".node", ".ele", ".face", ".edge"], readTetGen],
  [XDMF_EXTENSIONS, (file) => readXdmf(file, Comm.self())],
  [[".stl"], readStl],
  [SCIRUN_EXTENSIONS, readSciRun],
  [[".alg"], readMonoAlg],
  [[".nii", ".nii.gz"], readNifti],
  [[".bbg"], readBeatBox],
];

export const MESH_EXTENSIONS = FORMATS.flatMap(([extensions]) => extensions);

/** The file to read for a `name`, which may be the base name of an openCARP or TetGen mesh. */
export function findMeshFile(name: string): string {
  const isKnown = MESH_EXTENSIONS.includes(extensionOf(name));
  const endings = isKnown ? [""] : [".pts", ".bpts", ".node", ".PTS", ".BPTS", ".NODE"];
  const file = endings.map((ending) => name + ending).find(exists);
  if (file) return extensionOf(file) === ".pts" && sciRunElementsOf(file) || file;
  if (!exists(name)) throw new InputError("no such file.", { file: name });
  throw new InputError(`a mesh should be one of ${MESH_EXTENSIONS.join(", ")}.`, { file: name });
}

/** All that is in a file that `findMeshFile` gave. */
export function readContents(file: string): FileContents {
  const [, read] = FORMATS.find(([extensions]) => extensions.includes(extensionOf(file)))!;
  return read(file);
}
