/** A first-order scheme as a tissue takes it. */
import type { Stepping } from "../../cells/fast.ts";
import { implicitScheme, sequentialScheme } from "../../cells/sequential.ts";
import type { TimeScheme } from "../monodomain/scheme.ts";
import type { MeshSize } from "../physics.ts";
import { isLinearised, type SplittingSettings } from "./settings.ts";
import { Splitting } from "./splitting.ts";

/** Forward Euler is stable for twice the step that an extrapolated voltage is; this has a margin. */
const EULER_REACH = 1.6;

/** How the cells step; without `settings`, as they do in the staggered scheme. */
export function steppingOf(settings?: SplittingSettings): Stepping {
  if (!settings) return (_, staggered) => staggered;
  return settings.cells === "backward-euler" ? implicitScheme : sequentialScheme;
}

export function splittingScheme(settings: SplittingSettings): TimeScheme {
  const { scheme, cells, interpolate, stimulusAt, newtonSteps, kernel } = settings;
  return {
    identity: JSON.stringify([scheme, cells, interpolate, stimulusAt, newtonSteps]),
    longestStep: ({ longestStep, stableStep }) =>
      longestStep < stableStep ? longestStep : EULER_REACH * stableStep,
    open(tissue) {
      const patches = tissue.space.team.comm.rootFirst(() =>
        tissue.patches.map(({ stepper, ...patch }) => ({
          ...patch,
          stepper: stepper.taking(steppingOf(settings)(stepper.model, stepper.scheme), kernel),
        }))
      );
      return { patches, diffusion: (fields) => new Splitting(tissue, fields, settings) };
    },
  };
}

/** Bytes beyond the staggered scheme's, fitted to measured peaks. */
export function splittingMemory(
  own: SplittingSettings | undefined,
  { dimension, total }: MeshSize,
): number {
  if (!own) return 0;
  const width = dimension + 1, entries = 2 ** width - 1;
  const slots = isLinearised(own) ? 4 * width ** 2 : 0;
  const perElement = own.interpolate === "states" ? 4 * width + 16 + slots : 4;
  return total.nodes * (200 + 70 * entries) + total.elements * perElement;
}
