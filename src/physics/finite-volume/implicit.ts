/**
 * Implicit Euler for the voltage, the extracellular potential and every state together:
 * C (V − V_old)/h = C R(V) − Kᵢ (V + φ), and Kᵢ V + K φ = I.
 */
import type { ImplicitCell } from "../../cells/implicit.ts";
import type { MembraneFields, Population } from "../../cells/population.ts";
import { brief, RunError } from "../../input/error.ts";
import { kernels } from "../../native/kernels.ts";
import type { AssembledSpace } from "../../spaces/assembled.ts";
import { differences } from "../../spaces/differences.ts";
import type { Operator } from "../../spaces/space.ts";
import type { Diffuser } from "../monodomain/diffuse.ts";
import type { SteppedTissue } from "../monodomain/scheme.ts";
import type { Wall } from "./boundaries.ts";
import { NewtonSystem } from "./system.ts";

const MOST_ITERATIONS = 60;
/**
 * A model's switches follow the voltage for this many iterations, and are then left as they are: a
 * cell that sits on a jump has no solution on either side of it, and would cycle.
 */
const SWITCHING = 8;
/** In mV. A longer Newton step is cut to this. */
const LONGEST = 30;

export interface ImplicitParts {
  /** One for each patch. */
  cells: ImplicitCell[];
  walls: Wall[];
  /** The largest residual that is left, as a voltage. */
  tolerance: number;
}

/** All methods are collective. */
export class ImplicitEuler implements Diffuser {
  readonly kept: Record<string, Float64Array> = {};
  readonly #space: AssembledSpace;
  readonly #system: NewtonSystem;
  /** −Kᵢ and −K. */
  readonly #inside: Operator;
  readonly #whole?: Operator;
  readonly #capacity: Float64Array;
  /** For each row of the system. The scales make a residual a voltage. */
  readonly #rows: Record<"residual" | "change" | "scales", Float64Array>;
  /** The rows of φ, within those. */
  readonly #outer: Record<"residual" | "change", Float64Array>;
  readonly #work: Record<"pivots" | "errors" | "stimulus" | "switches" | "potential", Float64Array>;
  readonly #heldVoltages: Float64Array;
  #populations: Population[] = [];
  #time = 0;

