/** One slab after another, each refined from its roots until the mesh fits it. */
import { brief, RunError } from "../../input/error.ts";
import { Forest } from "../../mesh/forest/forest.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import { refuseLeaves } from "./memory.ts";
import { type Effort, NewtonFailure } from "./newton.ts";
import { type Draft, eulerPass, galerkinPass, type Pass } from "./pass.ts";
import type { Problem, Trace } from "./problem.ts";
import { finestOf } from "./settings.ts";
import { Stage } from "./stage.ts";

/** What a slab starts from. */
export interface Start {
  time: number;
  trace: Trace;
  /** The longest slab to try. After one that was halved, they grow back by doubling. */
  reach: number;
}

/** The pass that was accepted, with only its potentials among the fields. */
export interface Slab extends Pass {
  from: Start;
  next: Start;
  passes: number;
  /** How often it was given up and halved. */
  failures: number;
  /** Of all its passes. */
  total: Effort & { nodes: number; mostSteps: number };
}

/** All of it is collective. */
export class Slabs implements Disposable {
  /** The Krylov method, or "direct". */
  method: string;
  /** A slab's patches last 1, and stages scale them, so that they serve slabs of any length. */
  readonly #patches: Tessellation;
  /** Of every slab's first pass. */
  #first?: Stage;

  constructor(private readonly problem: Problem) {
    const { base, settings } = problem;
    this.#patches = settings.inTime === "euler" ? base : base.extruded(1);
    this.method = settings.solver === "direct" ? "direct" : "gmres";
  }

  /** The free nodes of the mesh that a slab starts on. */
  firstNodes(): number {
    const { settings, slab } = this.problem,
      layers = settings.inTime === "euler" ? finestOf(settings) + 1 : 1;
    return layers * this.#firstStage(slab).space.unknowns;
  }

  /** Slabs end on the multiples of their full length. One that fails is halved. */
  run(from: Start): Slab {
    const { settings: { halvings }, slab } = this.problem, { time } = from;
    const left = (Math.floor(time / slab + 1e-9) + 1) * slab - time;
    // Rounding must not make slabs of one length differ, or they could not share a stage.
    let duration = left > from.reach * (1 - 1e-9) ? from.reach : left;
    for (let failures = 0;; failures++, duration /= 2) {
      try {
        return { ...this.#refine(from, duration), failures };
      } catch (error) {
        if (!(error instanceof NewtonFailure)) throw error;
        if (duration / 2 >= slab / 2 ** halvings * (1 - 1e-9)) continue;
        throw new RunError(
          `Newton's method failed on the slab from ${brief(time, 8)} ms, even at a length of ` +
            `${
              brief(duration)
            } ms. ${error.message}\n  Check the strength of the stimuli and the ` +
            "model's equations, or raise method.halvings or method.newtonSteps and resume.",
        );
      }
    }
  }

  [Symbol.dispose](): void {
    this.#first?.[Symbol.dispose]();
    this.#first = undefined;
  }

  #refine(from: Start, duration: number): Omit<Slab, "failures"> {
    const { problem } = this, { base: { comm }, phases, sections, settings, slab } = problem;
    const total = { nodes: 0, steps: 0, iterations: 0, mostIterations: 0, mostSteps: 0 };
    const solve = settings.inTime === "euler" ? eulerPass : galerkinPass;
    let forest: Forest | undefined, last: Draft | undefined;
    for (let passes = 1;; passes++) {
      using own = forest && new Stage(problem, forest, duration);
      const stage = own ?? this.#firstStage(duration);
      const pass = solve(problem, stage, from.trace, from.time, last), { effort, mesh } = pass;
      const refinable = mesh.forest.leaves.map(({ level }) => level < settings.levels - 1);
      const marks = settings.adapt ? problem.mark(pass, refinable) : [];
      const marked = comm.sum(marks.filter(Boolean).length);
      phases.lap("indicator");
      const trace = marked > 0 ? undefined : pass.finish();
      total.nodes += pass.nodes;
      total.steps += effort.steps;
      total.mostSteps = Math.max(total.mostSteps, effort.steps);
      total.iterations += effort.iterations;
      total.mostIterations = Math.max(total.mostIterations, effort.mostIterations);
      this.method = stage.solver.method;
      if (trace) {
        sections.age();
        const next = { time: from.time + duration, trace, reach: Math.min(slab, 2 * duration) };
        const fields = pass.fields.slice(0, stage.equations.potentials);
        return {
          mesh,
          start: from.time,
          duration,
          nodes: pass.nodes,
          effort,
          fields,
          from,
          next,
          passes,
          total,
        };
      }
      const kept = comm.sum(mesh.forest.leaves.length + this.#first!.mesh.prisms.length);
      refuseLeaves(this.problem, kept + marked * (2 ** mesh.forest.dimension - 1));
      [forest, last] = [mesh.forest.refined((_, k) => marks[k]), pass];
    }
  }

  /** On the roots; or on the last level, if the mesh is not to adapt. */
  #firstStage(duration: number): Stage {
    if (this.#first?.duration === duration) return this.#first;
    const { adapt, block, levels } = this.problem.settings, level = adapt ? 0 : levels - 1;
    const patches = this.#patches;
    this[Symbol.dispose]();
    refuseLeaves(this.problem, patches.count * 2 ** (level * patches.dimension));
    return this.#first = new Stage(this.problem, Forest.uniform(patches, block, level), duration);
  }
}
