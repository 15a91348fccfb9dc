/** SLURM's own commands. No shell stands between them and their arguments. */
import { RunError } from "../input/error.ts";
import { output } from "../native/compiler.ts";

/** The output of a query, or undefined where SLURM is missing or does not know the answer. */
function ask(command: string[]): string | undefined {
  try {
    return output(command);
  } catch (error) {
    if (error instanceof RunError) return undefined;
    throw error;
  }
}

/** SLURM's `[days-]hours:minutes:seconds` or `minutes:seconds`, in ms; else infinity. */
export function parseTime(text: string): number {
  if (!/^(\d+-)?\d+(:\d+)+$/.test(text)) return Infinity;
  const parts = text.split(/[-:]/).map(Number).reverse();
  return 1000 * parts.reduce((sum, part, k) => sum + part * [1, 60, 3600, 86400][k], 0);
}

export interface Partition {
  /** In ms. */
  longest: number;
  /** A cluster that does not count memory refuses any request for it. */
  countsMemory: boolean;
}

/** The partition of that name, or the default one; undefined if SLURM cannot be asked. */
export function partitionOf(name?: string): Partition | undefined {
  const rows = ask(["sinfo", "--noheader", "--format=%P %l %m"])?.split("\n").map((row) =>
    row.split(" ")
  );
  const row = rows?.find(([own]) => name ? own.replace("*", "") === name : own.endsWith("*"));
  return row && { longest: parseTime(row[1]), countsMemory: parseInt(row[2]) > 1 };
}

/** Open MPI under `srun` needs PMIx, which is seldom the default. If in doubt, yes. */
export function offersPmix(): boolean {
  try {
    const { success, stdout, stderr } = new Deno.Command("srun", { args: ["--mpi=list"] })
      .outputSync();
    return !success ||
      [stdout, stderr].some((text) => /\bpmix\b/.test(new TextDecoder().decode(text)));
  } catch {
    return true;
  }
}

/** Returns the job's number. */
export function sbatch(script: string): string {
  return output(["sbatch", "--parsable", script]).split(";")[0];
}

export interface Queued {
  id: string;
  /** Such as PENDING or RUNNING. */
  state: string;
  folder: string;
}

/** What every job of ours carries as its comment. */
export const MARK = "rheobase";

const UNDER_WAY =
  /^(PENDING|RUNNING|SUSPENDED|CONFIGURING|COMPLETING|REQUEUE|RESIZING|S(IGNAL|TAGE|TOPPED))/;

export const underWay = ({ state }: Queued): boolean => UNDER_WAY.test(state);

/** This user's jobs that SLURM still remembers, with a row for each task of an array. */
export function queue(): Queued[] {
  const rows = output([
    "squeue",
    "--me",
    "--noheader",
    "--array",
    "--states=all",
    "--format=%k|%F|%T|%Z",
  ]);
  return rows.split("\n").map((row) => row.split("|")).filter(([comment]) => comment === MARK)
    .map(([, id, state, ...folder]) => ({ id, state, folder: folder.join("|") }));
}

export function scancel(id: string): void {
  output(["scancel", "--", id]);
}
