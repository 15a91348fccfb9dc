/** Ends the program after an error, with one message however many ranks met it. */
import { InputError, Interrupted, RunError } from "../input/error.ts";
import { Comm } from "../native/comm.ts";
import { launchedAsRank, runtimeStarted, shim } from "../native/runtime.ts";

/** How long a rank that has failed waits to learn whether the others have too. */
const WAIT_SECONDS = 3;

/** Whether this rank is the one to speak, and whether all ranks are here. */
function confer(): { speaks: boolean; together: boolean } {
  if (!launchedAsRank()) return { speaks: true, together: runtimeStarted() };
  try {
    const all = new Int32Array(1);
    shim().runtimeAllFailed(WAIT_SECONDS, all);
    return { speaks: !all[0] || Comm.world().rank === 0, together: all[0] === 1 };
  } catch {
    return { speaks: true, together: false };
  }
}

export function fail(error: unknown): never {
  const cause = error instanceof SuppressedError ? error.suppressed : error;
  const { speaks, together } = confer();
  const expected = cause instanceof InputError || cause instanceof RunError;
  if (speaks) console.error(expected ? cause.message : cause);
  // A rank that fails alone just exits, and the launcher then ends the others.
  if (together) shim().runtimeStop();
  Deno.exit(cause instanceof InputError ? 2 : cause instanceof Interrupted ? 75 : 1);
}
