import { resolve } from "node:path";
import { Job, jobsIn } from "../cluster/job.ts";
import { queue } from "../cluster/slurm.ts";
import { progressIn } from "../cluster/status.ts";
import { InputError } from "../input/error.ts";
import { exists } from "../input/files.ts";
import { formatTable } from "./table.ts";

/** The job with that number, or the one that was given that folder. */
function jobNamed(name: string): Job {
  if (exists(`${name}/.`)) return new Job(jobsIn(name), resolve(name));
  const row = /^\d+$/.test(name) ? queue().find(({ id }) => id === name) : undefined;
  if (row) return new Job([row.id], row.folder);
  throw new InputError(`"${name}" is neither a folder nor a job of yours that SLURM still knows.`);
}

export function status(names: string[], { json }: { json?: boolean }): void {
  const named = names.length ? names : [...new Set(queue().map(({ id }) => id))];
  const rows = named.map(jobNamed).map((job) => ({
    job: job.ids.join(",") || "-",
    state: job.ids.length ? job.state() : "-",
    folder: job.out,
    ...progressIn(job.out),
  }));
  const table = rows.map(({ job, state, progress, folder }) => [job, state, progress, folder]);
  console.log(
    json
      ? JSON.stringify(rows, null, 2)
      : formatTable([["job", "state", "progress", "folder"], ...table]),
  );
}

export function cancel(names: string[]): void {
  for (const job of names.map(jobNamed)) {
    if (job.ids.length === 0) throw new InputError("was never given to a job.", { file: job.out });
    const underWay = job.underWay();
    if (underWay) job.cancel();
    console.error(`Job ${job.ids.join(", ")} ${underWay ? "is cancelled" : "had ended already"}.`);
  }
}
