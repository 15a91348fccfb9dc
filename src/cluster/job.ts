/** Jobs in SLURM's queue. */
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, RunError } from "../input/error.ts";
import { exists, readText, writeAtomically } from "../input/files.ts";
import { duration, type Time } from "../scenario/quantities.ts";
import { validate } from "../scenario/validate.ts";
import type { Estimate } from "./estimate.ts";
import { type JobPlan, jobScript } from "./script.ts";
import { loadSite, type SiteData } from "./site.ts";
import { partitionOf, queue, sbatch, scancel, underWay } from "./slurm.ts";
import { progressIn } from "./status.ts";

/** What to ask of SLURM. */
export interface JobOptions {
  /** A profile, or its file. The default is `RHEOBASE_SITE`, or `~/.config/rheobase/site.yaml`. */
  site?: string | SiteData;
  /** In place of the profile's. */
  account?: string;
  partition?: string;
  name?: string;
  /** The wall time of each part of the job. The default is twice the estimate, and some more. */
  time?: Time;
  /** Jobs, or their numbers, that must succeed first. */
  after?: (Job | string)[];
  /** Only make the script. */
  dryRun?: boolean;
}

const RECORD = "job.json";
/** In ms: what a job gets beyond twice its estimate, without an estimate, and at the most. */
const SPARE = 600_000, UNKNOWN = 3_600_000, DAY = 86_400_000;
const MEMORY_MARGIN = 1.5;

/** The jobs that a folder was last given to. */
export function jobsIn(folder: string): string[] {
  return exists(join(folder, RECORD)) ? JSON.parse(readText(join(folder, RECORD))).ids : [];
}

/**
 * One job, a job array, or the jobs of a scaling study.
 *
 * ```ts
 * import { submit } from "rheobase";
 * import { match } from "node:assert/strict";
 *
 * const set = ["mesh.spacing=1 mm"];
 * const job = await submit("scenarios/niederer.ts", { out: "slab", ranks: 4, set, dryRun: true });
 * match(job.script, /#SBATCH --ntasks=4/);
 * ```
 */
export class Job {
  /** After a dry run, `ids` is empty. */
  constructor(readonly ids: string[], readonly out: string, readonly script = "") {}

  /** SLURM's word for it, such as PENDING, RUNNING or COMPLETED, or UNKNOWN once it has forgotten. */
  state(): string {
    const rows = queue().filter(({ id }) => this.ids.includes(id));
    const telling = rows.find(({ state }) => state === "RUNNING") ?? rows.find(underWay) ??
      rows.find(({ state }) => state !== "COMPLETED") ?? rows[0];
    return telling?.state ?? "UNKNOWN";
  }

  /** Waits for the end, through any requeues, and throws unless that is a success. */
  async wait(): Promise<void> {
    for (let pause = 200; this.underWay(); pause = Math.min(30_000, 1.2 * pause)) {
      await sleep(pause);
    }
    const state = this.ids.length ? this.state() : "COMPLETED";
    if (state === "COMPLETED" || (state === "UNKNOWN" && progressIn(this.out).done)) return;
    throw new RunError(`Job ${this.ids.join(", ")} ended as ${state}. Its log is in ${this.out}.`);
  }

  underWay(): boolean {
    return this.ids.length > 0 && queue().some((row) => this.ids.includes(row.id) && underWay(row));
  }

  /** A run that is under way leaves a checkpoint. */
  cancel(): void {
    this.ids.forEach(scancel);
  }
}

/** SLURM refuses to wait for a job that it has forgotten. */
function awaited(after: JobOptions["after"] = []): string[] {
  return after.flatMap((job) => {
    if (typeof job !== "string") {
      return job.ids.length && job.state() === "UNKNOWN" && progressIn(job.out).done ? [] : job.ids;
    }
    if (/^\d+$/.test(job)) return [job];
    throw new InputError(
      `A job to wait for should be given by its number; found ${JSON.stringify(job)}.`,
    );
  });
}

/** Refuses a folder that a job in the queue is to write. */
export function refuseQueued(folder: string): void {
  const earlier = new Job(jobsIn(folder), folder);
  if (!earlier.underWay()) return;
  const problem = `belongs to job ${
    earlier.ids.join(", ")
  }, which is ${earlier.state()}. Cancel that first.`;
  throw new InputError(problem, { file: folder });
}

export type Work =
  & Pick<JobPlan, "name" | "ranks" | "threads" | "items" | "command" | "finally">
  & { estimate?: Estimate };

/** Writes a script for each piece of work into `out`, and submits them. */
export async function enqueue(out: string, works: Work[], options: JobOptions): Promise<Job> {
  const site = await loadSite(options.site);
  site.account = options.account ?? site.account;
  site.partition = options.partition ?? site.partition;
  const partition = partitionOf(site.partition);
  const folder = resolve(out), after = awaited(options.after);
  const longest = site.longest ?? Math.min(DAY, partition?.longest ?? DAY);
  const requestMemory = site.requestMemory ?? partition?.countsMemory ?? true;
  const scripts = works.map(({ estimate, ...work }) =>
    jobScript({
      ...work,
      name: options.name ?? work.name,
      folder,
      folderExists: !options.dryRun || exists(folder),
      after,
      notes: estimate?.notes ?? ["Rheobase: a script, whose needs are not known."],
      wallTime: options.time === undefined
        ? Math.min(longest, estimate ? 2000 * estimate.seconds + SPARE : UNKNOWN)
        : validate(duration, options.time, ["time"]),
      memoryMbPerRank: estimate && requestMemory
        ? MEMORY_MARGIN * estimate.memoryMbPerRank
        : undefined,
    }, site)
  );
  const job = new Job([], folder, scripts.join("\n"));
  if (options.dryRun) return job;
  Deno.mkdirSync(folder, { recursive: true });
  scripts.forEach((script, k) => {
    const path = join(folder, scripts.length === 1 ? "job.sh" : `job-${k + 1}.sh`);
    writeAtomically(path, script);
    job.ids.push(sbatch(path));
    writeAtomically(join(folder, RECORD), `${JSON.stringify({ ids: job.ids })}\n`);
  });
  return job;
}
