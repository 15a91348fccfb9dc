import { join, parse } from "node:path";
import { parse as parseYaml } from "yaml";
import { runStudy } from "../cluster/local.ts";
import { planScaling, type Scaling } from "../cluster/scale.ts";
import { submitStudy } from "../cluster/study.ts";
import type { CaseOptions } from "../cluster/submit.ts";
import { type Grid, submitSweep, sweep } from "../cluster/sweep.ts";
import { brief, InputError, messageOf } from "../input/error.ts";
import { csvTable } from "../results/csv.ts";
import { withSettings } from "../scenario/load.ts";
import { loadScenario } from "../simulation/settings.ts";
import { announce, type JobFlags, jobOptionsOf } from "./submit.ts";
import { formatTable } from "./table.ts";

type Flags = JobFlags & Pick<Partial<CaseOptions>, "out" | "set" | "overwrite" | "petsc"> & {
  slurm?: boolean;
};

/** Whether the study goes to the queue. An option that is for the queue alone says so too. */
const queued = ({ slurm, dryRun, site, account, partition, after, time }: Flags): boolean =>
  Boolean(slurm || dryRun || site || account || partition || after || time);

/** Each text is `key.path=a, b, c`, with YAML values, and may have the brackets of a list. */
function gridOf(texts: string[]): Grid {
  const entries = texts.map((text) => {
    const [, key, values] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
    if (!key) throw new InputError(`--vary ${text}: expected key.path=value,value,...`);
    try {
      const list = parseYaml(`[${values}]`, { prettyErrors: false });
      return [key.trim(), list.length === 1 && Array.isArray(list[0]) ? list[0] : list];
    } catch (error) {
      throw new InputError(`--vary ${text}: ${messageOf(error)}.`);
    }
  });
  const twice = entries.find(([key], k) => entries.findIndex(([other]) => other === key) < k);
  if (twice) throw new InputError(`--vary names ${twice[0]} twice. List all its values in one.`);
  return Object.fromEntries(entries);
}

export async function sweepFile(file: string, flags: Flags & { vary: string[] }): Promise<void> {
  const out = flags.out ?? join("results", `${parse(file).name}-sweep`), grid = gridOf(flags.vary);
  if (queued(flags)) {
    return announce(await submitSweep(file, grid, { ...jobOptionsOf(flags), out }), flags);
  }
  console.log(csvTable(await sweep(file, grid, { ...flags, out })).trimEnd());
  console.error(`The table is ${join(out, "sweep.csv")}`);
}

export async function scaleFile(file: string, flags: Flags & Partial<Scaling>): Promise<void> {
  const cores = navigator.hardwareConcurrency,
    { threads = [1], weak = false, repeats = 1, ...rest } = flags;
  const powers = Math.max(0, Math.floor(Math.log2(cores / Math.max(...threads))));
  const { ranks = Array.from({ length: powers + 1 }, (_, k) => 2 ** k), ...shared } = rest;
  const out = flags.out ?? join("results", `${parse(file).name}-${weak ? "weak" : "strong"}`);
  const scenario = await withSettings(await loadScenario(file), flags.set);
  const plan = planScaling(scenario, { ranks, threads, weak, repeats });
  if (queued(flags)) {
    return announce(await submitStudy(plan, { ...jobOptionsOf(shared), out }), flags);
  }
  if (Math.max(...ranks) * Math.max(...threads) > cores) {
    console.error(
      `warning: This machine has ${cores} cores, so the times of larger counts say nothing of scaling.`,
    );
  }
  const rows = await runStudy(plan, 1, { ...shared, out });
  const columns = [
    "ranks",
    "threads",
    "unknowns",
    "stepping_s",
    "iterations",
    "imbalance",
    "speedUp",
    "efficiency",
  ];
  const shown = (value: unknown): string =>
    Number.isInteger(value) ? `${value}` : brief(Number(value), 3);
  console.log(
    formatTable([columns, ...rows.map((row) => columns.map((name) => shown(row[name])))]),
  );
  console.error(`scaling.csv and scaling.svg are in ${out}`);
}
