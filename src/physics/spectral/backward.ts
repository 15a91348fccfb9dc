/** Semi-implicit backward differentiation: diffusion is implicit, and currents are extrapolated. */
import { backwardStepper } from "../../cells/backward.ts";
import type { MembraneFields } from "../../cells/population.ts";
import type { Kernel } from "../../cells/stepper.ts";
import { kernels } from "../../native/kernels.ts";
import type { Context } from "../../scenario/context.ts";
import type { Space } from "../../spaces/space.ts";
import type { SpectralDiffusion } from "../../spaces/spectral/diffusion.ts";
import type { Patch } from "../membrane.ts";
import type { Diffuser } from "../monodomain/diffuse.ts";
import { Monodomain } from "../monodomain/monodomain.ts";
import type { PhysicsState } from "../physics.ts";

type Fields = Omit<MembraneFields, "stimulus">;

/** α, for a step after `past` ones, the latest first. With none it is that of implicit Euler. */
function alphaOf(step: number, past: number[]): number {
  let span = step;
  return past.reduce((sum, before) => before ? sum + 1 / (span += before) : sum, 1 / step);
}

/**
 * With the polynomial P through the last `order` voltages and the cells' dV/dt R, both at the end of
 * the step: (α M + K) (v − P) = M (R − P′) − K P. All methods are collective.
 */
export class Backward implements Diffuser {
  readonly type = "cg";
  /** The first and second divided differences of the voltage in time. */
  readonly kept: Record<"slope" | "bend", Float64Array>;
  /** The lengths of the last `order − 1` steps, the latest first; 0 until there was one. */
  readonly past: number[];
  readonly #solver: ReturnType<SpectralDiffusion["solver"]>;
  readonly #right: Float64Array;
  readonly #change: Float64Array;

  constructor(
    private readonly diffusion: SpectralDiffusion,
    private readonly fields: Fields,
    order: number,
    usualStep: number,
  ) {
    const { halo } = diffusion.operator.level;
    this.kept = { slope: halo.vector(), bend: halo.vector() };
    this.past = Array(order - 1).fill(0);
    [this.#right, this.#change] = [halo.vector(), halo.vector()];
    this.#solver = diffusion.solver([alphaOf(usualStep, this.past.map(() => usualStep)), 1]);
  }

  predict(step: number): void {
    const { midpoint, voltage } = this.fields, { slope, bend } = this.kept, [last = 0] = this.past;
    this.#combine(midpoint, 1, voltage, step, slope, step * (step + last), bend);
  }

  complete(step: number): number {
    const { operator } = this.diffusion,
      { halo } = operator.level,
      { midpoint, rate } = this.fields;
    const { slope, bend } = this.kept,
      [last = 0] = this.past,
      right = this.#right,
      change = this.#change;
    this.#combine(change, 1, rate, -1, slope, -(2 * step + last), bend);
    operator.add(operator.apply(right, [1, 0], change), 0, -1, halo.update(midpoint));
    const iterations = this.#solver.solve([alphaOf(step, this.past), 1], right, change.fill(0));
    this.#combine(rate, 1, slope, step + last, bend, 1 / step, change);
    this.remember(step);
    return iterations;
  }

  /** Takes in a step whose mean dV/dt is in `rate`. */
  remember(step: number): void {
    const { past, fields: { rate }, kept: { slope, bend } } = this, weight = 1 / (step + past[0]);
    if (past.length > 1 && past[0] > 0) this.#combine(bend, weight, rate, -weight, slope, 0, rate);
    if (past.length > 0) slope.set(rate);
    past.copyWithin(1, 0).fill(step, 0, 1);
  }

  [Symbol.dispose](): void {
    this.#solver[Symbol.dispose]();
  }

  #combine(
    out: Float64Array,
    a: number,
    x: Float64Array,
    b: number,
    y: Float64Array,
    c: number,
    z: Float64Array,
  ): void {
    const { halo, team } = this.diffusion.operator.level;
    kernels().vectorCombine3(halo.owned, out, a, x, b, y, c, z, team.threads);
  }
}

export class BackwardMonodomain extends Monodomain {
  readonly #past: number[];

  /** Collective. */
  constructor(
    space: Space,
    diffusion: SpectralDiffusion,
    patches: Patch[],
    { step, order, kernel }: { step: number; order: number; kernel: Kernel },
    context: Context,
  ) {
    const own = context.comm.rootFirst(() =>
      patches.map((patch) => ({ ...patch, stepper: backwardStepper(patch.stepper, order, kernel) }))
    );
    let backward!: Backward;
    const make = (fields: Fields): Backward =>
      backward = new Backward(diffusion, fields, order, step);
    super(space, make, own, { step, diffusion: "implicit" }, context);
    this.#past = backward.past;
  }

  override save(): PhysicsState {
    const state = super.save();
    this.#past.forEach((step, k) => state.numbers[`pastStep${k}`] = step);
    return state;
  }

  override restore(state: PhysicsState): void {
    super.restore(state);
    this.#past.forEach((_, k, past) => past[k] = state.numbers[`pastStep${k}`]);
  }
}
