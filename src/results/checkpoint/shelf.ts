/** The checkpoints of one results folder. Each appears, and disappears, by a rename. */
import { join } from "node:path";
import { InputError } from "../../input/error.ts";
import { exists, syncToDisk } from "../../input/files.ts";
import type { Comm } from "../../native/comm.ts";
import type { StateTable } from "../../physics/physics.ts";
import { Checkpoint, Damaged, writeCheckpoint } from "./checkpoint.ts";

const SHELF = "checkpoints", WHOLE = /^step-(\d+)$/, PASSING = "unfinished";

const stepOf = (name: string): number => Number(WHOLE.exec(name)?.[1]);

/** Their names, the latest first. */
export function checkpointsIn(results: string): string[] {
  if (!exists(`${join(results, SHELF)}/.`)) return [];
  return [...Deno.readDirSync(join(results, SHELF))].map(({ name }) => name)
    .filter((name) => WHOLE.test(name)).sort((a, b) => stepOf(b) - stepOf(a));
}

/** Removes the checkpoints that pass `test`, the latest first, and whatever a crash has left. */
export function removeCheckpoints(
  results: string,
  test: (step: number, position: number) => boolean,
): void {
  const passing = join(results, SHELF, PASSING);
  if (exists(passing)) Deno.removeSync(passing, { recursive: true });
  for (const name of checkpointsIn(results).filter((name, k) => test(stepOf(name), k))) {
    Deno.renameSync(join(results, SHELF, name), passing);
    Deno.removeSync(passing, { recursive: true });
  }
}

/** Adds the checkpoint for a step, and only then removes all but the last `keep`. Collective. */
export function addCheckpoint<Data>(
  comm: Comm,
  results: string,
  { step, keep }: { step: number; keep: number },
  data: Data,
  tables: Record<string, StateTable>,
): void {
  const shelf = join(results, SHELF), passing = join(shelf, PASSING);
  comm.onRoot(() => void Deno.mkdirSync(passing, { recursive: true }));
  try {
    writeCheckpoint(comm, passing, data, tables);
    comm.onRoot(() => {
      Deno.renameSync(passing, join(shelf, `step-${`${step}`.padStart(9, "0")}`));
      syncToDisk(shelf);
    });
  } finally {
    comm.onRoot(() => removeCheckpoints(results, (_, position) => position >= keep));
  }
}

/** The latest that is whole, or undefined if there never was one. Collective. */
export function latestCheckpoint<Data>(
  comm: Comm,
  results: string,
  warn: (message: string) => void,
): Checkpoint<Data> | undefined {
  const faults: string[] = [];
  for (const name of comm.onRoot(() => checkpointsIn(results))) {
    try {
      const checkpoint = new Checkpoint<Data>(comm, join(results, SHELF, name));
      faults.forEach((fault) => warn(`The checkpoint ${fault}. Going on from ${name}.`));
      return checkpoint;
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      faults.push(`${name} is damaged: ${error.message}`);
    }
  }
  if (faults.length === 0) return undefined;
  const advice = "To start again from time 0, pass --overwrite.";
  const problem = ["has no whole checkpoint.", ...faults, advice].join("\n  ");
  throw new InputError(problem, { file: results });
}
