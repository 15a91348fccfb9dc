/**
 * Diffusion's part of a step, to second order. The cells have left their dV/dt at the middle of
 * the step, R, in `rate`; each method here turns it into the step's mean dV/dt.
 */
import type { MembraneFields } from "../../cells/population.ts";
import { kernels } from "../../native/kernels.ts";
import type { Diffusion, Space } from "../../spaces/space.ts";
import { type Chebyshev, chebyshev } from "./chebyshev.ts";

export interface Diffuser extends Disposable {
  /** "explicit", or the linear solver's method. */
  readonly type: string;
  /** The vector whose ghosts must be current. They travel while the cells are stepped. */
  readonly reads?: Float64Array;
  /** Returns the linear solver's iterations. Collective. */
  complete(step: number): number;
}

export type DiffusionChoice = "explicit" | "implicit";

/** Beyond this many stages a linear solve is the cheaper. */
const MOST_STAGES = 12;
/** The share of a method's stable range that is used. Its end has no damping. */
const MARGIN = 0.95;

const EXPLICIT = { type: "explicit", [Symbol.dispose]() {} };

/** rate = R + A v*, at the extrapolated midpoint v*. Stable while step · bound < 1. */
function extrapolated(diffusion: Diffusion, { midpoint, rate }: MembraneFields): Diffuser {
  const apply = diffusion.explicit();
  return {
    ...EXPLICIT,
    reads: midpoint,
    complete() {
      apply(rate, 1, rate, 1, midpoint);
      return 0;
    },
  };
}

/** dv/dt = R + A v over the step, in Chebyshev stages. */
function stabilised(
  diffusion: Diffusion,
  { voltage, rate }: MembraneFields,
  { halo, team: { threads } }: Space,
  { first, stages }: Chebyshev,
): Diffuser {
  const apply = diffusion.explicit(), { vectorCombine, vectorCombine3 } = kernels();
  const slopes = [halo.vector(), halo.vector()], n = halo.owned;
  return {
    ...EXPLICIT,
    reads: voltage,
    complete(step) {
      apply(rate, 1, rate, 1, voltage);
      vectorCombine(n, slopes[0], first, rate, 0, rate, threads);
      for (let j = 0; j < stages.length; j++) {
        const { last, beforeLast, start, product } = stages[j];
        const latest = slopes[j % 2], older = slopes[1 - j % 2];
        const next = j === stages.length - 1 ? rate : older;
        halo.begin(latest);
        vectorCombine3(n, next, last, latest, j ? beforeLast : 0, older, start, rate, threads);
        halo.end(latest);
        apply(next, 1, next, product * step, latest);
      }
      return 0;
    },
  };
}

/**
 * Crank-Nicolson: rate = R + w, with (M + h/2 K) w = −K (v + h/2 R). A step that is cut short
 * keeps the regular h, which makes it a θ-method with θ above ½ and needs no second matrix.
 */
function crankNicolson(
  diffusion: Diffusion,
  { voltage, rate }: MembraneFields,
  { halo, team: { threads } }: Space,
  h: number,
  prefix?: string,
): Diffuser {
  const system = diffusion.implicit(h / 2, prefix), { vectorCombine } = kernels();
  const reacted = halo.vector(), w = halo.vector();
  return {
    type: system.method,
    complete() {
      vectorCombine(halo.owned, reacted, 1, voltage, h / 2, rate, threads);
      const iterations = system.solve(halo.update(reacted), w);
      vectorCombine(halo.owned, rate, 1, rate, 1, w, threads);
      return iterations;
    },
    [Symbol.dispose]: () => system[Symbol.dispose](),
  };
}

/** The cheaper way to take stable steps of this length. */
export function chooseDiffusion({ bound }: Diffusion, step: number): DiffusionChoice {
  return step * bound <= MARGIN * chebyshev(MOST_STAGES).reach ? "explicit" : "implicit";
}

export interface DiffuserSettings {
  choice: DiffusionChoice;
  step: number;
  /** The fastest rate at which a cell's voltage relaxes by itself, per ms. */
  cellStiffness: number;
  /** What PETSc options for the solver start with. */
  prefix?: string;
}

/** A method that is stable at the step. Collective. */
export function diffuser(
  diffusion: Diffusion,
  fields: MembraneFields,
  space: Space,
  { choice, step, cellStiffness, prefix }: DiffuserSettings,
): Diffuser {
  if (choice === "implicit") return crankNicolson(diffusion, fields, space, step, prefix);
  if (step * (diffusion.bound + cellStiffness) <= 1) return extrapolated(diffusion, fields);
  let count = Math.max(2, Math.floor(Math.sqrt(step * diffusion.bound)));
  while (MARGIN * chebyshev(count).reach < step * diffusion.bound) count++;
  return stabilised(diffusion, fields, space, chebyshev(count));
}
