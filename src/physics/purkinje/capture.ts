import { brief } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import type { Conduction } from "./conduction.ts";

/** In mV: the rise that a wave gives even a heavily loaded terminal, and that of excited muscle. */
const ARRIVED = 20, EXCITED = 60;
/** In ms: several times the longest delay of a junction. */
const PATIENCE = 25;

/**
 * Warns if waves reach the junctions and the muscle never follows. The function that it returns is
 * called after each step, and sees the same voltages on every rank.
 */
export function captureWatch(
  { unknowns, outside, diffusion: { outlets } }: Conduction,
  muscleAtRest: Float64Array,
  warn: Context["warn"],
): (time: number) => void {
  const rest = unknowns[outlets[0]];
  let arrival = Infinity, settled = false;
  return (time) => {
    if (settled) return;
    for (let k = 0; k < outlets.length; k++) {
      if (unknowns[outlets[k]] > rest + ARRIVED) arrival = Math.min(arrival, time);
      settled ||= outside[k] > muscleAtRest[k] + EXCITED;
    }
    if (settled || time < arrival + PATIENCE) return;
    settled = true;
    warn(
      `A wave reached the Purkinje-muscle junctions at ${
        brief(arrival, 3)
      } ms, and ${PATIENCE} ms ` +
        "later none has excited the muscle.\n  The better the muscle conducts, the more current " +
        "it needs: raise purkinje.radius, or lower purkinje.junctions.resistance.",
    );
  };
}
