/** Finds the diffusivity at which a cable carries a wave at a wanted speed. */
import { type Cable, cableSpeed, convergedSpeed, FINE } from "./cable.ts";

/** The share by which the speed may be missed, and the most cables that are run for it. */
const TOLERANCE = 1e-3, MOST_TRIALS = 25;

/**
 * In mm²/ms, for a speed in mm/ms on elements `width` mm long; NaN if no wave is that slow there.
 *
 * A cable gives the speed c at the spacing s = width/√D, and the wave then moves at c √D. So s is
 * sought at which c/s, the elements crossed in a ms, is speed/width. That falls as s grows.
 */
export function diffusivityFor(
  speed: number,
  width: number,
  cable: Omit<Cable, "spacing">,
): number {
  const converged = convergedSpeed(cable.stepper), ideal = width * converged / speed;
  if (ideal <= FINE) return converged ? (speed / converged) ** 2 : NaN;
  let [finer, coarser, spacing] = [0, Infinity, ideal];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    spacing = Number(spacing.toPrecision(5));
    const excess = cableSpeed({ ...cable, spacing }) / spacing * width / speed;
    if (Math.abs(excess - 1) <= TOLERANCE) return (width / spacing) ** 2;
    if (excess > 1) finer = spacing;
    else coarser = spacing;
    // On a coarse cable c/s falls faster than 1/s, so a full correction would overshoot.
    const next = spacing * excess ** 0.75;
    spacing = next > finer && next < coarser ? next : (finer + coarser) / 2;
  }
  return NaN;
}
