/** Second-order backward differentiation, in any space that solves with M + weight K. */
import { backwardStepper } from "../../cells/backward.ts";
import type { MembraneFields } from "../../cells/population.ts";
import type { Kernel } from "../../cells/stepper.ts";
import { kernels } from "../../native/kernels.ts";
import type { Context } from "../../scenario/context.ts";
import type { Diffusion, ImplicitDiffusion, Space } from "../../spaces/space.ts";
import { tidy } from "../clock.ts";
import type { Patch } from "../membrane.ts";
import type { Diffuser } from "../monodomain/diffuse.ts";
import { Monodomain } from "../monodomain/monodomain.ts";
import type { PhysicsState } from "../physics.ts";

/** A step that is cut in two needs three systems beside the usual one. */
const SYSTEMS_KEPT = 4;

/**
 * With the step h, the last one's mean dV/dt r, the cells' rate R at the end of the step, and
 * γ = 1 + h/(h + h_last): γ rate − (γ − 1) r = R − M⁻¹K V⁺. The first step has γ = 1, as Euler's.
 */
class SecondOrder implements Diffuser {
  readonly type = "cg";
  readonly kept: Record<"slope" | "guess", Float64Array>;
  last = 0;
  /** By their weight, the latest last. */
  readonly #systems = new Map<number, ImplicitDiffusion>();
  readonly #reacted: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly diffusion: Diffusion,
    private readonly fields: MembraneFields,
  ) {
    this.kept = { slope: space.halo.vector(), guess: space.halo.vector() };
    this.#reacted = space.halo.vector();
  }

  predict(step: number): void {
    this.#combine(this.fields.midpoint, 1, this.fields.voltage, step, this.kept.slope);
  }

  complete(step: number): number {
    const { rate, voltage } = this.fields, { guess, slope } = this.kept;
    const gamma = this.last ? 1 + step / (step + this.last) : 1;
    this.#combine(rate, 1 / gamma, rate, 1 - 1 / gamma, slope);
    this.#combine(this.#reacted, 1, voltage, step, rate);
    const iterations = this.#systemFor(tidy(step / gamma)).solve(
      this.space.halo.update(this.#reacted),
      guess,
    );
    this.#combine(rate, 1, rate, 1 / gamma, guess);
    slope.set(rate);
    this.last = step;
    return iterations;
  }

  [Symbol.dispose](): void {
    for (const system of this.#systems.values()) system[Symbol.dispose]();
  }

  #systemFor(weight: number): ImplicitDiffusion {
    const systems = this.#systems, system = systems.get(weight) ?? this.diffusion.implicit(weight);
    systems.delete(weight);
    if (systems.size === SYSTEMS_KEPT) {
      const [[oldest, unused]] = systems;
      unused[Symbol.dispose]();
      systems.delete(oldest);
    }
    systems.set(weight, system);
    return system;
  }

  #combine(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    kernels().vectorCombine(this.space.halo.owned, out, a, x, b, y, this.space.team.threads);
  }
}

export class SecondOrderMonodomain extends Monodomain {
  readonly #steps: SecondOrder;

  /** Collective. */
  constructor(
    space: Space,
    diffusion: Diffusion,
    patches: Patch[],
    { step, kernel }: { step: number; kernel: Kernel },
    context: Context,
  ) {
    const own = context.comm.rootFirst(() =>
      patches.map((patch) => ({ ...patch, stepper: backwardStepper(patch.stepper, 2, kernel) }))
    );
    let steps!: SecondOrder;
    super(space, (fields) => steps = new SecondOrder(space, diffusion, fields), own, {
      step,
      diffusion: "implicit",
    }, context);
    this.#steps = steps;
  }

  override restore(state: PhysicsState): void {
    super.restore(state);
    this.#steps.last = state.numbers.lastStep;
  }
}
