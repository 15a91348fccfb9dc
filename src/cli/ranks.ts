import { InputError } from "../input/error.ts";
import { Comm } from "../native/comm.ts";
import { launchedAsRank } from "../native/runtime.ts";

/**
 * Returns in a process that is to do the work. Any other starts the ranks, and exits with them; it
 * passes a request to stop on as `stop`.
 */
export async function becomeRank(
  { ranks, threads = 1 }: { ranks?: number; threads?: number },
  stop: Deno.Signal = "SIGTERM",
) {
  if (ranks === undefined) return;
  if (launchedAsRank()) {
    const { size } = Comm.world();
    if (size !== ranks) throw new InputError(`--ranks is ${ranks}, but the job has ${size} ranks.`);
  } else if (ranks > 1) {
    const { relaunch } = await import("../cluster/mpirun.ts");
    Deno.exit(await relaunch(ranks, threads, stop));
  }
}
