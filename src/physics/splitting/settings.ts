/** The keys under `method` that choose a first-order scheme, and the rules between them. */
import * as z from "zod";
import { voltage } from "../../scenario/quantities.ts";
import type { steppingKeys } from "../monodomain/method.ts";
import { refuse } from "../refuse.ts";

const SPLITTINGS = [
  "godunov",
  "semi-implicit",
  "linearly-implicit",
  "implicit-euler",
] as const;

export const splittingKeys = {
  scheme: z.enum(["staggered", ...SPLITTINGS]).optional(),
  mass: z.enum(["lumped", "blended", "consistent"]).optional(),
  cells: z.enum(["exponential", "backward-euler"]).optional(),
  interpolate: z.enum(["states", "currents"]).optional(),
  stimulusAt: z.enum(["quadrature", "nodes"]).optional(),
  tolerance: z.number().positive().lt(1).optional(),
  newtonTolerance: voltage.refine((mV) => mV > 0, "should be above zero.").optional(),
  newtonSteps: z.int().positive().optional(),
};

export type SchemeSettings = z.output<z.ZodObject<typeof splittingKeys & typeof steppingKeys>>;
type Filled = "mass" | "interpolate" | "stimulusAt" | "tolerance";
export type SplittingSettings = SchemeSettings & Required<Pick<SchemeSettings, Filled>>;

/** Whether the ionic current's Jacobian is in the matrix. */
export function isLinearised({ scheme }: SchemeSettings): boolean {
  return scheme === "linearly-implicit" || scheme === "implicit-euler";
}

/** The settings with nothing left to choose, or undefined for the staggered scheme. */
export function splittingOf(given: SchemeSettings): SplittingSettings | undefined {
  const { scheme = "staggered", device = "none" } = given, newton = scheme === "implicit-euler";
  const forNewton = !newton && "is for scheme: implicit-euler.";
  refuse({
    newtonTolerance: given.newtonTolerance && forNewton,
    newtonSteps: given.newtonSteps && forNewton,
  });
  if (scheme === "staggered") {
    const needs = (value: unknown) => !!value && `needs method.scheme: ${SPLITTINGS.join(", ")}.`;
    refuse({
      interpolate: needs(given.interpolate),
      stimulusAt: needs(given.stimulusAt),
      cells: needs(given.cells),
    });
    return undefined;
  }
  const unfit = `cannot be used with scheme: ${scheme}.`;
  refuse({
    interpolate: scheme === "godunov" && given.interpolate === "states" &&
      "cannot be states in Godunov's splitting, whose currents are at the nodes. Use semi-implicit.",
    diffusion: !["auto", "implicit"].includes(given.diffusion) &&
      `is always implicit with scheme: ${scheme}.`,
    integrator: !!given.integrator && unfit,
    longStep: !!given.longStep && unfit,
    device: device !== "none" && unfit,
  });
  return {
    ...given,
    mass: given.mass ?? "consistent",
    interpolate: given.interpolate ?? (scheme === "godunov" ? "currents" : "states"),
    stimulusAt: given.stimulusAt ?? "quadrature",
    tolerance: given.tolerance ?? 1e-5,
    ...newton && { newtonTolerance: given.newtonTolerance ?? 1e-3 },
  };
}