  constructor(
    private readonly tissue: SteppedTissue,
    private readonly fields: MembraneFields,
    private readonly parts: ImplicitParts,
  ) {
    const { conductor, materials, prefix, step } = tissue,
      space = this.#space = tissue.space as unknown as AssembledSpace;
    const { halo, team: { threads } } = space,
      { owned } = halo,
      held = conductor?.settings.held ?? new Int32Array(0);
    const inside = space.matrices(materials);
    const whole = conductor && space.matrices(conductor.whole);
    this.#inside = differences(inside.pattern, inside.stiffness, () => -1, threads);
    this.#whole = whole && differences(whole.pattern, whole.stiffness, () => -1, threads);
    for (const { points, weights } of parts.walls) {
      points.forEach((point, k) => inside.stiffness[inside.pattern.starts[point]] += weights[k]);
    }
    const capacity = this.#capacity = inside.lumped;
    this.#system = new NewtonSystem(
      space,
      inside,
      whole && { stiffness: whole.stiffness, held },
      step,
      prefix,
    );
    const scales = this.#system.diagonal.map((own, row) =>
      step / (capacity[row % owned] || step * own)
    );
    const [residual, change] = [0, 0].map(() => new Float64Array(scales.length));
    this.#rows = { residual, change, scales };
    this.#outer = { residual: residual.subarray(owned), change: change.subarray(owned) };
    const [pivots, errors, stimulus, switches, potential] = [0, 0, 0, 0, 0].map(() =>
      halo.vector()
    );
    this.#work = { pivots, errors, stimulus, switches, potential };
    this.#heldVoltages = new Float64Array(held.length);
    if (conductor) this.kept = { potential: conductor.potential, potentialRate: halo.vector() };
  }

  get type(): string {
    return this.#system.method;
  }

  attach(populations: Population[]): void {
    this.#populations = populations;
  }

  /** The trial voltage lives in `midpoint`. */
  predict(step: number): void {
    const { midpoint, rate, voltage } = this.fields, { potential, potentialRate } = this.kept;
    this.#combine(midpoint, 1, voltage, step, rate);
    if (potential) this.#combine(this.#work.potential, 1, potential, step, potentialRate);
  }

  react(time: number): boolean {
    this.#time = time;
    this.#work.stimulus.set(this.fields.rate);
    return false;
  }

  complete(step: number): number {
    const { midpoint: trial, rate, voltage } = this.fields,
      { pivots, potential, switches } = this.#work;
    const { change, residual } = this.#rows,
      { halo: { comm, owned }, team: { threads } } = this.#space;
    let iterations = 0;
    for (let count = 0;; count++) {
      if (count <= SWITCHING) switches.set(trial);
      const size = this.#evaluate(step);
      if (size <= this.parts.tolerance) break;
      if (count === MOST_ITERATIONS || size === Infinity) throw this.#failure(step, size);
      iterations += this.#system.solve(pivots, residual, change);
      const share = Math.min(
        1,
        LONGEST / comm.max(kernels().vectorLargest(owned, change, threads)),
      );
      this.#combine(trial, 1, trial, share, change);
      if (this.#whole) this.#combine(potential, 1, potential, share, this.#outer.change);
    }
    this.#combine(rate, 1 / step, trial, -1 / step, voltage);
    if (this.#whole) {
      this.#combine(this.kept.potentialRate, 1 / step, potential, -1 / step, this.kept.potential);
      this.kept.potential.set(potential);
    }
    return iterations;
  }

  [Symbol.dispose](): void {
    this.#system[Symbol.dispose]();
  }

  /** Moves the states on, and stores the residual at the trial values. Returns its size in mV. */
  #evaluate(step: number): number {
    const { midpoint: trial, rate, voltage } = this.fields,
      { errors, pivots, stimulus, switches } = this.#work;
    const { change: scaled, residual, scales } = this.#rows,
      { halo, team: { threads } } = this.#space;
    const { vectorCombine3, vectorLargest, vectorsMultiply } = kernels(), end = this.#time + step;
    this.#populations.forEach((population, k) => {
      const cell = this.parts.cells[k];
      population.stepWith(
        cell.iterate,
        { voltage: switches, midpoint: trial, stimulus, rate },
        end,
        step,
      );
      population.read(cell.pivot, pivots);
      population.read(cell.residual, errors);
    });
    vectorCombine3(halo.owned, rate, 1, rate, -1 / step, trial, 1 / step, voltage, threads);
    vectorsMultiply(halo.owned, residual, 0, 1, this.#capacity, rate, threads);
    this.#inside(residual, 1, residual, 1, halo.update(trial));
    for (const { points, weights, voltageAt } of this.parts.walls) {
      const given = voltageAt(end);
      for (let k = 0; k < points.length; k++) {
        residual[points[k]] += weights[k] * (given - trial[points[k]]);
      }
    }
    if (this.#whole) this.#addOutside(this.#whole);
    vectorsMultiply(scales.length, scaled, 0, 1, scales, residual, threads);
    return halo.comm.max(
      Math.max(
        vectorLargest(scales.length, scaled, threads),
        vectorLargest(halo.owned, errors, threads),
      ),
    );
  }

  #addOutside(whole: Operator): void {
    const { electrodes, settings: { held } } = this.tissue.conductor!, { potential } = this.#work;
    const { residual } = this.#rows, outer = this.#outer.residual;
    electrodes.apply(outer.fill(0), this.#heldVoltages);
    for (let k = 0; k < held.length; k++) potential[held[k]] = this.#heldVoltages[k];
    this.#inside(residual, 1, residual, 1, this.#space.halo.update(potential));
    this.#inside(outer, 1, outer, 1, this.fields.midpoint);
    whole(outer, 1, outer, 1, potential);
    for (let k = 0; k < held.length; k++) outer[held[k]] = 0;
  }

  #combine(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    kernels().vectorCombine(this.#space.halo.owned, out, a, x, b, y, this.#space.team.threads);
  }

  #failure(step: number, size: number): RunError {
    const outcome = size === Infinity
      ? "a value became non-finite"
      : `a residual of ${brief(size, 2)} mV is left after ${MOST_ITERATIONS} iterations`;
    return new RunError(
      `Newton's method failed in the step to ${brief(this.#time + step, 8)} ms: ${outcome}.\n` +
        "  Try a shorter time.step, and check the strength of the stimuli and method.newtonTolerance.",
    );
  }
}
