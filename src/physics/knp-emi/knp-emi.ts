/**
 * Electrodiffusion in cells and around them: ∂c/∂t + ∇·J = f with J = −D ∇c − (D z/ψ) c ∇φ, and
 * Σ z ∇·J = 0. The scheme is that of Benedusi et al. (2024), arXiv:2403.04491.
 */
import type { Context } from "../../scenario/context.ts";
import { INNER } from "../../spaces/lagrange/facets.ts";
import { Cellular } from "../emi/cellular.ts";
import { byRegion, type Layout } from "../emi/layout.ts";
import type { Physics, PhysicsState } from "../physics.ts";
import { Phases } from "../phases.ts";
import type { Source, Synapse } from "./drives.ts";
import type { Electrolyte } from "./electrolyte.ts";
import { checkConcentrations, checkMembranes } from "./faults.ts";
import { compileFluxes, type MembraneKind } from "./fluxes.ts";
import { IonicMembrane } from "./membrane.ts";
import { Electrodiffusion, type SystemSettings } from "./system.ts";

export interface KnpEmiSettings extends SystemSettings {
  step: number;
  electrolyte: Electrolyte;
  kinds: MembraneKind[];
  synapses: Synapse[];
  sources: Source[];
  /** The species that stimuli inject. */
  carrier: number;
  /** For checks of the method: lets any step and any concentration pass. */
  unguarded?: boolean;
  /** Gives the held points their values at `time`. */
  prescribe?(time: number): void;
}

const fieldOf = (species: string): string => `concentration_${species}`;

export class KnpEmi extends Cellular {
  readonly unknowns: number;
  /** In mM for each species, with ghosts. */
  readonly concentrations: Float64Array[];
  logs: Physics["logs"];
  readonly #membranes: IonicMembrane[];
  readonly #system: Electrodiffusion;
  readonly #stimulus: Float64Array;

  /** Takes over `layout`. Collective. */
  constructor(layout: Layout, readonly settings: KnpEmiSettings, context: Context) {
    const { step, electrolyte, kinds, synapses, carrier } = settings, { space } = layout;
    const cells = kinds.map(({ model, capacitance }) => ({
      initial: model.states[0].initial,
      capacitance,
    }));
    super(layout, { step, cells }, context);
    const concentrations = electrolyte.species.map(({ name, initial }) =>
      this.solved.add(fieldOf(name), byRegion(space, initial))
    );
    this.concentrations = concentrations;
    this.unknowns = (concentrations.length + 1) * context.comm.sum(space.halo.owned);
    this.#stimulus = space.halo.vector();

    const fields = { voltage: this.jumps, concentrations, stimulus: this.#stimulus };
    const synaptic = synapses.map(({ species }) => species);
    this.#membranes = kinds.map((kind, k) => {
      const fluxes = context.comm.rootFirst(() =>
        compileFluxes(kind, electrolyte, carrier, synaptic)
      );
      return new IonicMembrane(kind, layout.membranes[k], fluxes, synapses, fields);
    });
    const unknowns = [...concentrations, this.potential],
      untimed = new Phases("membrane", "assembly");
    this.#system = new Electrodiffusion(space, electrolyte, unknowns, settings, step, (terms) => {
      for (const membrane of this.#membranes) membrane.exchange(0, step, terms, untimed);
    });
  }

  protected get method(): string {
    return this.#system.method;
  }

  override snapshot(): Record<string, Float64Array> {
    const fields = super.snapshot();
    this.settings.electrolyte.species.forEach(({ name }, k) => {
      fields[fieldOf(name)] = this.concentrations[k].subarray(0, this.space.halo.owned);
    });
    return fields;
  }

  override save(): PhysicsState {
    const { numbers, arrays } = super.save(), { owned } = this.space.halo;
    this.#forEachState((name, points, values) => {
      arrays[name] = new Float64Array(owned).fill(NaN);
      points.forEach((point, place) => point < owned && (arrays[name][point] = values[place]));
    });
    return { numbers, arrays };
  }

  override restore(state: PhysicsState): void {
    const { halo } = this.space, spread = halo.vector();
    super.restore(state);
    this.#forEachState((name, points, values) => {
      spread.set(state.arrays[name]);
      halo.update(spread);
      points.forEach((point, place) => values[place] = spread[point]);
    });
  }

  override [Symbol.dispose](): void {
    this.#system[Symbol.dispose]();
    super[Symbol.dispose]();
  }

  protected step(time: number, step: number): number {
    const { phases, concentrations, space: { halo, mesh } } = this, system = this.#system;
    const { electrolyte, sources, unguarded, prescribe } = this.settings, end = time + step;
    system.begin(step);
    phases.lap("assembly");
    this.#stimulus.fill(0).set(this.stimuli.during(time, step));
    halo.update(this.#stimulus);
    for (const membrane of this.#membranes) {
      membrane.advance(time, step);
      membrane.exchange(end, step, system, phases);
    }
    if (!unguarded) checkMembranes(this.#membranes, end, step);
    phases.lap("membrane");
    for (const add of sources) add(time, step, system.gains);
    system.complete(step);
    phases.lap("assembly");
    this.guess(step);
    prescribe?.(end);
    const iterations = system.solve();
    if (!unguarded) checkConcentrations(mesh, electrolyte.species, concentrations, end);
    phases.lap("solve");
    this.takeSolution(step);
    phases.lap("membrane");
    return iterations;
  }

  /** A point where two parts of a cell meet has the states of both. */
  #forEachState(visit: (name: string, points: Int32Array, values: Float64Array) => void): void {
    this.#membranes.forEach(({ kind, points, states }, entry) => {
      kind.states.forEach(({ name }, k) => visit(`cell${entry}/${name}`, points[INNER], states[k]));
    });
  }
}
