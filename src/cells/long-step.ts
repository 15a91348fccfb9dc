/** The longest step that a model's calm cells can take, by trial on a lone cell. */
import { remembered } from "../native/cache.ts";
import { survey } from "./single/survey.ts";
import { type LongSteps, Sleepers } from "./sleepers.ts";
import type { CellStepper } from "./stepper.ts";
import { beatError, steppedBeat } from "./trial.ts";

/** In short steps. */
const STRIDES = [20, 10, 5];
/** In ms. A wave's foot grows about twofold in that time, and a sleeping cell must wake for it. */
const LONGEST = 0.2;
/** How far long steps may move a beat: as a share of its amplitude, and its end in ms. */
const HARMLESS = { voltage: 0.005, end: 0.5 };
/** In mV. */
export const USUAL_TOLERANCE = 0.01;

/** As `steppedBeat`. A millisecond holds a whole number of long steps. */
function sleepyBeat(stepper: CellStepper, step: number, long: LongSteps): number[] {
  const { voltages: { length }, pulse } = survey(stepper.model);
  const cell = new Sleepers(stepper, Int32Array.of(0), 1, long), urgent = new Uint8Array(1);
  const [voltage, midpoint, stimulus, rate] = [0, 0, 0, 0].map(() => new Float64Array(1));
  const fields = { voltage, midpoint, stimulus, rate };
  const [perMs, stride] = [1, long.length].map((time) => Math.round(time / step));
  const voltages = [voltage[0] = stepper.model.states[0].initial];
  for (let n = 0; voltages.length < length; n++) {
    stimulus[0] = (urgent[0] = +(n < perMs)) * pulse;
    if (n % stride === 0) cell.settle(fields, rate, urgent, n * step, n ? step : 0);
    midpoint[0] = voltage[0] + step / 2 * rate[0];
    if (cell.step(fields, (n + 0.5) * step, n ? step : step / 2, step) >= 0) break;
    voltage[0] += step * rate[0];
    if ((n + 1) % perMs === 0) voltages.push(voltage[0]);
  }
  return voltages;
}

/** When a beat, with a voltage for each ms, is back by 90% of its amplitude; 0 if it never is. */
function endOf(voltages: number[]): number {
  const peak = Math.max(...voltages), level = voltages[0] + 0.1 * (peak - voltages[0]);
  const k = voltages.findIndex((v, at) => v < level && at > voltages.indexOf(peak));
  return k < 0 ? 0 : k - (voltages[k] - level) / (voltages[k] - voltages[k - 1]);
}

/** How many short steps make a long one; 1 if no longer one is accurate. */
export function strideFor(stepper: CellStepper, step: number): number {
  const ingredients = [
    stepper.identity,
    JSON.stringify([step, STRIDES, LONGEST, HARMLESS, USUAL_TOLERANCE]),
  ];
  return remembered("stride", ingredients, () => {
    const { voltages: { length }, pulse } = survey(stepper.model);
    const { voltages } = steppedBeat(stepper, step, length - 1, (time) => time < 1 ? pulse : 0);
    return STRIDES.filter((stride) => stride * step <= LONGEST + 1e-9).find((stride) => {
      const long = { length: Number((stride * step).toPrecision(10)), tolerance: USUAL_TOLERANCE };
      const beat = sleepyBeat(stepper, step, long);
      return beatError(beat, voltages) <= HARMLESS.voltage &&
        Math.abs(endOf(beat) - endOf(voltages)) <= HARMLESS.end;
    }) ?? 1;
  });
}
