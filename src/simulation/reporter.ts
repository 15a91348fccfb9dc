/** The report at the end of a run, which can never make the run fail. */
import { messageOf } from "../input/error.ts";
import { writeJson } from "../results/folder.ts";
import type { Summary } from "../results/summary.ts";
import type { Plan } from "./setup.ts";

/** Call it once the folder is complete. A failure is added to the warnings. Collective. */
export type Reporter = (summary: Summary) => void;

/** Rank 0 draws while the others wait. It takes a few seconds for this many. */
const MOST_ELEMENTS_ON_RANKS = 30e6;

/**
 * Loads the report's code, on rank 0 alone and only if it is wanted. That cannot wait for the end,
 * since a run ends without returning to the event loop.
 */
export async function reporterFor(plan: Plan, folder: string): Promise<Reporter | undefined> {
  const { settings, context: { comm, warn } } = plan;
  if (!settings.output.report) return undefined;
  const write = comm.rank > 0 ? undefined : await import("../report/report.ts").then(
    ({ tryReport }) => () => tryReport(folder, comm.size > 1 ? MOST_ELEMENTS_ON_RANKS : Infinity),
    (error) => () => `Cannot write the report: ${messageOf(error)}`,
  );
  return (summary) => {
    const warning = comm.onRoot(() => write!());
    if (warning === undefined) return;
    warn(warning);
    summary.warnings.push(warning);
    try {
      comm.onRoot(() => writeJson(folder, "summary.json", summary));
    } catch {
      // The summary that is there lacks only this warning.
    }
  };
}
