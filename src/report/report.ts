/** `report.html`, made from a results folder alone. */
import { join } from "node:path";
import { InputError, messageOf, RunError } from "../input/error.ts";
import { exists, writeAtomically } from "../input/files.ts";
import { REPORT_FILE } from "../results/folder.ts";
import { readStudy, STUDY_FILE } from "../results/study.ts";
import { documentOf } from "./document.ts";
import { runPage } from "./run.ts";
import { studyPage } from "./study.ts";

/** A mesh of more than `mostElements` is not drawn. */
function writeReport(folder: string, mostElements = Infinity): string {
  if (!["scenario.json", STUDY_FILE].some((name) => exists(join(folder, name)))) {
    const problem = `holds no results: it has neither scenario.json nor ${STUDY_FILE}.`;
    throw new InputError(exists(folder) ? problem : "no such folder.", { file: folder });
  }
  const path = join(folder, REPORT_FILE);
  try {
    const study = readStudy(folder);
    writeAtomically(
      path,
      documentOf(study ? studyPage(folder, study) : runPage(folder, mostElements)),
    );
  } catch (error) {
    throw new RunError(`Cannot write ${path}: ${messageOf(error)}`);
  }
  return path;
}

/**
 * Writes `report.html` in the folder of a run, a sweep or a scaling study, and returns its path.
 * It is not collective: on several ranks, call it on one.
 *
 * ```ts
 * import { loadScenario, report, Simulation } from "rheobase";
 * import { ok } from "node:assert/strict";
 *
 * const out = Deno.makeTempDirSync(), slab = await loadScenario("scenarios/niederer.ts");
 * const brief = slab.with({ mesh: { spacing: "1 mm" }, time: { end: "2 ms" }, output: { report: false } });
 * (await Simulation.open(brief, { out, quiet: true })).run();
 * ok(Deno.readTextFileSync(report(out)).includes("P8"));
 * Deno.removeSync(out, { recursive: true });
 * ```
 */
export function report(folder: string): string {
  return writeReport(folder);
}

/** As `report`, after work that a failure here must not spoil. Returns a warning, if any. */
export function tryReport(folder: string, mostElements?: number): string | undefined {
  try {
    return void writeReport(folder, mostElements);
  } catch (error) {
    return `${messageOf(error)}\n  "rheobase report" with the folder tries again.`;
  }
}
