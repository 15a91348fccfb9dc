/** All of a run of slabs that is the same on every mesh. */
import type { Forest } from "../../mesh/forest/forest.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import type { Team } from "../../native/comm.ts";
import type { Integrals } from "../../spaces/forest/integrals.ts";
import type { Prism, Section } from "../../spaces/slab/prisms.ts";
import { Phases } from "../phases.ts";
import type { Kinetics } from "./kinetics.ts";
import type { Pass } from "./pass.ts";
import type { SlabSettings } from "./settings.ts";

/** What one slab hands to the next. */
export interface Trace {
  /** In space. */
  forest: Forest;
  /** Blocks of the voltage; then of a bidomain's φₑ; then of each state. */
  fields: Float64Array[];
}

/** What drives the voltage from outside. */
export interface Source {
  /** Times and weights for its integral over a step, against a linear function or for Euler. */
  rule(from: number, step: number, euler: boolean): [time: number, weight: number][];
  /** Its integral against each shape function of a prism's block in space, if it reaches that.
   * It is valid until the next call. */
  load(prism: Prism, time: number): Float64Array | undefined;
}

export interface Problem {
  /** In space. */
  base: Tessellation;
  team: Team;
  settings: SlabSettings;
  /** The duration of a slab that has not been halved. */
  slab: number;
  /** The length that counts as much as a unit of time in an element's diameter. */
  unit: number;
  sections: Integrals<Section>;
  /** Without them this is the heat equation. */
  kinetics?: Kinetics;
  /** What a rank may take for its slabs. */
  memoryMb: number;
  phases: Phases;
  /** Those that act in a span of time. */
  sourcesIn(from: number, duration: number): Source[];
  /** The leaves to refine, of those that are `refinable`. Collective. */
  mark(pass: Pass, refinable: boolean[]): boolean[];
}

export function slabPhases(): Phases {
  return new Phases(
    ...["mesh", "assembly", "transfer", "sources", "residual", "factors", "krylov"],
    ...["indicator", "sampling"],
  );
}

/** Of the fields of a trace. */
export function fieldNames({ kinetics, settings }: Problem): string[] {
  return ["voltage", ...settings.form ? ["extracellular"] : [], ...kinetics?.names.slice(1) ?? []];
}
