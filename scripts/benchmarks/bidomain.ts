/** The bidomain slab: its cost and accuracy with default settings, and its solver's iterations. */
import type { Summary } from "../../src/results/summary.ts";
import { bestSpeedUp, cellStepTime, type Figure, FIXED_STEP, runSlab } from "../measure.ts";

const run = (settings: string[], ranks = 1): Summary =>
  runSlab(["physics=bidomain", FIXED_STEP, ...settings], ranks);

/** The largest relative difference in a probe's activation. */
function gapBetween(a: Summary, b: Summary): number {
  const gaps = Object.keys(a.probes).map((name) =>
    (a.probes[name].activationMs ?? NaN) / (b.probes[name].activationMs ?? NaN) - 1
  );
  return Math.max(...gaps.map(Math.abs));
}

export default function* (): Generator<Figure> {
  const idle = run(["mesh.spacing=1 mm", "time.end=0.1 ms"]), usual = run([]);
  const { seconds, steps, unknowns, peakMemoryMb } = usual, nodes = unknowns / 2;
  const whole = 1e9 * seconds.stepping / (steps * nodes);
  yield { what: "node-step", value: whole, unit: "ns" };
  const value = whole / cellStepTime("tentusscher-2006-epi", "scalar");
  yield { what: "node-step, in scalar cell steps", value, unit: "", most: 0.4 };
  const bytes = 2 ** 20 * (peakMemoryMb - idle.peakMemoryMb) / nodes;
  yield { what: "memory", value: bytes, unit: "bytes a node", most: 2500 };
  const speedUp = bestSpeedUp(4, (ranks) => run(["time.end=20 ms"], ranks));
  yield { what: "speed-up on two ranks", value: speedUp, unit: "times", least: 1.6 };

  const tight = run(["method.tolerance=1e-8", "method.solveEvery=0.02 ms"], 2);
  const gap = 100 * gapBetween(usual, tight);
  yield { what: "activation, off a tight solve at every step", value: gap, unit: "%", most: 0.5 };
  const [coarse, fine] = ["0.2", "0.1"].map((spacing) =>
    run(["method.tolerance=1e-6", "time.end=10 ms", `mesh.spacing=${spacing} mm`], 2)
      .solver.meanIterations
  );
  yield { what: "iterations to 1e-6", value: coarse, unit: "", most: 8 };
  yield { what: "their growth at 0.1 mm", value: fine - coarse, unit: "", most: 2 };
}
