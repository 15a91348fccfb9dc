/** The time steps: of the cells, of diffusion, and between solves for φ. */
import type { CellStepper } from "../../cells/stepper.ts";
import { brief } from "../../input/error.ts";
import { tidy } from "../clock.ts";
import { chooseStep } from "../step.ts";
import { axesOf, type TissueSettings } from "../tissue.ts";

/** In ms. */
export interface Steps {
  /** The longest that a busy cell takes. */
  cellStep: number;
  step: number;
  /** A whole number of steps. */
  solveEvery: number;
  /** In its place while no cell is busy and no electrode drives; a whole number of those. */
  quietSolveEvery: number;
  /** What φ does between two solves. */
  between: "frozen" | "predicted";
}

/** In ms, for those that are not given. `docs/torso.md` has the errors that they leave. */
const STEP = 0.05, SOLVE_EVERY = { frozen: 0.1, predicted: 0.2 }, QUIET_SOLVE_EVERY = 1;
/** In ms. With longer between solves, a wave may be over 5% too fast. */
const LAGGING = { frozen: 0.15, predicted: 0.5 };
/** Beside a good conductor φ does not follow V at all, and a share above ½ is unstable there. */
const MOST_PREDICTED = 0.45;

/**
 * Between solves φ changes by −γ times the change in V. In a plane wave γ is σᵢ/(σᵢ + σₑ) in the
 * wave's direction, so the least of those `shares` overshoots in none.
 */
export function predictedShare({ between }: Steps, shares: number[]): number {
  return between === "frozen" ? 0 : Math.min(MOST_PREDICTED, ...shares);
}

/**
 * The scheme is stable while Δt ρ(M⁻¹Kᵢ) < χ Cm. Whichever way the fibres run, no mode of a
 * trilinear cube with lumped mass is stiffer than 4 σ/h², for the largest σ.
 */
export function stableStep(tissues: Omit<TissueSettings, "cell">[], side: number): number {
  return Math.min(
    ...tissues.map(({ surfaceToVolume, capacitance, intracellular = 0 }) =>
      surfaceToVolume * capacitance * side ** 2 / (4 * Math.max(...axesOf(intracellular)))
    ),
  );
}

/** The longest step up to `limit` that divides the next power of ten. */
function roundDown(limit: number): number {
  const power = Math.floor(Math.log10(limit));
  return [5, 2.5, 2, 1].map((digits) => Number(`${digits}e${power}`)).find((step) =>
    step <= limit
  )!;
}

const wholeMultiple = (unit: number, most: number): number =>
  tidy(unit * Math.max(1, Math.floor(most / unit + 1e-6)));

/** Steps that are stable, given the `bound` of `stableStep`. */
export function chooseSteps(
  given: Partial<Steps> & Pick<Steps, "between">,
  bound: number,
  steppers: CellStepper[],
  warn: (message: string) => void,
): Steps {
  const { between, cellStep = chooseStep(undefined, steppers, warn) } = given;
  const wanted = given.solveEvery ?? SOLVE_EVERY[between];
  const accurate = Math.min(...steppers.map(({ longestStep }) => longestStep / 2));
  const longest = given.step === undefined
    ? roundDown(Math.min(STEP, accurate, bound, wanted))
    : chooseStep(given.step, steppers, warn);
  const parts = Math.max(1, Math.ceil(longest / bound - 1e-9)), step = longest / parts;
  if (parts > 1) {
    warn(
      `Diffusion on these voxels is stable with steps up to ${brief(bound)} ms, so time.step is ` +
        `cut to ${brief(step)} ms.`,
    );
  }
  const solveEvery = wholeMultiple(step, wanted);
  const quiet = given.quietSolveEvery ?? given.solveEvery ?? QUIET_SOLVE_EVERY;
  if (solveEvery > LAGGING[between]) {
    warn(
      `With method.solveEvery ${brief(solveEvery)} ms the potential lags behind the wavefront, ` +
        `which speeds up the wave and shifts the ECG. Compare with a run at ${
          SOLVE_EVERY[between]
        } ms.`,
    );
  }
  return { between, cellStep, step, solveEvery, quietSolveEvery: wholeMultiple(solveEvery, quiet) };
}
