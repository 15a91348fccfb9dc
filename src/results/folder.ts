/** The folder that a run writes to. */
import { join } from "node:path";
import { InputError, messageOf } from "../input/error.ts";
import { exists, writeAtomically } from "../input/files.ts";
import { LOG_NAMES, PART_NAMES } from "../physics/physics.ts";

const FIELD_FILES = {
  ".": /^((fields|maps)\.xdmf|fields\.h5)$/,
  vtu: /^(frame-\d+\.vtu|maps\.vtu|frames\.pvd)$/,
  igb: /^(voltage|extracellular|activation|apd90)\.igb$/,
};
const TABLES = ["probes", "extracellular", "ecg", ...LOG_NAMES];

/** By subfolder, all that a run writes, and so all that overwriting removes. */
const RESULT_FILES: [string, RegExp][] = [
  [".", new RegExp(`^((summary|scenario)\\.json|(${TABLES.join("|")})\\.csv)$`)],
  ...[".", ...PART_NAMES].flatMap((part) =>
    Object.entries(FIELD_FILES).map(([own, names]): [string, RegExp] => [join(part, own), names])
  ),
];

function resultsIn(folder: string): string[] {
  return RESULT_FILES.flatMap(([subfolder, pattern]) => {
    if (!exists(`${join(folder, subfolder)}/.`)) return [];
    const names = [...Deno.readDirSync(join(folder, subfolder))].map(({ name }) => name);
    return names.filter((name) => pattern.test(name)).sort().map((name) => join(subfolder, name));
  });
}

/** `folder`, or if that exists the first of `folder-2`, `folder-3`, … that does not. */
export function unusedFolder(folder: string): string {
  let candidate = folder;
  for (let number = 2; exists(candidate); number++) candidate = `${folder}-${number}`;
  return candidate;
}

/** Refuses a folder with results in it. */
export function refuseResults(folder: string): void {
  const [found] = resultsIn(folder);
  if (!found) return;
  const problem = `already holds results (${found}). Choose another folder, or pass --overwrite.`;
  throw new InputError(problem, { file: folder });
}

/** Makes the folder this run's own, even against another that starts at the same moment. */
export function claimFolder(folder: string, overwrite: boolean): void {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    if (overwrite) resultsIn(folder).forEach((name) => Deno.removeSync(join(folder, name)));
    refuseResults(folder);
    Deno.writeTextFileSync(join(folder, "scenario.json"), "", { createNew: true });
  } catch (error) {
    refuseResults(folder);
    throw new InputError(`cannot take the results: ${messageOf(error)}`, { file: folder });
  }
}

export function writeJson(folder: string, name: string, value: unknown): void {
  writeAtomically(join(folder, name), `${JSON.stringify(value, null, 2)}\n`);
}
