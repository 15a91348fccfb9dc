/** Which leaves of a slab to refine, by the voltage's gradient. */
import { largestChange, steepnessOf } from "../../spaces/slab/history.ts";
import type { Pass } from "./pass.ts";
import type { Problem } from "./problem.ts";

/**
 * With η² = ∫|∇V|² on a leaf, it is marked if w η is a share of the largest η. The weight w favours
 * the bottom, where a coarse mesh would erase the front that comes in. That rule is blind to changes
 * in time and to a front beside a steeper one, which the ceiling catches. Collective.
 */
export function markByGradient(
  { base, settings, team, unit }: Pick<Problem, "base" | "settings" | "team" | "unit">,
  { duration, fields: [voltage], mesh: { euler, prisms } }: Pass,
  refinable: boolean[],
): boolean[] {
  const { bottomWeight, ceiling, enough, floor, refine } = settings, { comm, dimension } = base;
  const all = steepnessOf(team, dimension, prisms, duration, voltage);
  const largest = comm.max(all.reduce((most, { gradient }) => Math.max(most, gradient), 0));
  const total = comm.sum(all.reduce((sum, { gradient }) => sum + gradient, 0));
  const wanted = total * unit ** (1 - dimension / 2) > enough;
  return all.map(({ change, gradient }, k) => {
    const weight = !euler && prisms[k].from === 0 ? bottomWeight : 1;
    const steep = wanted && change > floor && weight * gradient >= refine * largest;
    return refinable[k] && (steep || largestChange(prisms[k], voltage, !euler) > ceiling);
  });
}
