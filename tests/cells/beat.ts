/** One beat of a lone cell, by the step that tissue runs. */
import { equal } from "node:assert/strict";
import { compileFormula } from "../../src/cells/codegen/formula.ts";
import { TIME } from "../../src/cells/model.ts";
import { CellStepper } from "../../src/cells/stepper.ts";
import { steppedBeat } from "../../src/cells/trial.ts";

/** The voltage at each ms, under the model's own stimulus. */
export function steppedVoltages(model, kernel, end, step = 0.01) {
  const pacing = compileFormula([TIME], [model.pacing]);
  const time = new Float64Array(1), stimulus = new Float64Array(1);
  return steppedBeat(new CellStepper(model, kernel), step, end, (now) => {
    pacing(1, time.fill(now), stimulus);
    return stimulus[0];
  }).voltages;
}

/** The ms between the first two crossings of 10% of the amplitude, from samples at each ms. */
export function apd90(samples) {
  const level = samples[0] + 0.1 * (Math.max(...samples) - samples[0]);
  const up = samples.findIndex((v) => v > level);
  const down = samples.findIndex((v, t) => t > up && v < level);
  const crossing = (t) => t - (samples[t] - level) / (samples[t] - samples[t - 1]);
  return crossing(down) - crossing(up);
}

/** One column, counted from 1, of a public trace. */
export function publicTrace(file, column) {
  const rows = Deno.readTextFileSync(file).trim().split("\n").slice(1);
  return rows.map((row) => Number(row.split(",")[column - 1]));
}

export function largestDifference(a, b) {
  equal(a.length, b.length, "a trace ends early");
  return Math.max(...a.map((value, k) => Math.abs(value - b[k])));
}
