import * as z from "zod";
import { strideFor, USUAL_TOLERANCE } from "../cells/long-step.ts";
import type { CellStepper } from "../cells/stepper.ts";
import { brief, InputError } from "../input/error.ts";
import { duration, voltage } from "../scenario/quantities.ts";
import { tidy } from "./clock.ts";
import type { OffloadSettings } from "./offload.ts";

/** In ms. At second order it puts the Niederer slab's last activation 0.1% off. */
const ACCURATE = 0.02;
/** Upstrokes last about a millisecond, and longer steps than this do not follow them. */
const LONGEST = 0.1;

/** The longest of 1, 2 or 5 times a power of ten that is at most `limit`. */
export function roundDown(limit: number): number {
  const power = Math.floor(Math.log10(limit));
  return [5, 2, 1].map((digit) => Number(`${digit}e${power}`)).find((step) => step <= limit)!;
}

/** A step that suits the cell models: a round one, or the `given` one cut into equal parts. */
export function chooseStep(
  given: number | undefined,
  steppers: Pick<CellStepper, "longestStep" | "model">[],
  warn: (message: string) => void,
): number {
  const tightest = steppers.reduce((a, b) => b.longestStep < a.longestStep ? b : a);
  if (given === undefined) return roundDown(Math.min(ACCURATE, tightest.longestStep / 2));
  const parts = Math.ceil(given / Math.min(LONGEST, tightest.longestStep) - 1e-9);
  if (parts <= 1) return given;
  warn(
    `time.step ${brief(given)} ms is too long for ${tightest.model.name} to be stable and ` +
      `accurate, so it is taken in ${parts} sub-steps of ${brief(given / parts)} ms.`,
  );
  return given / parts;
}

/** The keys under `method` for multirate stepping. */
export const longStepKeys = {
  longStep: duration.optional(),
  stepTolerance: voltage.refine((mV) => mV > 0, "should be above zero.").optional(),
};

type LongStepSettings = z.output<z.ZodObject<typeof longStepKeys>>;

/** In ms, and in short steps: what a scenario may ask for. */
const LONGEST_LONG = 1, MOST_IN_LONG = 100;

/** The long step that goes with `step`, which is `fixed` if the scenario gave it; or none. */
export function chooseLongStep(
  { longStep, stepTolerance = USUAL_TOLERANCE, device = "none" }:
    & LongStepSettings
    & OffloadSettings,
  { step, fixed }: { step: number; fixed: boolean },
  steppers: CellStepper[],
): LongStepSettings {
  const key = ["method", "longStep"], limit = Math.min(LONGEST_LONG, MOST_IN_LONG * step);
  if (longStep && device !== "none") throw new InputError("cannot be used on a device.", { key });
  if (longStep && longStep > limit + 1e-9) {
    throw new InputError(`should be at most ${brief(limit)} ms.`, { key });
  }
  const stride = longStep
    ? Math.floor(longStep / step + 1e-6)
    : fixed || device !== "none"
    ? 1
    : Math.min(...steppers.map((stepper) => strideFor(stepper, step)));
  return stride > 1 ? { longStep: tidy(stride * step), stepTolerance } : { longStep: undefined };
}
