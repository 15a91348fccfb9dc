/**
 * χ Cm ∂V/∂t = ∇·σᵢ∇(V + φ) − χ I_ion + I_stimulus in the tissue, and ∇·(σᵢ + σₑ)∇φ = −∇·σᵢ∇V − I
 * there and in the bath, where σᵢ is zero.
 */
import type { Context } from "../../scenario/context.ts";
import type { Diffusion, Space } from "../../spaces/space.ts";
import type { Patch } from "../membrane.ts";
import { Monodomain, type MonodomainSettings } from "../monodomain/monodomain.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import type { Electrodes } from "./electrodes.ts";
import { type Coupling, Extracellular } from "./extracellular.ts";

export interface BidomainParts {
  diffusion: Diffusion;
  coupling: Coupling;
  electrodes: Electrodes;
  /** The ms between solves for φ. */
  every: number;
}

export class Bidomain extends Monodomain {
  readonly extracellular: Extracellular;

  /** Takes over `space` and `parts`. Collective. */
  constructor(
    space: Space,
    parts: BidomainParts,
    patches: Patch[],
    settings: MonodomainSettings,
    context: Context,
  ) {
    super(space, parts.diffusion, patches, { ...settings, prefix: "parabolic_" }, context);
    this.unknowns += context.comm.sum(space.halo.owned);
    this.extracellular = new Extracellular(
      space,
      parts.coupling,
      parts.electrodes,
      this.vectors.voltage,
      parts.every,
    );
    this.sources.push((time, step) => this.#addCorrection(time, step));
    this.phases.add("potential");
    this.extracellular.refresh(0, settings.step);
  }

  /** Of the solves for φ. */
  override get solver(): Physics["solver"] {
    const { method, iterations, solves } = this.extracellular;
    return { type: method, meanIterations: iterations / solves };
  }

  override snapshot(): Record<string, Float64Array> {
    const fields = super.snapshot();
    if (this.sound) this.extracellular.refresh(this.clock.time, this.clock.step);
    return { ...fields, extracellular: this.extracellular.values };
  }

  override save(): PhysicsState {
    const own = super.save(), [numbers, arrays] = this.extracellular.save();
    return { numbers: { ...own.numbers, ...numbers }, arrays: { ...own.arrays, ...arrays } };
  }

  override restore(state: PhysicsState): void {
    super.restore(state);
    this.extracellular.restore(state.numbers, state.arrays);
  }

  override [Symbol.dispose](): void {
    this.extracellular[Symbol.dispose]();
    super[Symbol.dispose]();
  }

  #addCorrection(time: number, step: number): void {
    this.phases.lap("diffusion");
    this.extracellular.prepare(time, step);
    this.extracellular.correct(this.rate, time + step / 2);
    this.phases.lap("potential");
  }
}
