import { extname, resolve } from "node:path";
import * as z from "zod";
import { InputError } from "../input/error.ts";
import type { MeshFile } from "../mesh/file.ts";
import { meshSchema, openMesh } from "../mesh/open.ts";
import { readMeshFile } from "../mesh/read.ts";
import { sliceOf } from "../mesh/slices.ts";
import { fileKeys, type FileSettings } from "../mesh/source.ts";
import type { Column } from "../mesh/write/formats.ts";
import { asFile, planWriting, writeMesh } from "../mesh/write/write.ts";
import { Comm } from "../native/comm.ts";
import { validate } from "../scenario/validate.ts";
import { loadScenario } from "../simulation/settings.ts";
import { within } from "../simulation/setup.ts";

const warn = (message: string): void => console.error(`warning: ${message}`);

async function scenarioMesh(file: string): Promise<MeshFile> {
  const scenario = await loadScenario(file);
  return within(scenario, () => {
    const context = {
      comm: Comm.self(),
      threads: 1,
      warn,
      path: (path: string) => scenario.path(path),
    };
    const [mesh] = openMesh(validate(meshSchema, scenario.data.mesh, ["mesh"]), context);
    return asFile(sliceOf(mesh));
  });
}

/** With the arrays that did not become its tags, fibres or sheets. */
function fileMesh(file: string, settings: FileSettings): [MeshFile, Column[]] {
  const mesh = readMeshFile(file, settings), { voxel, unit = mesh.unit } = settings;
  mesh.notes?.forEach(warn);
  const taken = Object.values(mesh.chosen).flatMap((source) =>
    source && !source.file ? [source.array] : []
  );
  const others = mesh.arrays.filter(({ name, on }) => on === "points" || !taken.includes(name))
    .map(({ name, on, width, values }): Column => ({
      name,
      on: on === "points" ? "nodes" : "elements",
      width,
      values: values(),
    }));
  return [
    voxel ? { ...mesh, unit: "mm", points: mesh.points.map((x) => x * voxel) } : { ...mesh, unit },
    others,
  ];
}

export async function meshConvert(
  from: string,
  to: string,
  { overwrite = false, ...options }: { overwrite?: boolean },
): Promise<void> {
  const plan = planWriting(to, overwrite), settings = validate(z.strictObject(fileKeys), options);
  if (plan[1].some((path) => resolve(path) === resolve(from))) {
    throw new InputError("would be replaced by its own conversion. Choose another name.", {
      file: from,
    });
  }
  const isScenario = /^\.(ya?ml|json|m?[jt]s)$/i.test(extname(from));
  if (isScenario && Object.keys(options).length) {
    throw new InputError("is a scenario, whose mesh key gives the unit and the arrays.", {
      file: from,
    });
  }
  const [mesh, others] = isScenario ? [await scenarioMesh(from), []] : fileMesh(from, settings);
  const lost = writeMesh(mesh, others, plan);
  if (lost.length) warn(`${extname(to)} files cannot hold ${lost.join(", ")}.`);
  const unit = plan[0].micrometres ? "um" : mesh.unit ? "mm" : "the input's own unit";
  console.error(
    `Wrote ${mesh.points.length / 3} nodes and ${mesh.kinds.length} elements to ${to}, in ${unit}.`,
  );
}
