/** How a tissue is given other time steps than the staggered ones. */
import type { CellStepper } from "../../cells/stepper.ts";
import type { MeshSettings } from "../../mesh/open.ts";
import type { Context } from "../../scenario/context.ts";
import type { Material, PotentialSettings, Space } from "../../spaces/space.ts";
import type { Electrodes } from "../bidomain/electrodes.ts";
import type { Membrane, Patch } from "../membrane.ts";
import type { Tissue } from "../tissue.ts";
import type { DiffuserMaker } from "./monodomain.ts";

export interface SteppedTissue {
  space: Space;
  /** One for each of `patches`. */
  materials: Material[];
  patches: Patch[];
  step: number;
  /** What PETSc options for the solver start with. */
  prefix?: string;
  /** For a step that solves for φ too, in `potential`. The `materials` are then intracellular. */
  conductor?: {
    whole: Material[];
    settings: PotentialSettings;
    electrodes: Pick<Electrodes, "apply">;
    potential: Float64Array;
  };
}

export interface PlacedTissue extends SteppedTissue {
  tissues: Tissue[];
  resolved: { mesh: MeshSettings };
}

/** The cables that calibrate a tissue and judge its resolution take its steps too, on one mesh. */
export interface TimeScheme {
  /** Tells it from all others, for the cache. */
  identity?: string;
  /** Whether the step that a scenario gives is taken as it is, however long. */
  anyStep?: boolean;
  /** The longest step that a scenario may give, if that is not the cell's usual one. */
  longestStep?(usual: CellStepper): number;
  /** The cells with its steps, and its way to complete one. Collective. */
  open?(tissue: SteppedTissue): { patches: Patch[]; diffusion: DiffuserMaker };
  /** What makes the cells, if not every point has a whole one. Collective. */
  membrane?(tissue: PlacedTissue, context: Context): () => Membrane;
}
