/** A whole step of one node on one core, against one cell step of the scalar kernel. */
import { cellStepTime, type Figure, FIXED_STEP, median, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const rounds = [1, 2, 3].map(() => {
    const { seconds, steps, unknowns } = runSlab([FIXED_STEP]);
    const scalar = cellStepTime("tentusscher-2006-epi", "scalar");
    return { whole: 1e9 * seconds.stepping / (steps * unknowns), scalar };
  });
  yield { what: "node-step, 0.2 mm slab", value: median(rounds.map((r) => r.whole)), unit: "ns" };
  yield { what: "scalar cell step", value: median(rounds.map((r) => r.scalar)), unit: "ns" };
  const value = median(rounds.map(({ whole, scalar }) => scalar / whole));
  yield { what: "node-steps in the time of a scalar cell step", value, unit: "", least: 10 };
}
