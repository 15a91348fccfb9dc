/** One scenario or script as a job. */
import { extname, join, parse, resolve } from "node:path";
import { InputError } from "../input/error.ts";
import { exists, readText, writeAtomically } from "../input/files.ts";
import { clearResults, refuseResults } from "../results/folder.ts";
import { standaloneText, withSettings } from "../scenario/load.ts";
import { Scenario } from "../scenario/scenario.ts";
import { buildFor } from "../simulation/build.ts";
import { loadScenario } from "../simulation/settings.ts";
import { estimate } from "./estimate.ts";
import { enqueue, type Job, type JobOptions, refuseQueued } from "./job.ts";
import { LAUNCHER } from "./launcher.ts";

/** How one run or case is to be run. */
export interface CaseOptions {
  /** The results folder. A job's script and log go there too. */
  out: string;
  ranks?: number;
  threads?: number;
  /** Changes to the scenario, each as `key.path=value`. */
  set?: string[];
  /** Replace the results that are there. */
  overwrite?: boolean;
  /** Options for PETSc. */
  petsc?: string[];
}

export interface SubmitOptions extends CaseOptions, JobOptions {
  /** Go on from the results that are there. */
  resume?: boolean;
}

export const INPUT = "input.json";

/** Importing a script would run it, so its text has to tell. */
function isScript(file: string): boolean {
  return /^\.m?[jt]s$/i.test(extname(file)) &&
    !/\bexport\s+default\b|\bexport\s*\{[^}]*\bdefault\b/.test(readText(file));
}

export function countsOf({ ranks = 1, threads = 1 }: Pick<CaseOptions, "ranks" | "threads">) {
  for (const [name, count] of Object.entries({ ranks, threads })) {
    if (Number.isInteger(count) && count > 0) continue;
    throw new InputError(`${name} should be a whole number above zero; found ${count}.`);
  }
  return { ranks, threads };
}

/** The end of a `run` command that may be repeated until the run is done. */
export function runFlags(threads: number, petsc: string[] = []): string[] {
  return [
    "--resume",
    ...threads > 1 ? ["--threads", `${threads}`] : [],
    ...petsc.length ? ["--", ...petsc] : [],
  ];
}

/** Checks the scenario and builds its code. The run that it starts from may be still to come. */
export function prepare(
  scenario: Scenario,
  ranks: number,
  threads: number,
  { after, dryRun }: JobOptions,
) {
  const known = after?.length
    ? (scenario as Scenario<{ startFrom?: string }>).with({ startFrom: null })
    : scenario;
  const estimating = () => estimate(known, ranks, threads);
  return dryRun ? estimating() : buildFor(estimating);
}

/**
 * Submits a scenario, or a script, to SLURM. The job checkpoints before its wall time and requeues
 * itself. A script runs in `out`.
 *
 * ```ts
 * import { loadScenario, submit } from "rheobase";
 * import { match } from "node:assert/strict";
 *
 * const slab = (await loadScenario("scenarios/niederer.ts")).with({ mesh: { spacing: "1 mm" } });
 * const job = await submit(slab, { out: "slab", after: ["1207"], time: "30 min", dryRun: true });
 * match(job.script, /--dependency=afterok:1207/);
 * ```
 */
export async function submit(source: Scenario | string, options: SubmitOptions): Promise<Job> {
  const { dryRun, overwrite, petsc, resume, set = [] } = options,
    { ranks, threads } = countsOf(options);
  const out = resolve(options.out),
    file = source instanceof Scenario ? join(out, INPUT) : resolve(source);
  if (overwrite && resume) throw new InputError("A run can resume or overwrite, but not both.");
  if (!dryRun) refuseQueued(out);
  const work = { name: parse(source instanceof Scenario ? out : file).name, ranks, threads };
  if (typeof source === "string" && isScript(source)) {
    if (set.length) {
      throw new InputError("has no default export to set values in.", { file: source });
    }
    if (!dryRun) buildFor(() => {});
    return enqueue(out, [{
      ...work,
      command: [LAUNCHER, "run", file, ...runFlags(threads, petsc)],
    }], options);
  }
  if (!overwrite && !resume) refuseResults(out);
  const scenario = source instanceof Scenario ? source : await loadScenario(source);
  const estimate = prepare(await withSettings(scenario, set), ranks, threads, options);
  if (!dryRun && overwrite && exists(out)) clearResults(out);
  if (!dryRun && source instanceof Scenario) {
    Deno.mkdirSync(out, { recursive: true });
    writeAtomically(file, standaloneText(source));
  }
  const settings = set.flatMap((setting) => ["--set", setting]);
  const command = [LAUNCHER, "run", file, ...settings, "--out", out, ...runFlags(threads, petsc)];
  return enqueue(out, [{ ...work, command, estimate }], options);
}
