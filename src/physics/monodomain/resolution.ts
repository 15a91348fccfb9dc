/** Warns of a mesh that is too coarse for the wavefront. */
import { brief, formatKey } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import type { Axes, Material } from "../../spaces/space.ts";
import { type Cable, cableSpeed, convergedSpeed, FINE } from "./cable.ts";

/** The share by which a wave's speed may be off without a warning. */
const TOLERATED = 0.05;

function verdict(error: number): string {
  if (error === -1) return "do not travel at all (100% too slow)";
  return `are about ${Math.round(100 * Math.abs(error))}% too ${error < 0 ? "slow" : "fast"}`;
}

/** Compares cables at the elements' `widths` with a converged one. Collective. */
export function checkResolution(
  widths: Axes,
  material: Material,
  cable: Omit<Cable, "spacing">,
  { comm, warn }: Context,
): void {
  const { capacity, conductivity, key } = material;
  const [along, ...others] = widths.map((width, axis) => ({
    width,
    // Rounded, so that the same cable is found in the cache on any number of ranks.
    spacing: Number((width / Math.sqrt(conductivity[axis] / capacity)).toPrecision(3)),
  })).map((axis) => Number.isFinite(axis.spacing) ? axis : { ...axis, spacing: 0 });
  const across = others.reduce((a, b) => b.spacing > a.spacing ? b : a);
  const directions = new Set(conductivity).size === 1
    ? [{ ...across.spacing > along.spacing ? across : along, name: "" }]
    : [{ ...along, name: " along the fibres" }, { ...across, name: " across the fibres" }];
  const faults = comm.onRoot(() =>
    directions.filter(({ spacing }) => spacing > FINE).flatMap(({ name, spacing, width }) => {
      const exact = convergedSpeed(cable.stepper);
      const error = exact && cableSpeed({ ...cable, spacing }) / exact - 1;
      if (Math.abs(error) <= TOLERATED) return [];
      return [`at a spacing of ${brief(width, 2)} mm, waves${name} ${verdict(error)}`];
    })
  );
  if (faults.length === 0) return;
  warn(
    `The mesh is too coarse for the wavefront in ${formatKey(key)}: ${faults.join("; ")}. ` +
      "That is the conduction speed error of a cable with this spacing and step. Refine the mesh.",
  );
}
