/** Damped Newton steps on the voltage and the states together. */
import { brief, RunError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import { lengthOf } from "../../spaces/slab/gmres.ts";
import type { Phases } from "../phases.ts";
import type { Equations } from "./equations.ts";

/** All ranks throw it together. A shorter slab may succeed. */
export class NewtonFailure extends RunError {}

/** All of it is collective. */
export interface LinearSolver extends Disposable {
  readonly method: string;
  /** Takes up the Jacobian of the last residual. A `fresh` one is the first of its pass. */
  prepare(fresh: boolean): void;
  /** Solves J step = residual until no more than `goal` is left, and returns the iterations. */
  solve(residual: Float64Array, step: Float64Array, goal: number): number;
}

export const MOST_ITERATIONS = 1000;
/**
 * Any function of time alone may be added to a bidomain's potentials. This share of its diagonal
 * makes their matrix regular. Only solvers see it, so it does not change the answer.
 */
export const LEAK = 1e-9;

/** What the solves of a pass have taken. */
export interface Effort {
  steps: number;
  iterations: number;
  /** In any one linear solve. */
  mostIterations: number;
}

/** The first of these shares of a step is taken that lets the residual grow by at most `GROWTH`. */
const DAMPINGS = [1, 1 / 2, 1 / 4, 1 / 8], GROWTH = 1.05;
/** The share of the residual that a linear solve may leave. */
const FORCING = 0.01;
/** In mV. Below this a residual that does not fall is put down to a switch in the cells' equations. */
const NEAR = 10;

export class Newton {
  readonly #vectors: Float64Array[];

  /** `describe` names the largest entry of a residual, and is collective. */
  constructor(
    private readonly equations: Equations,
    private readonly solver: LinearSolver,
    private readonly mostSteps: number,
    private readonly phases: Phases,
    private readonly describe: (residual: Float64Array) => string,
  ) {
    this.#vectors = [0, 0, 0].map(() => equations.vector());
  }

  /** Improves `x` until its residual is within `tolerance`, and adds to `effort`. Collective. */
  solve(x: Float64Array, right: Float64Array, tolerance: number, effort: Effort): void {
    const { equations, phases, solver } = this, { couplings: { team }, reaction } = equations;
    const [residual, step, trial] = this.#vectors;
    const sizeAt = (point: Float64Array): number => {
      equations.residual(point, right, residual);
      const size = lengthOf(team, residual);
      phases.lap("residual");
      return size;
    };
    if (reaction) reaction.held = undefined;
    for (let steps = 0, size = sizeAt(x); !(size <= tolerance); steps++) {
      if (!Number.isFinite(size) || steps === this.mostSteps) {
        const state = Number.isFinite(size) ? `${brief(size, 2)} mV, most of all` : "not finite";
        throw new NewtonFailure(
          `After ${steps} steps the residual is ${state} ${this.describe(residual)}.`,
        );
      }
      solver.prepare(effort.steps === 0);
      phases.lap("factors");
      const iterations = solver.solve(
        residual,
        step,
        Math.max(tolerance / 2, reaction ? FORCING * size : 0),
      );
      phases.lap("krylov");
      effort.steps++;
      effort.iterations += iterations;
      effort.mostIterations = Math.max(effort.mostIterations, iterations);
      const before = size;
      for (const share of DAMPINGS) {
        kernels().vectorCombine(x.length, trial, 1, x, -share, step, team.threads);
        if ((size = sizeAt(trial)) <= GROWTH * before) break;
      }
      x.set(trial);
      // A rate that jumps may leave a node without any solution. Its branch is then kept as it is.
      if (reaction && !reaction.held && size < NEAR && size > before / 2) {
        reaction.held = structuredClone(equations.cellsOf(x));
      }
    }
  }
}
