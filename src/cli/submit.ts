import { join, parse } from "node:path";
import type { Job, JobOptions } from "../cluster/job.ts";
import { parseTime } from "../cluster/slurm.ts";
import { submit, type SubmitOptions } from "../cluster/submit.ts";
import { latestFolder, unusedFolder } from "../results/folder.ts";
import type { Time } from "../scenario/quantities.ts";

export interface JobFlags extends Omit<JobOptions, "time" | "site"> {
  site?: string;
  time?: string;
  wait?: boolean;
}

/** As for sbatch, a time may have colons, and a bare number is in minutes. */
export function jobOptionsOf({ time, ...flags }: JobFlags): JobOptions {
  const known = time === undefined ? Infinity : parseTime(/^\d+$/.test(time) ? `${time}:00` : time);
  return { ...flags, time: known < Infinity ? `${known} ms` : time as Time };
}

/** Prints the script of a dry run, or else the job's number. */
export async function announce(job: Job, { dryRun, wait }: JobFlags): Promise<void> {
  if (job.script === "") return console.error(`Every case in ${job.out} is done already.`);
  if (dryRun) return console.log(job.script.trimEnd());
  console.log(job.ids.join("\n"));
  console.error(`Submitted. The script, its log and the results go to ${job.out}`);
  if (wait) await job.wait();
}

export async function submitFile(
  file: string,
  flags: JobFlags & Omit<Partial<SubmitOptions>, keyof JobFlags>,
): Promise<void> {
  const usual = join("results", parse(file).name);
  const out = flags.out ??
    (flags.overwrite ? usual : (flags.resume ? latestFolder : unusedFolder)(usual));
  await announce(await submit(file, { ...jobOptionsOf(flags), out }), flags);
}
