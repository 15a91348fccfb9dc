/** K φ = I on a composite mesh. */
import { kernels } from "../../native/kernels.ts";
import { Iteration, productOf } from "./accelerate.ts";
import { assembledSolver } from "./assembled.ts";
import type { Field } from "./composite.ts";
import { type Coupling, Cycle, type Stopwatch } from "./cycle.ts";
import { refuseIslands } from "./islands.ts";
import { clearAt, loops } from "./loops.ts";
import { bandOf } from "./stencil.ts";
import type { System } from "./system.ts";

/** A way to solve for the correction. */
export interface Corrector {
  readonly method: string;
  /**
   * Adds to `potential` until the norm of its `residual`, which is used up, is at most `target`.
   * Returns the iterations. Collective.
   */
  improve(potential: Field, residual: Field, target: number): number;
}

export interface SolverChoice {
  solver: "multigrid" | "boomeramg";
  acceleration: boolean;
  coupling: Coupling;
  /** The relative residual at which a solve ends. */
  tolerance: number;
}

/** All methods are collective. */
export class CompositePotential {
  readonly #corrector: Corrector;
  readonly #residual: Field;
  readonly #grounded: boolean;
  /** Where the held nodes' voltages are spread out, if there are any. */
  readonly #lift?: Field;
  readonly #volume: number;
  /** The µA that 1 mV at one node drives. Smaller sources are solved as if they were this large. */
  readonly #leastSource: number;

  constructor(readonly system: System, private readonly choice: SolverChoice, phases: Stopwatch) {
    const { composite, held, matrices } = system, { crew: { comm }, fine, volumes } = composite;
    this.#grounded = comm.sum(held.length) > 0;
    refuseIslands(composite, held);
    this.#corrector = choice.solver === "boomeramg" ? assembledSolver(system) : new Iteration(
      system,
      new Cycle(system, choice.coupling, phases),
      choice.acceleration,
      phases,
    );
    this.#residual = system.field();
    this.#lift = this.#grounded ? system.field() : undefined;
    this.#volume = comm.sum(volumes.reduce((sum, volume) => sum + volume, 0));
    const diagonal = bandOf(fine.grid, matrices.fine);
    this.#leastSource = comm.min(diagonal.reduce((a, b) => b > 0 && b < a ? b : a, Infinity));
  }

  get method(): string {
    return this.#corrector.method;
  }

  /**
   * Improves the guess `potential`, and returns the iterations. `sources` are the currents into the
   * nodes, and must sum to zero in a floating body, whose mean is made zero. `voltages` go with the
   * held nodes.
   */
  solve(sources: Field, voltages: Float64Array, potential: Field): number {
    const { system } = this, { composite, held, size } = system, { comm, threads } = composite.crew;
    const hold = (field: Field): Field => {
      for (let k = 0; k < held.length; k++) field.all[held[k]] = voltages[k];
      return composite.constrain(field);
    };
    const driven = this.#grounded && comm.max(Number(voltages.some((value) => value !== 0))) > 0;
    const right = driven ? this.#residualOf(hold(this.#lift!), sources) : sources;
    const scale = Math.max(Math.sqrt(productOf(system, right, right)), this.#leastSource);
    const residual = this.#residualOf(hold(potential), sources);
    const iterations = this.#corrector.improve(potential, residual, this.choice.tolerance * scale);
    if (!this.#grounded) {
      const sum = new Float64Array(1);
      loops().basisDots(composite.size, 1, composite.volumes, potential.all, sum, threads);
      loops().vectorShift(size, -comm.reduce("sum", sum)[0] / this.#volume, potential.all);
    }
    composite.constrain(potential);
    return iterations;
  }

  /** The µA that enter each node, valid until the next solve. */
  currents(potential: Field): Field {
    return this.system.currents(potential, this.#residual);
  }

  #residualOf(potential: Field, sources: Field): Field {
    const { system } = this, { all } = system.currents(potential, this.#residual);
    kernels().vectorCombine(
      all.length,
      all,
      -1,
      all,
      1,
      sources.all,
      system.composite.crew.threads,
    );
    clearAt(system.held, all);
    return this.#residual;
  }
}
