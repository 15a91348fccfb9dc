/**
 * The voltage's part of the first-order schemes of Lindner et al. (2023), Int J Numer Meth Biomed
 * Eng, doi:10.1002/cnm.3666. All other states have moved, and are held.
 *
 * Each finds the step's mean dV/dt, w. With B = M + h K, the ionic term F and the other sources S,
 * implicit Euler is B w = F(v + h w) + S − K v.
 */
import type { MembraneFields, Population } from "../../cells/population.ts";
import { brief, RunError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import type { Stimulus } from "../../scenario/stimulus.ts";
import { BackwardSystem } from "../../spaces/p1/backward.ts";
import { MASSES } from "../../spaces/p1/space.ts";
import type { Diffuser } from "../monodomain/diffuse.ts";
import type { SteppedTissue } from "../monodomain/scheme.ts";
import { CoupledStep } from "./coupled.ts";
import { IonicTerm } from "./currents.ts";
import { isLinearised, type SplittingSettings } from "./settings.ts";
import { StimulusLoads } from "./stimuli.ts";

/** Newton's method has failed after this many steps. */
const MOST_NEWTON_STEPS = 25;

/** All methods are collective. */
export class Splitting implements Diffuser {
  readonly kept: { guess: Float64Array; potential?: Float64Array };
  readonly #system: BackwardSystem;
  readonly #stimuli: StimulusLoads;
  readonly #linearised: boolean;
  readonly #coupled?: CoupledStep;
  #ionic?: IonicTerm;
  /** F; S; a right side; a voltage other than v; and R at the nodes, or a change of w. */
  readonly #vectors: Record<"ionic" | "sources" | "right" | "trial" | "spare", Float64Array>;
  #time = 0;
  /** The step that B is assembled for. */
  #assembled: number;
  /** The greatest ∂R/∂V that went into the matrix. */
  #steepest = -Infinity;

  constructor(
    private readonly tissue: SteppedTissue,
    private readonly fields: MembraneFields,
    private readonly settings: SplittingSettings,
  ) {
    const { space, materials, patches, step, prefix } = tissue, { halo } = space;
    const { mass, tolerance, stimulusAt } = settings;
    const solving = { theta: MASSES[mass], step, tolerance, prefix };
    const { mass: product } = this.#system = new BackwardSystem(space, materials, solving);
    this.#stimuli = new StimulusLoads(space, patches, product, stimulusAt === "quadrature");
    this.#linearised = isLinearised(settings);
    this.#coupled = tissue.conductor && new CoupledStep(tissue, MASSES[mass]);
    this.#assembled = step;
    const [guess, ionic, sources, right, trial, spare] = Array.from(
      { length: 6 },
      () => halo.vector(),
    );
    this.kept = { guess, ...tissue.conductor && { potential: tissue.conductor.potential } };
    this.#vectors = { ionic, sources, right, trial, spare };
  }

  get type(): string {
    return (this.#coupled ?? this.#system).method;
  }

  attach(populations: Population[]): void {
    const { tissue: { space, materials }, settings } = this, linearised = this.#linearised;
    if (settings.scheme !== "godunov") {
      const own = { ...settings, linearised, theta: MASSES[settings.mass] };
      this.#ionic = new IonicTerm(space, materials, this.#system, populations, own);
    }
    if (!this.#coupled) this.#system.open(!linearised || this.#ionic!.symmetric);
  }

  stimulate(stimulus: Stimulus, points: Int32Array, sizeAt: (point: number) => number): void {
    this.#stimuli.place(stimulus, points, sizeAt);
  }

  /** The cells see only the voltage at the start of the step. */
  predict(): void {}

  react(time: number, step: number): boolean {
    const { voltage, rate } = this.fields;
    this.#time = time;
    this.#vectors.spare.set(rate);
    this.#evaluate(voltage, step);
    rate.fill(0);
    return this.#linearised || this.settings.interpolate === "states";
  }

  complete(step: number): number {
    const { rate } = this.fields, { lumped } = this.#system, { sources } = this.#vectors;
    for (let p = 0; p < lumped.length; p++) sources[p] = lumped[p] * rate[p];
    const stimulus = this.#stimuli.during(this.#time, step);
    if (stimulus.length > 0) this.#combine(sources, 1, sources, 1, stimulus);
    if (this.settings.scheme === "godunov") return this.#godunov(step);
    const iterations = this.#linearStep(step);
    return this.settings.scheme === "implicit-euler" ? iterations + this.#newton(step) : iterations;
  }

  [Symbol.dispose](): void {
    this.#coupled?.[Symbol.dispose]();
    this.#ionic?.[Symbol.dispose]();
    this.#system[Symbol.dispose]();
  }

  /** v′ = v + h R at the nodes, and then diffusion: w = R + u, with B u = S − K v′. */
  #godunov(step: number): number {
    const { voltage, rate } = this.fields, { sources, right, trial, spare } = this.#vectors;
    this.#combine(trial, 1, voltage, step, spare);
    const iterations = this.#diffuse(right, sources, trial);
    this.#combine(rate, 1, spare, 1, this.kept.guess);
    return iterations;
  }

  /** Semi-implicit, B w = F(v) + S − K v; or linearly implicit, with B − h F′(v) on the left. */
  #linearStep(step: number): number {
    const { voltage, rate } = this.fields, { ionic, sources, right } = this.#vectors;
    this.#refuseIndefinite(step);
    this.#combine(right, 1, ionic, 1, sources);
    const iterations = this.#diffuse(right, right, voltage);
    this.#combine(rate, 1, this.kept.guess, 0, rate);
    return iterations;
  }

  /** Goes on from the linearly implicit step, until no node is out by more than the tolerance. */
  #newton(step: number): number {
    const { fields: { voltage, rate }, tissue: { space: { halo } } } = this, system = this.#system;
    const { newtonSteps = Infinity, newtonTolerance } = this.settings, { lumped } = system;
    const { ionic, sources, right, trial, spare } = this.#vectors;
    let iterations = 0;
    for (let taken = 1; taken < newtonSteps; taken++) {
      this.#combine(trial, 1, voltage, step, rate);
      this.#evaluate(trial, step);
      this.#combine(right, 1, ionic, 1, sources);
      system.flux(right, 1, right, 1, halo.update(trial));
      system.mass(right, 1, right, -1, halo.update(rate));
      let worst = 0;
      for (let p = 0; p < lumped.length; p++) {
        if (lumped[p] > 0) worst = Math.max(worst, step * Math.abs(right[p]) / lumped[p]);
      }
      worst = halo.comm.max(Number.isNaN(worst) ? Infinity : worst);
      if (worst <= newtonTolerance!) break;
      if (taken >= MOST_NEWTON_STEPS && newtonSteps === Infinity) {
        throw new RunError(
          `Newton's method did not converge at ${
            brief(this.#time, 8)
          } ms: after ${taken} steps a ` +
            `node is out by ${brief(worst, 2)} mV.\n  If a current jumps with the voltage, there ` +
            "may be no solution. Set method.newtonSteps, or use scheme: linearly-implicit.",
        );
      }
      this.#refuseIndefinite(step);
      iterations += system.solve(right, spare.fill(0));
      this.#combine(rate, 1, rate, 1, spare);
    }
    return iterations;
  }

  /** Solves for `guess`, with `load` − K x on the right. */
  #diffuse(right: Float64Array, load: Float64Array, x: Float64Array): number {
    this.tissue.space.halo.update(x);
    if (this.#coupled) return this.#coupled.solve(load, x, this.kept.guess);
    this.#system.flux(right, 1, load, 1, x);
    return this.#system.solve(right, this.kept.guess);
  }

  /** F at `voltage`, and the matrix that goes with it. */
  #evaluate(voltage: Float64Array, step: number): void {
    const { ionic, spare } = this.#vectors;
    if (this.#linearised || step !== this.#assembled) this.#system.reset(this.#assembled = step);
    if (!this.#ionic) return;
    this.#steepest = this.#ionic.add(ionic.fill(0), voltage, spare, this.#time + step, -step);
  }

  /** The rule is exact for M and has positive weights, so h ∂R/∂V < 1 keeps the matrix definite. */
  #refuseIndefinite(step: number): void {
    const steepest = this.#linearised ? this.tissue.space.halo.comm.max(this.#steepest) : 0;
    if (!(step * steepest >= 1)) return;
    throw new RunError(
      `At ${brief(this.#time, 8)} ms the voltage runs away by itself at ${
        brief(steepest)
      } per ms, ` +
        `so the matrix of scheme: ${this.settings.scheme} may not be positive definite.\n` +
        `  Make time.step shorter than ${brief(1 / steepest, 2)} ms, or use scheme: semi-implicit.`,
    );
  }

  #combine(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    const { halo, team } = this.tissue.space;
    kernels().vectorCombine(halo.owned, out, a, x, b, y, team.threads);
  }
}
