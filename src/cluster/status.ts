/** How far the run or the study in a folder has come, by its files alone. */
import { join } from "node:path";
import { brief } from "../input/error.ts";
import { exists, fileSize, readByteRange, readText } from "../input/files.ts";
import { readStudy, summaryIn } from "../results/study.ts";

export interface FolderProgress {
  done: boolean;
  /** In words. */
  progress: string;
}

/** More than a row of a few hundred probes. */
const TAIL = 1 << 14;

function lastRowTime(path: string): number {
  if (!exists(path)) return 0;
  const size = fileSize(path), tail = readByteRange(path, Math.max(0, size - TAIL), size);
  return parseFloat(new TextDecoder().decode(tail).split("\n").at(-2) ?? "") || 0;
}

export function progressIn(folder: string): FolderProgress {
  const study = readStudy(folder),
    summary = summaryIn(folder),
    scenario = join(folder, "scenario.json");
  if (study) {
    const states = study.cases.map((one) => summaryIn(join(folder, one.folder))?.status);
    const [done, failed] = ["done", "failed"].map((wanted) =>
      states.filter((state) => state === wanted).length
    );
    const progress = `${done} of ${states.length} cases done${failed ? `, ${failed} failed` : ""}`;
    return { done: done === states.length, progress };
  }
  if (summary) {
    const cause = summary.error ? `: ${summary.error.split("\n")[0]}` : "";
    return {
      done: summary.status === "done",
      progress: `${summary.status} at ${brief(summary.timeMs, 8)} ms${cause}`,
    };
  }
  if (!exists(scenario) || fileSize(scenario) === 0) {
    return { done: false, progress: "no results yet" };
  }
  const { time: { end } } = JSON.parse(readText(scenario));
  return { done: false, progress: `at ${lastRowTime(join(folder, "probes.csv"))} of ${end}` };
}
