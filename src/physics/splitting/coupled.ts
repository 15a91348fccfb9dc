/**
 * Backward Euler for V and φ together, with one matrix for the whole run:
 * (M + h Kᵢ) w + Kᵢ φ = load − Kᵢ x, and Kᵢ (x + h w) + K φ = I.
 */
import { coupledOf } from "../../spaces/coupled.ts";
import { assemble } from "../../spaces/p1/assemble.ts";
import { massOf } from "../../spaces/p1/backward.ts";
import type { CoupledSystem } from "../../spaces/space.ts";
import type { SteppedTissue } from "../monodomain/scheme.ts";

/** A step that is cut short keeps the regular h. All methods are collective. */
export class CoupledStep implements Disposable {
  readonly #system: CoupledSystem;
  /** h w, and φ. */
  readonly #guess: Float64Array[];
  readonly #currents: Float64Array;
  readonly #voltages: Float64Array;

  /** `theta` is the consistent mass's share. */
  constructor(private readonly tissue: SteppedTissue, theta: number) {
    const { space: { mesh, halo, team }, materials, step } = tissue;
    const { whole, settings, potential } = tissue.conductor!;
    const [own, all] = team.comm.agree(() =>
      [massOf(mesh, mesh.tags, materials, theta), assemble(mesh, whole, false)] as const
    );
    const matrices = { pattern: own.pattern, inside: own.stiffness, whole: all.stiffness };
    const [diagonal, mass] = [own.lumped, own.mass].map((values) => values.map((m) => m / step));
    this.#system = coupledOf(mesh, halo, { ...matrices, diagonal, mass }, settings, team.threads);
    this.#guess = [halo.vector(), potential];
    this.#currents = halo.vector();
    this.#voltages = new Float64Array(settings.held.length);
  }

  get method(): string {
    return this.#system.method;
  }

  /** Improves the guess `w`, and returns the iterations. The ghosts of `x` are current. */
  solve(load: Float64Array, x: Float64Array, w: Float64Array): number {
    const { space: { halo }, step, conductor } = this.tissue, [change] = this.#guess;
    for (let p = 0; p < halo.owned; p++) change[p] = step * w[p];
    conductor!.electrodes.apply(this.#currents.fill(0), this.#voltages);
    const iterations = this.#system.solve(x, this.#currents, this.#voltages, this.#guess, load);
    for (let p = 0; p < halo.owned; p++) w[p] = change[p] / step;
    return iterations;
  }

  [Symbol.dispose](): void {
    this.#system[Symbol.dispose]();
  }
}
