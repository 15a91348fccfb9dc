import type { CellStepper } from "../cells/stepper.ts";
import { brief } from "../input/error.ts";

/** In ms. At second order it puts the Niederer slab's last activation 0.1% off. */
const ACCURATE = 0.02;
/** Upstrokes last about a millisecond, and longer steps than this do not follow them. */
const LONGEST = 0.1;

/** The longest of 1, 2 or 5 times a power of ten that is at most `limit`. */
function roundDown(limit: number): number {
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
