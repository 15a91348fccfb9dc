/** The `boundaries` key: sides of the grid at which the voltage is given. */
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { lastAtMost } from "../../native/route.ts";
import { instant, voltage } from "../../scenario/quantities.ts";
import { exactlyOne } from "../../scenario/validate.ts";
import { type FiniteVolumes, SIDES } from "../../spaces/finite-volume/space.ts";
import type { Material, Sample } from "../../spaces/space.ts";

const boundary = z.strictObject({
  side: z.enum(SIDES),
  voltage: voltage.optional(),
  /** Pairs of a time and a voltage, joined by straight lines. */
  waveform: z.array(z.tuple([instant, voltage])).min(1).refine(
    (pairs) => pairs.every(([time], k) => k === 0 || time >= pairs[k - 1][0]),
    "should not go back in time.",
  ).optional(),
}).superRefine(exactlyOne("voltage", "waveform"));

export const boundariesSchema = z.array(boundary)
  .refine((all) => new Set(all.map(({ side }) => side)).size === all.length, "name a side twice.");

export type Boundaries = z.output<typeof boundariesSchema>;

/** The weights are the conductances from the cells to the side. */
export interface Wall extends Sample {
  voltageAt(time: number): number;
}

/** Collective. */
export function wallsOf(
  space: FiniteVolumes,
  materials: Material[],
  boundaries: Boundaries,
): Wall[] {
  return boundaries.map(({ side, voltage, waveform = [[0, voltage!]] }, index) => {
    const wall = space.wall(materials, side), times = waveform.map(([time]) => time);
    if (space.team.comm.sum(wall.points.length) === 0) {
      throw new InputError("touches no tissue that conducts towards it.", {
        key: ["boundaries", index, "side"],
      });
    }
    return {
      ...wall,
      voltageAt(time) {
        const k = lastAtMost(times, time);
        if (k < 0 || k === times.length - 1) return waveform[Math.max(k, 0)][1];
        const [from, low] = waveform[k], [to, high] = waveform[k + 1];
        return low + (high - low) * (time - from) / (to - from);
      },
    };
  });
}
