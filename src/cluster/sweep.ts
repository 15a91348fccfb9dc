/** One scenario at every point of a grid of values. */
import { createHash } from "node:crypto";
import { InputError } from "../input/error.ts";
import type { Row } from "../results/tables.ts";
import { withSettings } from "../scenario/load.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { loadScenario } from "../simulation/settings.ts";
import type { Job, JobOptions } from "./job.ts";
import { type LocalOptions, runStudy } from "./local.ts";
import { type StudyPlan, submitStudy } from "./study.ts";
import { type CaseOptions, countsOf } from "./submit.ts";

/** For each `key.path`, the values that it takes. The last key changes fastest. */
export type Grid = Record<string, unknown[]>;

export interface SweepOptions extends LocalOptions {
  /** How many cases run at a time. The default fills the cores. */
  jobs?: number;
}

const MOST_CASES = 100_000;

/** It follows from the case's own values, so a grid can grow without moving a result. */
function folderFor(keys: string[], values: unknown[]): string {
  const pairs = keys.map((key, k) => JSON.stringify([key, values[k]])).sort();
  const hint = JSON.stringify(values).replace(/[^\w.,]+/g, "").replaceAll(",", "_").slice(0, 40);
  return `cases/${hint}-${createHash("sha256").update(pairs.join()).digest("hex").slice(0, 10)}`;
}

async function planSweep(
  source: Scenario | string,
  grid: Grid,
  options: CaseOptions,
): Promise<StudyPlan> {
  const keys = Object.keys(grid), counts = countsOf(options);
  const empty = keys.find((key) => !Array.isArray(grid[key]) || grid[key].length === 0);
  if (empty !== undefined) throw new InputError(`The sweep needs a list of values for ${empty}.`);
  const size = keys.reduce((product, key) => product * grid[key].length, 1);
  if (keys.length === 0) throw new InputError("The sweep has nothing to vary.");
  if (size > MOST_CASES) {
    throw new InputError(`The sweep has ${size} cases; the most is ${MOST_CASES}.`);
  }
  const base = await withSettings(
    typeof source === "string" ? await loadScenario(source) : source,
    options.set,
  );
  const points = keys.reduce<unknown[][]>(
    (all, key) => all.flatMap((point) => grid[key].map((value) => [...point, value])),
    [[]],
  );
  const distinct = new Map(points.map((values) => [folderFor(keys, values), values]));
  const cases = [...distinct].map(async ([folder, values]) => {
    const settings = keys.map((key, k) => `${key}=${JSON.stringify(values[k])}`);
    return { folder, values, ...counts, scenario: await withSettings(base, settings) };
  });
  return { kind: "sweep", keys, cases: await Promise.all(cases) };
}

/**
 * Runs the cases that `out` does not hold yet on this machine, and returns the rows of `sweep.csv`.
 *
 * ```ts
 * import { sweep } from "rheobase";
 * import { ok } from "node:assert/strict";
 *
 * const out = Deno.makeTempDirSync(), set = ["mesh.spacing=0.5 mm", "time.end=3 ms"];
 * const grid = { "stimuli[0].current": ["50 uA/mm3", "80 uA/mm3"] };
 * const [weak, strong] = await sweep("scenarios/niederer.ts", grid, { out, set, quiet: true });
 * ok(strong["P1.activationMs"]! < weak["P1.activationMs"]!);
 * Deno.removeSync(out, { recursive: true });
 * ```
 */
export async function sweep(
  source: Scenario | string,
  grid: Grid,
  options: SweepOptions,
): Promise<Row[]> {
  const { ranks, threads } = countsOf(options);
  const { jobs = Math.floor(navigator.hardwareConcurrency / (ranks * threads)) } = options;
  return await runStudy(await planSweep(source, grid, options), Math.max(1, jobs), options);
}

/**
 * As `sweep`, but as a SLURM job array. Each task gathers `sweep.csv` as it ends.
 *
 * ```ts
 * import { submitSweep } from "rheobase";
 * import { match } from "node:assert/strict";
 *
 * const grid = { "mesh.spacing": ["1 mm", "0.5 mm"] };
 * const job = await submitSweep("scenarios/niederer.ts", grid, { out: "meshes", dryRun: true });
 * match(job.script, /--array=0-1/);
 * ```
 */
export async function submitSweep(
  source: Scenario | string,
  grid: Grid,
  options: CaseOptions & JobOptions,
): Promise<Job> {
  return await submitStudy(await planSweep(source, grid, options), options);
}
