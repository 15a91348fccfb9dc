/** The text of a job script. Whatever the user has named stays text in it. */
import { InputError } from "../input/error.ts";
import { cacheFolder } from "../native/cache.ts";
import { words } from "../native/compiler.ts";
import { findPetsc } from "../native/petsc.ts";
import { nativeVersions } from "../native/runtime.ts";
import type { Site } from "./site.ts";
import { MARK, offersPmix } from "./slurm.ts";

/** Shell code of our own, as opposed to text. */
export type Word = string | { code: string };

export interface JobPlan {
  name: string;
  /** Where the job runs, and its script and log go. */
  folder: string;
  /** If not, SLURM could not open the log there. */
  folderExists: boolean;
  ranks: number;
  threads: number;
  /** In ms. */
  wallTime: number;
  memoryMbPerRank?: number;
  /** The numbers of the jobs that must succeed first. */
  after: string[];
  /** For a job array, the value of `$item` in each task. */
  items?: string[];
  /** What each rank runs. */
  command: Word[];
  /** Runs on one core once that has ended for good, well or not. */
  finally?: Word[];
  /** Lines for the reader. */
  notes: string[];
}

/** A job that never gets anywhere must not take its place in the queue for ever. */
const MOST_REQUEUES = 200;

/** One word for the shell. */
export function quoted(word: Word): string {
  if (typeof word !== "string") return word.code;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

const line = (command: Word[]): string => command.map(quoted).join(" ");

/** sbatch reads these lines itself: it expands nothing, but knows quotes and backslashes. */
function directive(option: string, value: string | number | true): string {
  if (value === true) return `#SBATCH --${option}`;
  if (/\p{Cc}/u.test(`${value}`)) {
    throw new InputError(
      `A job's ${option} cannot hold a line break or a tab: ${JSON.stringify(value)}.`,
    );
  }
  const text = /^[\w@%+=:,./-]+$/.test(`${value}`)
    ? value
    : `"${`${value}`.replace(/["\\]/g, "\\$&")}"`;
  return `#SBATCH --${option}=${text}`;
}

/** SLURM would take these letters in the log's path for patterns, so the script opens the log. */
const ownLog = ({ folder }: JobPlan): boolean => /[%\\]/.test(folder);

function directives(plan: JobPlan, site: Site): string[] {
  const { after, items, memoryMbPerRank, ranks, threads, wallTime } = plan;
  const minutes = Math.ceil(wallTime / 60_000), twoDigits = (n: number) => `${n}`.padStart(2, "0");
  const margin = Math.ceil(Math.min(site.margin, minutes * 30_000) / 1000);
  const ownMemory = Object.keys(site.options).some((option) => /^mem(-per-\w+)?$/.test(option));
  const options = {
    "job-name": plan.name,
    account: site.account,
    partition: site.partition,
    ntasks: ranks,
    "ntasks-per-node": site.ranksPerNode && Math.min(ranks, site.ranksPerNode),
    "cpus-per-task": threads,
    "mem-per-cpu": memoryMbPerRank && !ownMemory
      ? `${Math.ceil(memoryMbPerRank / threads)}M`
      : undefined,
    time: `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:00`,
    array: items && `0-${items.length - 1}`,
    dependency: after.length ? `afterok:${after.join(":")}` : undefined,
    "kill-on-invalid-dep": after.length ? "yes" : undefined,
    chdir: plan.folderExists ? plan.folder : undefined,
    output: ownLog(plan) ? "/dev/null" : items ? "slurm-%A-%a.log" : "slurm-%j.log",
    "open-mode": "append",
    signal: `B:USR1@${margin}`,
    requeue: true as const,
    ...site.options,
    comment: MARK,
  };
  return Object.entries(options).flatMap(([option, value]) =>
    value === undefined ? [] : [directive(option, value)]
  );
}

function launcherOf({ ranks, threads }: JobPlan, { launcher, binding }: Site): string[] {
  const pmix = (): boolean => /Open MPI/.test(nativeVersions().mpi) && offersPmix();
  const given = typeof launcher === "string" ? words(launcher) : launcher;
  const command = given ?? ["srun", ...pmix() ? ["--mpi=pmix"] : []];
  if (!/(^|\/)srun$/.test(command[0])) {
    return [...command, "-n", `${ranks}`, ...binding ? ["--bind-to", binding] : []];
  }
  // Ranks that stop together end within moments, so one that ends alone has failed.
  return [
    ...command,
    `--cpus-per-task=${threads}`,
    "--wait=30",
    ...binding ? [`--cpu-bind=${binding}`] : [],
  ];
}

export function jobScript(plan: JobPlan, site: Site): string {
  const environment = {
    RHEOBASE_CACHE: cacheFolder(),
    RHEOBASE_OFFLINE: "1",
    PETSC_DIR: findPetsc().folder,
    ...site.environment,
  };
  return [
    "#!/bin/bash",
    ...plan.notes.map((note) => `# ${note}`),
    ...directives(plan, site),
    "",
    ...plan.folderExists
      ? []
      : [`mkdir -p ${quoted(plan.folder)} && cd ${quoted(plan.folder)} || exit`],
    ...ownLog(plan) ? ['exec >> "slurm-$SLURM_JOB_ID.log" 2>&1'] : [],
    ...site.modules.map((module) => `${line(["module", "load", module])} || exit`),
    ...Object.entries(environment).map(([name, value]) => `export ${name}=${quoted(value)}`),
    ...plan.items
      ? [
        "items=(",
        ...plan.items.map((item) => `  ${quoted(item)}`),
        ")",
        "item=${items[SLURM_ARRAY_TASK_ID]}",
      ]
      : [],
    "",
    "# SLURM sends USR1 shortly before the wall time, and TERM when the job is cancelled.",
    `trap 'warned=1; kill -USR1 "$ranks"' USR1`,
    "trap 'cancelled=1' TERM",
    `${line([...launcherOf(plan, site), ...plan.command])} &`,
    "ranks=$!",
    `while wait "$ranks"; status=$?; kill -0 "$ranks" 2> /dev/null; do :; done`,
    "",
    "# Status 75 is a stop with a checkpoint. Ranks that are still starting die of the signal.",
    `if (( !cancelled && (status == 75 || (warned && status > 128)) && SLURM_RESTART_COUNT < ${MOST_REQUEUES} )); then`,
    `  scontrol requeue "$SLURM_JOB_ID"`,
    ...plan.finally ? ["else", `  ${line(plan.finally)}`] : [],
    "fi",
    `exit "$status"`,
    "",
  ].join("\n");
}
