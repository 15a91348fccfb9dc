/** Tries the tissue's step on a lone cell, against the beat that error control gave. */
import { brief } from "../input/error.ts";
import { remembered } from "../native/cache.ts";
import { Population } from "./population.ts";
import type { Survey } from "./single/survey.ts";
import type { CellStepper } from "./stepper.ts";

/** In ms, from the longest that tissue chooses by itself. */
const STEPS = [0.02, 0.01, 0.005, 0.002, 0.001];
/** As shares of the beat's amplitude: the error of a good step, and that of one that is unsound. */
const ACCURATE = 0.01, UNSOUND = 0.1;

/** The voltage of a lone cell at each ms up to `end`, or up to where it is no longer finite. */
export function steppedBeat(
  stepper: CellStepper,
  step: number,
  end: number,
  stimulusAt: (time: number) => number,
  population = new Population(stepper, Int32Array.of(0)),
): { voltages: number[]; population: Population } {
  const perMs = Math.round(1 / step);
  const [voltage, midpoint, stimulus, rate] = [0, 0, 0, 0].map(() => new Float64Array(1));
  const fields = { voltage, midpoint, stimulus, rate };
  const voltages = [voltage[0] = stepper.model.states[0].initial];
  for (let n = 0; n < end * perMs; n++) {
    const time = (n + 0.5) * step;
    stimulus[0] = stimulusAt(time);
    midpoint[0] = voltage[0] + step / 2 * rate[0];
    if (population.step(fields, time, n ? step : step / 2, step) >= 0) break;
    voltage[0] += step * rate[0];
    if ((n + 1) % perMs === 0) voltages.push(voltage[0]);
  }
  return { voltages, population };
}

/**
 * As a share of the amplitude. It leaves out the worst 1% of the samples: on an upstroke, a tiny
 * delay is a large error.
 */
export function beatError(voltages: number[], exact: number[]): number {
  if (voltages.length < exact.length) return Infinity;
  const errors = voltages.map((v, k) => Math.abs(v - exact[k])).sort((a, b) => a - b);
  return errors[Math.floor(0.99 * errors.length)] / (Math.max(...exact) - Math.min(...exact) || 1);
}

function errorAt(step: number, stepper: CellStepper, { voltages: exact, pulse }: Survey): number {
  const { voltages } = steppedBeat(stepper, step, exact.length - 1, (t) => t < 1 ? pulse : 0);
  return beatError(voltages, exact);
}

interface Verdict {
  /** The longest step to allow, of which half is accurate; null if stability is the only limit. */
  limit: number | null;
  /** The error that is left, if no step is accurate. JSON makes an infinite one null. */
  error?: number | null;
}

function judge(stepper: CellStepper, beat: Survey, stable: number): Verdict {
  let longer: number | undefined;
  for (const step of STEPS.filter((step) => step <= stable / 2)) {
    const error = errorAt(step, stepper, beat);
    if (error <= ACCURATE) {
      return { limit: longer === undefined ? null : step * (longer < UNSOUND ? 2 : 1) };
    }
    longer = error;
  }
  return longer === undefined ? { limit: null } : { limit: 2 * STEPS.at(-1)!, error: longer };
}

/** The step `stable`, or a shorter one if half of it is not accurate; and a warning if none is. */
export function triedStep(stepper: CellStepper, beat: Survey, stable: number): [number, string?] {
  const ingredients = [stepper.identity, JSON.stringify([beat, STEPS, ACCURATE, UNSOUND])];
  const { limit, error } = remembered("verdict", ingredients, () => judge(stepper, beat, stable));
  const step = Math.min(stable, limit ?? Infinity);
  if (error === undefined) return [step];
  const outcome = error ? `is off by ${brief(100 * error, 2)}% of its amplitude` : "breaks down";
  const trial = `Even at steps of ${STEPS.at(-1)} ms, a trial beat of ${stepper.model.name}`;
  return [step, `${trial} ${outcome}. Check that the results hold at a shorter time.step.`];
}
