/** How a tissue is given other time steps than the staggered ones. */
import type { Material, Space } from "../../spaces/space.ts";
import type { Patch } from "../membrane.ts";
import type { DiffuserMaker } from "./monodomain.ts";

export interface SteppedTissue {
  space: Space;
  /** One for each of `patches`. */
  materials: Material[];
  patches: Patch[];
  step: number;
  /** What PETSc options for the solver start with. */
  prefix?: string;
}

/** The cables that calibrate a tissue and judge its resolution take its steps too. */
export interface TimeScheme {
  /** Tells it from all others, for the cache. */
  identity: string;
  /** The cells with its steps, and its way to complete one. Collective. */
  open(tissue: SteppedTissue): { patches: Patch[]; diffusion: DiffuserMaker };
}
