/** Multirate stepping against fixed steps: at its best over a whole beat, and at its worst. */
import type { Summary } from "../../src/results/summary.ts";
import { cellStepTime, type Figure, FIXED_STEP, runScenario, runSlab } from "../measure.ts";

function worst(a: Summary, b: Summary, key: "activationMs" | "apd90Ms", relative: boolean): number {
  return Math.max(
    ...Object.keys(a.probes).map((name) => {
      const [own, wanted] = [a, b].map(({ probes }) => probes[name][key] ?? NaN);
      return Math.abs(own - wanted) / (relative ? wanted / 100 : 1);
    }),
  );
}

function* wholeBeat(): Generator<Figure> {
  const [beat, fixed] = [[], [FIXED_STEP]].map((more) => runSlab(["time.end=500 ms", ...more]));
  const cost = 1e9 * beat.seconds.stepping / (fixed.steps * fixed.unknowns);
  yield { what: "a beat, for each node and 0.02 ms", value: cost, unit: "ns" };
  const value = cellStepTime("tentusscher-2006-epi", "scalar") / cost;
  yield { what: "faster than a scalar cell step", value, unit: "times", least: 40 };
  const speedUp = fixed.seconds.stepping / beat.seconds.stepping;
  yield { what: "faster than fixed steps", value: speedUp, unit: "times" };
  yield {
    what: "activation",
    value: worst(beat, fixed, "activationMs", true),
    unit: "%",
    most: 0.5,
  };
  yield { what: "APD90", value: worst(beat, fixed, "apd90Ms", false), unit: "ms", most: 1 };
}

/** A tolerance that no cell meets shows what the choosing costs when it gains nothing. */
function* fibrillation(): Generator<Figure> {
  const cases = [[FIXED_STEP], [], ["method.stepTolerance=1e-9 mV"]];
  const rounds = [0, 1, 2].map(() => cases.map((own) => runScenario("fibrillation.ts", own)));
  const [fixed, usual, useless] = cases.map((_, k) =>
    Math.min(...rounds.map((round) => round[k].seconds.stepping))
  );
  const { cellWork = NaN, reentry } = rounds[0][1];
  yield { what: "fibrillation: rotors born", value: reentry!.tracks, unit: "", least: 5 };
  yield { what: "fibrillation: cell steps", value: cellWork, unit: "of fixed steps'" };
  yield { what: "fibrillation: time", value: usual / fixed, unit: "of fixed steps'", most: 1.1 };
  yield { what: "with no cell asleep", value: useless / fixed, unit: "of fixed steps'" };
}

export default function* (): Generator<Figure> {
  yield* wholeBeat();
  yield* fibrillation();
}
