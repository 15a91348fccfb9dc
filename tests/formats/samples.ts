/** Small meshes in every format, written by meshio and NumPy. */
import { readSlice } from "../../src/mesh/read.ts";
import { Comm } from "../../src/native/comm.ts";
import { folderWith, python, ROOT, testContext } from "../fixtures.ts";

/** A mesh file's slice, in mm unless told otherwise, and the warnings. */
export function sliceFrom(settings, comm = Comm.self()) {
  const context = { ...testContext(), comm };
  return { ...readSlice({ unit: "mm", ...settings }, context), warnings: context.warnings };
}

/** A folder that `samples.py` has filled. `meshes` says what each of its files should give. */
export function writtenSamples() {
  const folder = folderWith(), program = Deno.readTextFileSync(`${ROOT}/tests/formats/samples.py`);
  return { ...folder, meshes: Comm.world().onRoot(() => python(program, folder.path())) };
}
