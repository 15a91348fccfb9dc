/** Strang's splitting on each level, with shorter steps on each finer one. */
import { kernels } from "../../native/kernels.ts";
import type { Phases } from "../phases.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { type Problem, stepOf } from "./problem.ts";

/** Times closer than this share of a step are the same. */
const SAME = 1e-6;

/** A step that a level has taken, and that the finer ones are catching up with. */
interface Lead {
  time: number;
  step: number;
  /** All its fields at `time`, and what diffusion added to its voltage. */
  before: Float64Array;
  diffused: Float64Array;
}

/** All methods are collective. */
export class Subcycle {
  iterations = 0;
  solves = 0;
  readonly #leads: Lead[] = [];

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly problem: Problem,
    private readonly phases: Phases,
  ) {}

  /**
   * Takes all levels from `time` through a step of level 0. After each step of the finest that
   * there is, it calls `watch` with the time and with every level's voltage then.
   */
  step(time: number, step: number, watch: (time: number, voltages: Float64Array[]) => void): void {
    this.#advance(0, time, step, 0, watch);
  }

  /** `synchronised` is the coarsest level whose step ends with this one. */
  #advance(
    l: number,
    time: number,
    step: number,
    synchronised: number,
    watch: Parameters<Subcycle["step"]>[2],
  ): void {
    const { hierarchy, phases, problem } = this, { rungs } = hierarchy, end = time + step;
    const { tier, composite, voltages, placedUntil } = rungs[l], middle = time + step / 2;
    if (l + 1 < problem.settings.levels && end > placedUntil + SAME * step) {
      hierarchy.regrid(l, time);
    }
    const finer = rungs[l + 1]?.tier, lead = finer && this.#lead(l, time, step);

    tier.react(time, step / 2);
    phases.lap("reaction");
    for (let k = 0; k < l; k++) this.#beforeDiffusion(k, middle, step, voltages.parts[k]);
    voltages.parts[l].set(tier.voltage);
    this.iterations += composite.diffuse(voltages, step, tier.tolerance);
    this.solves++;
    if (lead) this.#combine(lead.diffused, 1, voltages.parts[l], -1, tier.voltage);
    tier.voltage.set(voltages.parts[l]);
    phases.lap("diffusion");
    tier.react(middle, step / 2);
    hierarchy.updates += tier.level.layout.nodes;
    for (let k = synchronised; k < l; k++) {
      const coarse = rungs[k].tier;
      this.#interpolate(k, middle, coarse.values);
      coarse.voltage.set(voltages.parts[k]);
      coarse.react(middle, step / 2);
    }
    phases.lap("reaction");

    if (!finer) {
      for (let k = 0; k < l; k++) this.#interpolate(k, end, voltages.parts[k]);
      voltages.parts[l].set(tier.voltage);
      return watch(end, voltages.parts);
    }
    const count = Math.ceil(step / stepOf(problem, l + 1) - SAME);
    for (let k = 0; k < count; k++) {
      this.#advance(
        l + 1,
        time + k * step / count,
        step / count,
        k === count - 1 ? synchronised : l + 1,
        watch,
      );
    }
    finer.fields.forEach((field, f) => finer.level.inject(field, tier.fields[f]));
  }

  #lead(l: number, time: number, step: number): Lead {
    const { level, values } = this.hierarchy.rungs[l].tier;
    if (this.#leads[l]?.before.length !== values.length) {
      this.#leads[l] = { time, step, before: values.slice(), diffused: level.vector() };
    }
    this.#leads[l].before.set(values);
    return Object.assign(this.#leads[l], { time, step });
  }

  /** Stores as many of a level's fields as `out` holds, at a time within its step. */
  #interpolate(l: number, time: number, out: Float64Array): void {
    const lead = this.#leads[l], share = (time - lead.time) / lead.step;
    this.#combine(out, 1 - share, lead.before, share, this.hierarchy.rungs[l].tier.values);
  }

  /** At the `middle` of a finer step, the voltage has had half of its reaction and none of its diffusion. */
  #beforeDiffusion(l: number, middle: number, step: number, out: Float64Array): void {
    const lead = this.#leads[l];
    this.#interpolate(l, middle, out);
    this.#combine(out, 1, out, -step / 2 / lead.step, lead.diffused);
  }

  #combine(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    kernels().vectorCombine(out.length, out, a, x, b, y, this.problem.context.threads);
  }
}
