/** The folder that a run writes to. */
import { basename, join } from "node:path";
import { InputError, messageOf } from "../input/error.ts";
import { exists, writeAtomically } from "../input/files.ts";
import { system } from "../native/system.ts";
import { LOG_NAMES, OWN_FILES, PART_NAMES } from "../physics/physics.ts";
import { checkpointsIn, removeCheckpoints } from "./checkpoint/shelf.ts";
import { STUDY_FILE } from "./study.ts";

export const REPORT_FILE = "report.html";

const FIELD_FILES = {
  ".": /^((fields|maps)\.xdmf|fields\.h5)$/,
  vtu: /^(frame-\d+\.vtu|maps\.vtu|frames\.pvd)$/,
  igb: /^[^.]+\.igb$/,
};
const TABLES = ["probes", "extracellular", "ecg", "tips", ...LOG_NAMES];

/** By subfolder, all that a run writes, and so all that overwriting removes. */
const RESULT_FILES: [string, RegExp][] = [
  [".", new RegExp(`^((summary|scenario)\\.json|(${TABLES.join("|")})\\.csv|report\\.html)$`)],
  [".", new RegExp(`^(${Object.values(OWN_FILES).map(RegExp.escape).join("|")})$`)],
  ...[".", ...PART_NAMES].flatMap((part) =>
    Object.entries(FIELD_FILES).map(([own, names]): [string, RegExp] => [join(part, own), names])
  ),
];

const CLOSING_FILES =
  /^(summary\.json|report\.html|maps\.\w+|frames\.pvd|(activation|apd90)\.igb)$/;
/** In ms. */
const LOCK_PATIENCE = 5000;

function resultsIn(folder: string): string[] {
  return RESULT_FILES.flatMap(([subfolder, pattern]) => {
    if (!exists(`${join(folder, subfolder)}/.`)) return [];
    const names = [...Deno.readDirSync(join(folder, subfolder))].map(({ name }) => name);
    return names.filter((name) =>
      pattern.test(name.replace(/(\.(json|xdmf|pvd|html))\..+\.draft$/, "$1"))
    ).sort().map((name) => join(subfolder, name));
  });
}

/** `folder`, or if that exists the first of `folder-2`, `folder-3`, … that does not. */
export function unusedFolder(folder: string): string {
  let candidate = folder;
  for (let number = 2; exists(candidate); number++) candidate = `${folder}-${number}`;
  return candidate;
}

/** The last of those that exists, or else `folder`. */
export function latestFolder(folder: string): string {
  let latest = folder;
  for (let number = 2; exists(`${folder}-${number}`); number++) latest = `${folder}-${number}`;
  return latest;
}

/** Refuses a folder with results in it. */
export function refuseResults(folder: string): void {
  const isStudy = exists(join(folder, STUDY_FILE));
  const found = [...resultsIn(folder), ...checkpointsIn(folder)]
    .find((name) => !(isStudy && name.startsWith(REPORT_FILE)));
  if (!found) return;
  const problem =
    `already holds results (${found}). Choose another folder, or pass --resume or --overwrite.`;
  throw new InputError(problem, { file: folder });
}

function removeResults(folder: string): void {
  removeCheckpoints(folder, () => true);
  resultsIn(folder).forEach((name) => Deno.removeSync(join(folder, name)));
}

/** Removes all that a run has written, for one that will start later. */
export function clearResults(folder: string): void {
  using _lock = lockFolder(folder);
  removeResults(folder);
}

/** Makes the folder this run's own, even against another that starts at the same moment. */
export function claimFolder(folder: string, overwrite: boolean): void {
  try {
    Deno.mkdirSync(folder, { recursive: true });
    if (overwrite) removeResults(folder);
    refuseResults(folder);
    Deno.writeTextFileSync(join(folder, "scenario.json"), "", { createNew: true });
  } catch (error) {
    refuseResults(folder);
    throw new InputError(`cannot take the results: ${messageOf(error)}`, { file: folder });
  }
}

/** Removes the files that a run writes only as it ends, since they are about to be out of date. */
export function reopenFolder(folder: string): void {
  for (const name of resultsIn(folder)) {
    if (CLOSING_FILES.test(basename(name))) Deno.removeSync(join(folder, name));
  }
}

/**
 * Keeps other runs out of a folder that exists, where its file system has locks. It waits a while,
 * since the ranks of a job that was killed may take that long to end.
 */
export function lockFolder(folder: string, patience = LOCK_PATIENCE): Disposable | undefined {
  if (!exists(folder)) return undefined;
  const end = performance.now() + patience, pause = new Int32Array(new SharedArrayBuffer(4));
  for (; performance.now() < end; Atomics.wait(pause, 0, 0, 50)) {
    const descriptor = system().fileLock(folder);
    if (descriptor !== -1) return { [Symbol.dispose]: () => system().fileUnlock(descriptor) };
  }
  throw new InputError("is being written by another run.", { file: folder });
}

export function writeJson(folder: string, name: string, value: unknown): void {
  writeAtomically(join(folder, name), `${JSON.stringify(value, null, 2)}\n`);
}
