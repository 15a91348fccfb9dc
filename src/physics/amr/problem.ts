/** What all levels share. */
import type { StiffCells } from "../../cells/stiff.ts";
import type { Context } from "../../scenario/context.ts";
import type { Ground } from "../../spaces/amr/ground.ts";
import type { Patch } from "../membrane.ts";
import type { AmrSettings } from "./settings.ts";

/** A tissue's cells. */
export interface Muscle extends Patch {
  solver: StiffCells;
}

export interface Problem {
  ground: Ground;
  muscles: Muscle[];
  settings: AmrSettings;
  /** On the finest level. */
  step: number;
  /** The cells of level 0 that a front crosses in a ms. */
  pace: number;
  context: Context;
}

/** The whole step of a level. */
export function stepOf({ settings: { levels, ratio }, step }: Problem, level: number): number {
  return step * ratio ** (levels - 1 - level);
}

/** For cells and for diffusion: the paper's 40 Δx² with Δx in cm, which matches the other errors. */
export function toleranceAt({ dimension, lattice: { affine } }: Ground, width: number): number {
  const sides = [0, 1, 2].slice(0, dimension).map((axis) =>
    Math.hypot(...affine.map((row) => row[axis]))
  );
  return Math.min(1e-3, Math.max(1e4 * Number.EPSILON, 0.4 * (width * Math.min(...sides)) ** 2));
}
