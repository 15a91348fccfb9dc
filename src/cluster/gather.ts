import { join } from "node:path";
import { InputError } from "../input/error.ts";
import { writeAtomically } from "../input/files.ts";
import { svgOf } from "../report/plot.ts";
import { tryReport } from "../report/report.ts";
import { scalingPlots } from "../report/scaling.ts";
import { csvTable } from "../results/csv.ts";
import { lockFolder } from "../results/folder.ts";
import { readStudy, STUDY_FILE } from "../results/study.ts";
import { type Row, scalingRows, sweepRows } from "../results/tables.ts";

/** In ms. Many tasks of an array may end at once. */
const PATIENCE = 600_000;

/** Writes a study's table, plots and report from the cases as they are now, and returns the rows. */
export function gather(folder: string): Row[] {
  using _lock = lockFolder(folder, PATIENCE);
  const study = readStudy(folder);
  if (!study) {
    throw new InputError(`is no sweep or scaling study: it has no ${STUDY_FILE}.`, {
      file: folder,
    });
  }
  const sweeping = study.kind === "sweep",
    rows = (sweeping ? sweepRows : scalingRows)(folder, study);
  writeAtomically(join(folder, sweeping ? "sweep.csv" : "scaling.csv"), csvTable(rows));
  if (!sweeping) {
    writeAtomically(join(folder, "scaling.svg"), svgOf(scalingPlots(rows, study.kind)));
  }
  const warning = tryReport(folder);
  if (warning) console.error(`warning: ${warning}`);
  return rows;
}
