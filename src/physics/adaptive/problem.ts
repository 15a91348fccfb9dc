/** All of an adaptive run that is the same on every mesh. */
import type { Patch, Tessellation } from "../../mesh/forest/tessellation.ts";
import type { Context } from "../../scenario/context.ts";
import type { Directions } from "../../spaces/forest/conductivity.ts";
import { combined, Integrals } from "../../spaces/forest/integrals.ts";
import type { Table } from "../../spaces/forest/stencils.ts";
import type { Axes } from "../../spaces/space.ts";
import type { Patch as Cells } from "../membrane.ts";
import type { Phases } from "../phases.ts";
import type { Scheme } from "./schemes.ts";
import type { AdaptiveSettings } from "./settings.ts";
import type { Stimuli } from "./stimuli.ts";

export interface Muscle {
  cells: Cells;
  directions: Directions;
  /** A monodomain's conductivity; or a bidomain's σᵢ and σᵢ + σₑ. */
  conductivities: Axes[];
}

/** On one leaf: M, K and χCm M + θΔt K; K for σᵢ + σₑ; and what the indicators need. */
export type Operators = Record<"mass" | "stiffness" | "system" | "shape", Table> & {
  whole?: Table;
};

export interface Problem {
  patches: Tessellation;
  muscles: Muscle[];
  scheme: Scheme;
  settings: AdaptiveSettings;
  bidomain: boolean;
  step: number;
  bytesPerNode: number;
  /** What a rank's meshes may take. */
  memoryMb: number;
  operators: Integrals<Operators>;
  stimuli: Stimuli;
  phases: Phases;
  context: Context;
}

/** The position among `muscles` of the one that a patch is made of. */
export function muscleOf(muscles: Muscle[], { tag }: Patch): number {
  return muscles.findIndex(({ cells }) => cells.tags.includes(tag));
}

/** `weight` is θΔt. */
export function operatorsOf(muscles: Muscle[], weight: number): Integrals<Operators> {
  return new Integrals({
    kindOf: (patch) => muscles[muscleOf(muscles, patch)].directions.kindOf(patch),
    integrate(block, patch, leaf): Operators {
      const { cells, directions, conductivities } = muscles[muscleOf(muscles, patch)];
      const [own, whole] = directions.tensors(patch, leaf, block.affine, conductivities);
      const { mass, stiffness } = block.integrate(own);
      return {
        mass,
        stiffness,
        system: combined(cells.surfaceToVolume * cells.capacitance, mass, weight, stiffness),
        whole: whole && block.integrate(whole, false).stiffness,
        shape: block.measure(own, Math.max(...conductivities[0]) || 1),
      };
    },
  });
}
