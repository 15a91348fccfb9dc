/** One beat of a lone cell, by the step that tissue runs. */
import { compileFormula } from "../../src/cells/codegen/formula.ts";
import { TIME } from "../../src/cells/model.ts";
import { Population } from "../../src/cells/population.ts";
import { CellStepper } from "../../src/cells/stepper.ts";

/** The voltage at each ms, under the model's own stimulus. */
export function steppedVoltages(model, kernel, end, step = 0.01) {
  const population = new Population(new CellStepper(model, kernel), Int32Array.of(0));
  const [voltage, midpoint, stimulus, rate, time] = [0, 0, 0, 0, 0].map(() => new Float64Array(1));
  const pacing = compileFormula([TIME], [model.pacing]), perMs = Math.round(1 / step);
  const samples = [voltage[0] = model.states[0].initial];
  for (let n = 0; n < end * perMs; n++) {
    time[0] = (n + 0.5) * step;
    pacing(1, time, stimulus);
    midpoint[0] = voltage[0] + step / 2 * rate[0];
    population.step({ voltage, midpoint, stimulus, rate }, time[0], n ? step : step / 2, step);
    voltage[0] += step * rate[0];
    if ((n + 1) % perMs === 0) samples.push(voltage[0]);
  }
  return samples;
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
  return Math.max(...a.map((value, k) => Math.abs(value - b[k])));
}
